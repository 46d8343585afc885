// The plain engines, on the instance without its rules and with an incumbent of their own. Their bounds hold under the
// rules. Their schedules count only if they happen to keep them.
#include "engine/portfolio.h"
#include "exact/quick_bounds.h"
#include "problem/reduction.h"
#include "rules/problem/ruled_setting.h"
#include "solve/roster.h"

namespace loadstone {
namespace {

constexpr double kWithoutRulesPrior = 0.7;
constexpr double kWithoutRulesPatience = 1e7;
// Beyond this many pairs, its first steps would hold up the others for too long.
constexpr std::size_t kMostPairsWithoutRules = 5'000'000;

class PlainSolve {
 public:
  explicit PlainSolve(const RuledSetting& setting)
      : reduction_(setting.problem.relaxed, setting.problem.given_pins),
        best_(reduction_.problem().workload(), Clock::now()),
        relaxation_(reduction_.problem()),
        seed_(setting.seed) {
    Assignment greedy(reduction_.problem().num_jobs(), kNoMachine);
    complete_greedily(reduction_.problem(), greedy);
    best_.offer(greedy, "greedy");
    best_.raise_bound(counting_bound(reduction_.problem()), "counting");
  }

  /// Returns false once it has nothing more to give.
  bool advance(Limits& slice, Limits& whole) {
    if (best_.is_optimal()) return false;
    if (!portfolio_) {
      best_.raise_bound(relaxation_.refine(best_.bound(), best_.makespan(), best_.makespan(), slice, whole), "lp");
      if (!relaxation_.is_finished()) return true;
      rounded_ = relaxation_.rounded();
      if (!rounded_.empty()) best_.offer(rounded_, "lp");
      if (best_.is_optimal()) return false;
      portfolio_.emplace(SharedState{best_, thread_, limits_});
      portfolio_->add_all(roster(), Setting{reduction_.problem(), best_, relaxation_, rounded_, seed_});
    }
    limits_ = whole.slice(Limits::kUnlimited);
    for (std::uint64_t charged = 0; portfolio_->can_play() && !slice.exhausted(); charged = limits_.spent()) {
      portfolio_->play_round();
      slice.spend(limits_.spent() - charged);
    }
    return !best_.is_optimal() && best_.fault().empty();
  }

  [[nodiscard]] const Incumbent& best() const { return best_; }
  [[nodiscard]] Assignment schedule() const { return reduction_.expand(best_.assignment()); }

 private:
  Reduction reduction_;
  Incumbent best_;
  Relaxation relaxation_;
  std::uint64_t seed_;
  Assignment rounded_;
  ThreadPool thread_{1};
  Limits limits_;
  std::optional<Portfolio> portfolio_;
};

class WithoutRules final : public Engine {
 public:
  explicit WithoutRules(const RuledSetting& setting) : setting_(setting), problem_(setting.problem) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) override {
    if (!plain_) plain_ = std::make_unique<PlainSolve>(setting_);
    const bool has_more = plain_->advance(slice, whole);
    const Incumbent& best = plain_->best();
    incumbent.raise_bound(best.bound());
    if (std::exchange(seen_, best.makespan()) != best.makespan() && problem_.move_cap == SIZE_MAX) {
      if (const Assignment schedule = plain_->schedule(); evaluate(problem_.instance, schedule).is_valid())
        incumbent.offer(schedule);
    }
    // Its bound can never pass its own makespan.
    has_retired_ =
        !has_more || best.makespan() <= incumbent.bound() ||
        (problem_.ceiling < problem_.longest_load && problem_.grid.scaled(best.makespan()) <= problem_.ceiling);
  }

  [[nodiscard]] bool has_retired() const override { return has_retired_; }

 private:
  const RuledSetting& setting_;
  const RuledProblem& problem_;
  std::unique_ptr<PlainSolve> plain_;
  double seen_ = kCannotRun;
  bool has_retired_ = false;
};

}  // namespace

extern const RuledEngineKind kWithoutRules{
    .name = "without rules",
    .suits = [](const RuledSetting& setting) { return setting.problem.times.num_entries() <= kMostPairsWithoutRules; },
    .make =
        [](RuledSetting& setting, int) {
          return PortfolioEntry{std::make_unique<WithoutRules>(setting), kWithoutRulesPrior, 0, kWithoutRulesPatience};
        }};

}  // namespace loadstone
