// Lowers the makespan with the trade search. Its target is a share of the gap below the best schedule: the share grows
// while targets are met, and shrinks to one step when they are not.
#include <algorithm>

#include "rules/problem/ruled_setting.h"
#include "rules/search/trade_search.h"

namespace loadstone {
namespace {

constexpr double kFirstGapShare = 0.3;
// The work, for each machine, in which a target must be met before the share halves.
constexpr double kTargetPatience = 10000;
// Work without a gain, for each machine, after which the temper changes; and how that grows each time.
constexpr double kFirstSpell = 300'000;
constexpr double kSpellGrowth = 1.2;
constexpr double kFutileSpell = 0.15;
// What a move from the prediction costs, in average jobs.
constexpr double kTradeMovePrice = 0.02;
constexpr double kPriorWithSetups = 0.3;

class TradeEngine final : public Engine {
 public:
  TradeEngine(RuledSetting& setting, int copy)
      : setting_(setting), problem_(setting.problem), random_(setting.seed, 100 + copy) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& /*whole*/) override {
    if (!search_) {
      search_ = std::make_unique<TradeSearch>(problem_, setting_.rates, random_);
      search_->assign(setting_.start);
      search_->state().set_move_price(kTradeMovePrice);
    }
    PenalisedSchedule& state = search_->state();
    if (std::exchange(rates_version_, setting_.rates_version) != setting_.rates_version)
      state.set_rates(setting_.rates);
    if (const double goal = problem_.target_below(incumbent.makespan()); goal < goal_) {
      if (goal < target_ && problem_.grid.scaled(incumbent.makespan()) <= problem_.ceiling)
        search_->assign(problem_.reduce(incumbent.assignment()));
      goal_ = goal;
    }
    while (!is_settled(problem_, incumbent) && !slice.exhausted()) {
      aim(incumbent);
      const std::uint64_t before = slice.spent();
      const bool is_met = search_->reach_goal(slice);
      waited_ += static_cast<double>(slice.spent() - before);
      if (is_met) record(incumbent, slice);
      vary_temper(is_met ? -1 : static_cast<double>(slice.spent() - before));
    }
    excess_ = incumbent.makespan() == kCannotRun ? state.excess() : kCannotRun;
  }

  void publish() override {
    if (excess_ >= setting_.nearest_excess) return;
    setting_.nearest_excess = excess_;
    setting_.nearest = search_->state().schedule().assignment();
  }

 private:
  void aim(const LocalIncumbent& incumbent) {
    if (waited_ > kTargetPatience * problem_.num_machines()) {
      gap_share_ /= 2;
      waited_ = 0;
      target_ = kCannotRun;
    }
    if (target_ > goal_) {
      const double bound = std::min(problem_.grid.scaled(incumbent.bound()), goal_);
      target_ = goal_ == problem_.ceiling ? goal_ : goal_ - problem_.round_down(gap_share_ * (goal_ - bound));
    }
    // Each schedule on the way to a far target would cost a pass over the jobs.
    search_->state().aim(target_, waited_ > 0 ? goal_ : target_);
  }

  /// After a spell without a gain, the other temper gets a turn. `idle` is the work since the last call, or -1 for a
  /// gain.
  void vary_temper(double idle) {
    idle_ = idle < 0 ? 0 : idle_ + idle;
    // Gentle weights seldom win on like machines.
    const bool is_futile = problem_.num_types() == 1 && !search_->is_harsh();
    if (idle_ < spell_ * (is_futile ? kFutileSpell : 1)) return;
    search_->change_temper();
    spell_ *= kSpellGrowth;
    idle_ = 0;
  }

  void record(LocalIncumbent& incumbent, Limits& slice) {
    slice.spend(std::size_t{4} * problem_.num_jobs());
    const std::optional<double> next = search_->state().offer_to(incumbent);
    if (!next) return;
    goal_ = *next;
    if (goal_ >= target_) return;
    if (waited_ < kTargetPatience * problem_.num_machines() / 4)
      gap_share_ = std::min(std::max(2 * gap_share_, 1e-3), kFirstGapShare);
    waited_ = 0;
  }

  RuledSetting& setting_;
  const RuledProblem& problem_;
  Random random_;
  std::unique_ptr<TradeSearch> search_;
  int rates_version_ = 0;
  double goal_ = kCannotRun;
  double target_ = kCannotRun;
  double gap_share_ = kFirstGapShare;
  double waited_ = 0;
  double idle_ = 0;
  double spell_ = kFirstSpell * problem_.num_machines();
  double excess_ = kCannotRun;
};

}  // namespace

extern const RuledEngineKind kTradeEngine{
    .name = "trade search",
    .make =
        [](RuledSetting& setting, int copy) {
          return PortfolioEntry{std::make_unique<TradeEngine>(setting, copy),
                                (copy == 0 ? 2 : 0.5) * (setting.problem.has_setups() ? kPriorWithSetups : 1)};
        },
    .has_copies = true};

}  // namespace loadstone
