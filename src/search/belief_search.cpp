#include <algorithm>
#include <numeric>
#include <optional>

#include "engine/engine.h"
#include "search/beliefs.h"
#include "search/pool_walk.h"

namespace loadstone {
namespace {

// A machine that can run more jobs than this has too many sets of them.
constexpr double kMostPairsPerMachine = 20;
// Smaller tables are the tree searches' to decide.
constexpr int kFewestBeliefMachines = 16;
// Beliefs are at their best where schedules are fewest, so the first target is this near the bound.
constexpr double kFirstSlack = 0.004;
// Bisection ends this near the best schedule.
constexpr double kFinestSlack = 0.002;
// Sweeps without conviction, and in all. More slowly convinced jobs settle better.
constexpr int kOpenSweeps = 20;
constexpr int kSweeps = 80;
constexpr double kLastConviction = 1;
// The pool walk that mends the few conflicts left.
constexpr int kMendingStepsPerJob = 30;
constexpr double kMendingRise = 0.03;
// It retires after a few attempts, and the other searches gain from its start.
constexpr double kBeliefPrior = 2;

/// Bisects on the target. For each, it lets beliefs settle, and mends what is left by a pool walk.
class BeliefSearch final : public Engine {
 public:
  explicit BeliefSearch(const Setting& setting)
      : problem_(setting.problem), weights_(setting.weights()), random_(setting.seed, 3000), walk_(problem_, random_) {}

  void run(Findings& findings, Limits& slice, Limits& whole) override {
    while (!has_retired_ && !findings.is_good_enough() && !slice.exhausted()) {
      if (!beliefs_ || target_ < findings.bound() || target_ >= findings.makespan()) {
        start(findings, whole);
        continue;
      }
      const double conviction = std::max(kLastConviction * (sweeps_ - kOpenSweeps) / (kSweeps - kOpenSweeps), 0.0);
      const int changes = beliefs_->sweep(conviction, slice);
      if (++sweeps_ < kSweeps && (changes > 0 || conviction < kLastConviction / 2)) continue;
      mend(findings, whole);
      if (findings.makespan() > target_) too_low_ = target_;
      beliefs_.reset();
    }
  }

  [[nodiscard]] bool has_retired() const override { return has_retired_; }

 private:
  void start(const Findings& findings, Limits& limits) {
    const Grid& grid = problem_.grid;
    const double low = std::max(too_low_, findings.bound());
    const bool is_first = target_ == 0;
    has_retired_ = !is_first &&
                   (findings.makespan() - low < kFinestSlack * low || too_low_ >= grid.just_below(findings.makespan()));
    if (has_retired_) return;
    target_ = grid.halfway(low, findings.makespan());
    if (is_first) target_ = std::min(target_, grid.round_up(low * (1 + kFirstSlack)));
    if (target_ <= too_low_) target_ = grid.just_below(findings.makespan());
    sweeps_ = 0;
    const double work = std::reduce(problem_.shortest.begin(), problem_.shortest.end(),
                                    std::reduce(problem_.base_load.begin(), problem_.base_load.end()));
    has_retired_ = !beliefs_
                        .emplace(problem_, target_,
                                 std::max(target_ - (work / problem_.num_machines()), kFirstSlack * target_), limits)
                        .is_built();
  }

  void mend(Findings& findings, Limits& limits) {
    Assignment schedule = beliefs_->favourites();
    complete_greedily(problem_, schedule);
    findings.offer(schedule);
    if (!walk_.start(weights_, target_, schedule, limits)) return;
    walk_.set_target(target_);
    walk_.set_rise(kMendingRise);
    for (int step = 0; step < kMendingStepsPerJob * problem_.num_jobs() && !walk_.is_complete() && limits.spend(1);
         ++step)
      walk_.step(limits);
    if (walk_.is_complete()) findings.offer(walk_.schedule());
  }

  const Problem& problem_;
  std::span<const double> weights_;
  Random random_;
  PoolWalk walk_;
  std::optional<Beliefs> beliefs_;
  double target_ = 0;
  double too_low_ = 0;
  int sweeps_ = 0;
  bool has_retired_ = false;
};

bool machines_run_few_jobs(const Setting& setting) {
  const Problem& problem = setting.problem;
  const double most = kMostPairsPerMachine * problem.num_machines();
  double pairs = 0;
  for (int job = 0; job < problem.num_jobs() && pairs <= most; ++job) {
    const Row row = problem.times.row(job);
    for (int at = 0; at < row.size; ++at)
      pairs += row.time[at] < setting.best.makespan() ? problem.fleet.copies(row.type[at]) : 0;
  }
  return pairs <= most && problem.num_machines() >= kFewestBeliefMachines;
}

}  // namespace

extern const EngineKind kBeliefSearch{
    .name = "belief search", .suits = machines_run_few_jobs, .make = [](const Setting& setting, int) {
      return Entrant{std::make_unique<BeliefSearch>(setting), kBeliefPrior};
    }};

}  // namespace loadstone
