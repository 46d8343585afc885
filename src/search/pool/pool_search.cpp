#include <algorithm>

#include "engine/engine.h"
#include "lp/kernels.h"
#include "search/pool/pool_walk.h"

namespace loadstone {
namespace {

// With more jobs a machine than this, the ways to make room are too many to list.
constexpr double kMostPooledJobsPerMachine = 16;
// The target lies a share of the gap below the best. It grows after a success, and shrinks after a failure.
constexpr double kFirstPoolDepth = 0.5;
constexpr double kLastPoolDepth = 0.02;
constexpr double kDeeper = 1.2;
constexpr double kShallower = 0.5;
// An attempt fails after this many steps a job, and a few more, in which the pool did not shrink to kProgress of its
// least. More patience packs tighter, and tries fewer targets.
constexpr double kPatiencePerJob = 2;
constexpr double kLeastPatience = 3000;
constexpr double kPatienceGrowthPerCycle = 2;
constexpr double kProgress = 0.97;
// Prices rise by this share, and by more while the gap is wide. A larger rise is quicker, and packs less tightly.
constexpr double kRise = 0.001;
constexpr double kRiseToGap = 0.1;
// A search among each job's cheapest types alone pays where, in rows this long, only this share is nearly as cheap.
constexpr std::size_t kLongRow = 48;
constexpr double kNearlyCheapest = 1.1;
constexpr double kFewPairs = 0.2;
constexpr int kSampledJobs = 64;
// Their claims on the threads: see PortfolioEntry.
constexpr double kPoolPatience = 4e6;
constexpr double kNarrowPrior = 4;
constexpr double kNarrowPatience = 2e7;

/// Lowers the makespan by pool walks, each aimed between the bound and the best so far.
class PoolSearch final : public Engine {
 public:
  PoolSearch(const Setting& setting, PoolWalk::Reach reach)
      : problem_(setting.problem),
        weights_(setting.weights()),
        random_(setting.seed, 1000 + static_cast<int>(reach)),
        walk_(problem_, random_, reach),
        patience_(kLeastPatience + (kPatiencePerJob * problem_.num_jobs())) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) override {
    // Another engine has passed the target, so its schedule is worth more than this walk's position.
    needs_start_ = needs_start_ || incumbent.makespan() <= target_;
    while (!incumbent.is_good_enough() && slice.spend(1)) {
      if (needs_start_) {
        if (!walk_.start(weights_, incumbent.makespan(), incumbent.assignment(), whole)) return;
        needs_start_ = false;
        aim(incumbent, slice);
      } else if (walk_.is_complete()) {
        needs_start_ = !incumbent.offer(walk_.schedule());
        depth_ = std::min(depth_ * kDeeper, kFirstPoolDepth);
        aim(incumbent, slice);
      } else if (idle_steps_ > patience_) {
        depth_ *= kShallower;
        if (depth_ < kLastPoolDepth) {
          depth_ = kFirstPoolDepth;
          patience_ *= kPatienceGrowthPerCycle;
          needs_start_ = true;
        }
        aim(incumbent, slice);
      } else {
        walk_.step(slice);
        ++idle_steps_;
        if (walk_.unplaced() < least_unplaced_) {
          least_unplaced_ = walk_.unplaced() * kProgress;
          idle_steps_ = 0;
        }
      }
    }
  }

 private:
  void aim(const LocalIncumbent& incumbent, Limits& limits) {
    const Grid& grid = problem_.grid;
    const double gap = incumbent.makespan() - incumbent.bound();
    target_ = std::min(grid.just_below(incumbent.makespan()), grid.round_up(incumbent.makespan() - (depth_ * gap)));
    walk_.set_target(target_);
    walk_.set_rise(kRise + (kRiseToGap * gap / incumbent.makespan()));
    limits.spend((8 * static_cast<std::size_t>(problem_.num_jobs())) +
                 (64 * static_cast<std::size_t>(problem_.num_machines())));
    least_unplaced_ = kCannotRun;
    idle_steps_ = 0;
  }

  const Problem& problem_;
  std::span<const double> weights_;
  Random random_;
  PoolWalk walk_;
  double patience_;
  double depth_ = kFirstPoolDepth;
  double target_ = 0;
  double least_unplaced_ = 0;
  double idle_steps_ = 0;
  bool needs_start_ = true;
};

bool machines_have_few_jobs(const Setting& setting) {
  return setting.problem.num_jobs() <= kMostPooledJobsPerMachine * setting.problem.num_machines();
}

/// Whether rows are long, and few of a job's pairs are nearly its cheapest, in a sample of the jobs.
bool few_types_stand_out(const Setting& setting) {
  const Problem& problem = setting.problem;
  if (problem.times.num_entries() < kLongRow * problem.num_jobs()) return false;
  std::vector<int> positions(problem.num_types());
  const double* weights = setting.weights().data();
  const double ceiling = setting.best.makespan();
  double nearly_cheapest = 0;
  double pairs = 0;
  for (int job = 0; job < problem.num_jobs(); job += 1 + (problem.num_jobs() / kSampledJobs)) {
    const Row row = problem.times.row(job);
    nearly_cheapest +=
        positions_near_least(row, problem.num_types(), weights, ceiling, kNearlyCheapest, positions.data());
    pairs += row.size;
  }
  return nearly_cheapest < kFewPairs * pairs;
}

}  // namespace

extern const EngineKind kPoolSearch{
    .name = "pool search", .suits = machines_have_few_jobs, .make = [](const Setting& setting, int) {
      return PortfolioEntry{.engine = std::make_unique<PoolSearch>(setting, PoolWalk::Reach::kAny),
                            .patience = kPoolPatience};
    }};

extern const EngineKind kNarrowPoolSearch{
    .name = "narrow pool search",
    .suits = [](const Setting& setting) { return machines_have_few_jobs(setting) && few_types_stand_out(setting); },
    .make =
        [](const Setting& setting, int) {
          return PortfolioEntry{.engine = std::make_unique<PoolSearch>(setting, PoolWalk::Reach::kCheapestTypes),
                                .prior = kNarrowPrior,
                                .patience = kNarrowPatience};
        }};

}  // namespace loadstone
