// Bisects on the least target that the SetLp allows. Then, at targets above that, it lists the sets that its prices
// leave possible, and searches for a partition: with the whole list, finding none is a proof.
#include <algorithm>
#include <memory>

#include "rules/exact/partition.h"
#include "rules/problem/ruled_setting.h"

namespace loadstone {
namespace {

// With more jobs a machine than this, sets say little more than rates do, at far more cost.
constexpr std::size_t kMostJobsPerSet = 24;
constexpr std::size_t kMostSetClasses = 160;
// Bisection ends when the LP's least target is known to this share of the gap.
constexpr double kSetBisectedShare = 0.15;
// The first partition's sets, the work to list them, and the work to search. Each try that fails gets more.
constexpr double kFirstListedSets = 10'000;
constexpr double kMostPartitionSets = 300'000;
constexpr double kListingWorkPerSet = 2500;
constexpr double kPartitionWorkPerSet = 1500;
constexpr double kPartitionGrowth = 1.5;
constexpr double kSetPrior = 1;
constexpr double kSetHeadStart = 2e6;

class SetEngine final : public Engine {
 public:
  explicit SetEngine(const RuledSetting& setting)
      : setting_(setting), problem_(setting.problem), pinned_load_(RuledSchedule(problem_).makespan()) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) override {
    while (!has_retired_ && !is_settled(problem_, incumbent) && !slice.exhausted()) {
      low_ = std::max(problem_.grid.scaled(incumbent.bound()), pinned_load_);
      high_ = problem_.target_below(incumbent.makespan());
      if (low_ > high_) {
        // Off the grid, the pinned load is a rounded sum.
        incumbent.raise_bound(problem_.step > 0 ? problem_.grid.unscaled(low_) : problem_.bound_past(low_));
        has_retired_ = true;
        return;
      }
      if (target_ < low_ || (target_ > high_ && step_ != Step::kPartition)) step_ = Step::kNone;
      if (step_ == Step::kNone) choose_step(incumbent, whole);
      if (step_ == Step::kBound || step_ == Step::kPrices) solve_lp(incumbent, slice, whole);
      if (step_ == Step::kPartition) partition(incumbent, slice);
    }
  }

  [[nodiscard]] bool has_retired() const override { return has_retired_; }

 private:
  enum class Step { kNone, kBound, kPrices, kPartition };

  [[nodiscard]] double between(double low, double high, double share) const {
    return std::max(low, problem_.round_down(low + (share * (high - low))));
  }

  void choose_step(LocalIncumbent& incumbent, Limits& whole) {
    const bool has_schedule = problem_.grid.scaled(incumbent.makespan()) <= problem_.ceiling;
    if (!lp_) {
      lp_ = std::make_unique<SetLp>(problem_, setting_.rates,
                                    has_schedule ? high_ : std::min(high_, 4 * std::max(low_, 1.0)));
      // Where there is no room to spare, plain sizes are the best prices already.
      if (!has_schedule && may_branch()) {
        target_ = high_;
        list_sets(incumbent, whole, true);
        return;
      }
    }
    const double top = std::min(high_, covered_ - problem_.step);
    const double enough =
        std::max(may_branch() && tries_ == 0 ? kSetBisectedShare * (high_ - low_) : 0, 1e-7 * high_ - problem_.step);
    if (has_schedule && top - low_ >= enough && top >= low_) {
      target_ = between(low_, top, 0.6);
      step_ = Step::kBound;
    } else if (may_branch()) {
      // Most of the time the best schedule is near the optimum, or the bound is.
      target_ = !has_schedule || tries_ % 2 == 0 ? high_ : between(low_, high_, tries_ % 4 == 1 ? 0.5 : 0.2);
      step_ = Step::kPrices;
    } else {
      has_retired_ = true;
      return;
    }
    lp_->ask(target_);
  }

  [[nodiscard]] bool may_branch() const { return !setting_.prices_only && problem_.move_cap == SIZE_MAX; }

