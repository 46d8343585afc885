#include <algorithm>
#include <memory>

#include "engine/engine.h"
#include "search/belief/beliefs.h"
#include "search/chain/chain_search.h"
#include "search/pool/pool_walk.h"

namespace loadstone {
namespace {

// Smaller fleets are the tree searches' to decide.
constexpr int kFewestBeliefMachines = 16;
constexpr int kMostBeliefJobsPerMachine = 64;
// Beliefs are at their best where schedules are fewest, so the first target is this near the bound.
constexpr double kFirstSlack = 0.004;
// Bisection ends this share of the gap from the best schedule, and starts again with more sweeps.
constexpr double kFinestShare = 0.15;
constexpr double kFirstSweeps = 80;
constexpr double kSweepGrowth = 1.3;
constexpr double kMostSweeps = 600;
// The share of sweeps without reinforcement, which then grows to this. Sooner settles in fewer sweeps, and worse.
constexpr double kOpenShare = 0.25;
constexpr double kLastReinforcement = 1;
// A pool walk mends the few conflicts left where machines have few jobs, and chains do elsewhere.
constexpr int kMostJobsToMendByPool = 4;
constexpr double kMendingWorkPerJob = 1500;
constexpr double kMendingRise = 0.03;
// It retires after so many targets in a row at which jobs had too many good machines.
constexpr int kMostUnbuilt = 6;
// Its share of time. Where jobs have few machines, it is usually the best search by far.
constexpr std::size_t kSparsePairsPerJob = 6;
constexpr double kSparseBeliefPrior = 6;
constexpr double kBeliefHeadStart = 1e6;
constexpr double kBeliefPatience = 1e8;
constexpr double kBeliefPrior = 1;

/// Bisects on the target. For each, it lets beliefs settle, and mends what is left by local search.
class BeliefSearch final : public Engine {
 public:
  explicit BeliefSearch(const Setting& setting)
      : problem_(setting.problem), weights_(setting.weights()), random_(setting.seed, 3000), walk_(problem_, random_) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) override {
    while (!incumbent.is_good_enough() && !slice.exhausted()) {
      if ((!beliefs_ || target_ < incumbent.bound() || target_ >= incumbent.makespan()) && !start(incumbent, whole))
        return;
      const double progress = sweeps_++ / most_sweeps_;
      const int changes =
          beliefs_->sweep(std::max(kLastReinforcement * (progress - kOpenShare) / (1 - kOpenShare), 0.0), slice);
      calm_ = changes == 0 ? calm_ + 1 : 0;
      if (progress < 1 && (calm_ < 5 || progress < 0.6)) continue;
      Limits part = whole.slice(static_cast<std::uint64_t>(kMendingWorkPerJob * problem_.num_jobs()));
      mend(incumbent, part);
      slice.spend(part.spent());
      if (incumbent.makespan() > target_) too_low_ = target_;
      beliefs_.reset();
    }
  }

  [[nodiscard]] bool has_retired() const override { return unbuilt_ >= kMostUnbuilt; }

 private:
  bool start(const LocalIncumbent& incumbent, Limits& limits) {
    const Grid& grid = problem_.grid;
    const double best = incumbent.makespan();
    const bool is_first = target_ == 0;
    if (too_low_ >= std::min(grid.just_below(best), best - (kFinestShare * (best - incumbent.bound())))) {
      too_low_ = best - (4 * (best - too_low_));
      most_sweeps_ = std::min(most_sweeps_ * kSweepGrowth, kMostSweeps);
    }
    const double low = std::max(too_low_, incumbent.bound());
    target_ = grid.halfway(low, best);
    if (target_ <= too_low_) target_ = grid.just_below(best);
    if (is_first || unbuilt_ > 0)
      target_ = std::min(target_, grid.round_up(incumbent.bound() * (1 + (kFirstSlack / (1 + (unbuilt_ * unbuilt_))))));
    sweeps_ = calm_ = 0;
    beliefs_ = std::make_unique<Beliefs>(problem_, weights_, target_, random_, limits);
    unbuilt_ = beliefs_->is_built() ? 0 : unbuilt_ + 1;
    if (unbuilt_ > 0) beliefs_.reset();
    return unbuilt_ == 0;
  }

  void mend(LocalIncumbent& incumbent, Limits& limits) {
    Assignment schedule = beliefs_->favourites();
    complete_greedily(problem_, schedule);
    if (incumbent.offer(schedule) && incumbent.makespan() <= target_) return;
    if (problem_.num_jobs() > kMostJobsToMendByPool * problem_.num_machines()) {
      incumbent.offer(polish(problem_, weights_, schedule, target_, random_, limits));
    } else if (walk_.start(weights_, target_, schedule, limits)) {
      walk_.set_target(target_);
      walk_.set_rise(kMendingRise);
      while (!walk_.is_complete() && limits.spend(1)) walk_.step(limits);
      if (walk_.is_complete()) incumbent.offer(walk_.schedule());
    }
  }

  const Problem& problem_;
  std::span<const double> weights_;
  Random random_;
  PoolWalk walk_;
  std::unique_ptr<Beliefs> beliefs_;
  double target_ = 0;
  double too_low_ = 0;
  double most_sweeps_ = kFirstSweeps;
  int sweeps_ = 0;
  int calm_ = 0;
  int unbuilt_ = 0;
};

bool has_many_machines_of_few_jobs(const Setting& setting) {
  const Problem& problem = setting.problem;
  return problem.num_types() >= kFewestBeliefMachines &&
         problem.num_jobs() / kMostBeliefJobsPerMachine < problem.num_machines();
}

}  // namespace

extern const EngineKind kBeliefSearch{
    .name = "belief search", .suits = has_many_machines_of_few_jobs, .make = [](const Setting& setting, int) {
      const Problem& problem = setting.problem;
      const bool is_sparse = problem.times.num_entries() <= kSparsePairsPerJob * problem.num_jobs();
      return PortfolioEntry{std::make_unique<BeliefSearch>(setting), (is_sparse ? kSparseBeliefPrior : kBeliefPrior),
                            kBeliefHeadStart + setting.first_descent(), kBeliefPatience};
    }};

}  // namespace loadstone