  void solve_lp(LocalIncumbent& incumbent, Limits& slice, Limits& whole) {
    const SetLp::Status status = lp_->solve(step_ == Step::kPrices, slice);
    if (status == SetLp::Status::kPaused) return;
    const Step step = std::exchange(step_, Step::kNone);
    if (status == SetLp::Status::kCovered) {
      covered_ = std::min(covered_, target_);
      if (step == Step::kPrices) list_sets(incumbent, whole, false);
      return;
    }
    // The same prices often refute more.
    Proof proof = lp_->proof(target_);
    double top = std::min(high_, covered_);
    for (int probe = 0; probe < 3 && between(target_, top, 0.3) > target_ && !whole.exhausted(); ++probe) {
      const double middle = between(target_, top, 0.3);
      const bool is_refuted = lp_->surplus(middle, whole) < 0;
      (is_refuted ? target_ : top) = middle;
      if (is_refuted) proof = lp_->proof(target_);
    }
    incumbent.raise_bound(problem_.bound_past(target_));
    if (setting_.prices_only) incumbent.certify(std::move(proof));
  }

  void list_sets(LocalIncumbent& incumbent, Limits& limits, bool only_if_tight) {
    lp_->take_best_prices();
    const double surplus = lp_->surplus(target_, limits);
    if (surplus < 0) {
      incumbent.raise_bound(problem_.bound_past(target_));
      return;
    }
    if (only_if_tight && surplus > 1e7 / problem_.num_machines()) return;
    std::vector<MachineSet> sets;
    const double work = kListingWorkPerSet * effort_ * (only_if_tight ? 4 : 1);
    is_complete_ = lp_->list_sets(target_, surplus, static_cast<std::size_t>(std::min(effort_, kMostPartitionSets)),
                                  static_cast<std::int64_t>(std::min(work, 2e8)), sets, limits);
    partition_ = std::make_unique<Partition>(problem_, std::move(sets), surplus);
    work_left_ = kPartitionWorkPerSet * effort_ * (is_complete_ ? 4 : 1);
    effort_ *= kPartitionGrowth;
    tries_ += only_if_tight ? 0 : 1;
    step_ = Step::kPartition;
  }

  void partition(LocalIncumbent& incumbent, Limits& slice) {
    const std::uint64_t before = slice.spent();
    const Partition::Status status = partition_->search(slice);
    work_left_ -= static_cast<double>(slice.spent() - before);
    if (status == Partition::Status::kPaused && work_left_ > 0 && target_ <= high_) return;
    step_ = Step::kNone;
    if (status == Partition::Status::kNone && is_complete_) incumbent.raise_bound(problem_.bound_past(target_));
    if (status == Partition::Status::kFound) {
      const Assignment schedule = partition_->schedule();
      // With rounded demands, it would find the same schedule again.
      has_retired_ = !problem_.is_valid(schedule) || (!incumbent.offer(problem_.expand(schedule)) && target_ <= high_);
      effort_ /= kPartitionGrowth;
    }
    partition_.reset();
  }

  const RuledSetting& setting_;
  const RuledProblem& problem_;
  double pinned_load_;
  std::unique_ptr<SetLp> lp_;
  std::unique_ptr<Partition> partition_;
  Step step_ = Step::kNone;
  double low_ = 0;  // The targets that are open.
  double high_ = 0;
  double target_ = 0;
  double covered_ = kCannotRun;  // The least target that the LP is known to allow.
  double effort_ = kFirstListedSets;
  double work_left_ = 0;
  int tries_ = 0;
  bool is_complete_ = false;
  bool has_retired_ = false;
};

}  // namespace

extern const RuledEngineKind kSetEngine{
    .name = "set lp",
    .suits =
        [](const RuledSetting& setting) {
          const RuledProblem& problem = setting.problem;
          const std::size_t jobs = problem.free_jobs.size();
          return jobs > 0 && jobs <= std::min(Partition::kMostJobs, kMostJobsPerSet * problem.num_machines()) &&
                 problem.classes.size() <= kMostSetClasses;
        },
    .make = [](RuledSetting& setting,
               int) { return PortfolioEntry{std::make_unique<SetEngine>(setting), kSetPrior, kSetHeadStart}; },
    .certifies = true};

}  // namespace loadstone
