#include "search/chain/chain_search.h"

#include <algorithm>

#include "search/chain/chain_walk.h"

namespace loadstone {
namespace {

// The target lies a share of the gap below the best. Deep targets descend fast but miss near schedules, so the
// share halves whenever this many steps a machine bring no gain.
constexpr double kFirstDepth = 0.95;
constexpr double kLastDepth = 0.05;
constexpr std::uint64_t kStepsAtADepth = 30;
// A new shortlist pays once the gap has shrunk to this share, since more pairs are then ruled out.
constexpr double kGapToRelist = 0.5;
// Steps without a gain, for each machine, before another sample of the jobs is drawn or the walk starts afresh.
constexpr std::uint64_t kStepsOnASample = 150;
constexpr std::uint64_t kStepsOnAllJobs = 1000;
// The share of time of each search after the first.
constexpr double kMoreChainsPrior = 0.4;
// A job's shortlist reaches less of a larger fleet than this, so the share falls.
constexpr double kLargestChainFleet = 128;
constexpr double kLeastChainPrior = 0.25;

/// Lowers the makespan by chain walks, each aimed a little under the best so far. The first walk starts from
/// `first_start` unless that is empty: the LP's rounding wastes nothing, and is a better start than a greedy
/// schedule that happens to be shorter.
class ChainSearch final : public Engine {
 public:
  ChainSearch(const Problem& problem, std::span<const double> weights, Assignment first_start, Random random)
      : problem_(problem),
        weights_(weights),
        first_start_(std::move(first_start)),
        random_(random),
        walk_(problem, random_) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) override {
    // Another engine's schedule is worth more than this walk's position.
    needs_start_ = needs_start_ || incumbent.makespan() < known_;
    while (!incumbent.is_good_enough() && slice.spend(1)) {
      if (needs_start_ && (!start(incumbent, whole) || slice.exhausted())) return;
      walk_.step(slice);
      if (walk_.makespan() <= to_beat_ * (1 + kTieTolerance)) {
        slice.spend(4 * static_cast<std::size_t>(problem_.num_jobs()));
        const bool is_better = incumbent.offer(walk_.schedule());
        needs_start_ = !is_better || incumbent.makespan() - incumbent.bound() < kGapToRelist * listed_gap_;
        walk_.set_target(next_target(incumbent));
      } else if (++idle_steps_ > kStepsAtADepth * problem_.num_machines() && depth_ > kLastDepth) {
        depth_ /= 2;
        walk_.set_target(next_target(incumbent));
      } else if (idle_steps_ > (walk_.sees_every_job() ? kStepsOnAllJobs : kStepsOnASample) * problem_.num_machines()) {
        needs_start_ = true;
        walk_.forget_prices();
      }
    }
  }

 private:
  bool start(const LocalIncumbent& incumbent, Limits& limits) {
    const double target = next_target(incumbent);
    listed_gap_ = known_ - incumbent.bound();
    needs_start_ = !walk_.start({.weights = weights_, .ceiling = to_beat_},
                                first_start_.empty() ? incumbent.assignment() : first_start_, target, limits);
    first_start_.clear();
    return !needs_start_;
  }

  double next_target(const LocalIncumbent& incumbent) {
    idle_steps_ = 0;
    known_ = incumbent.makespan();
    to_beat_ = problem_.grid.just_below(known_);
    return std::min(to_beat_, problem_.grid.round_up(known_ - (depth_ * (known_ - incumbent.bound()))));
  }

  const Problem& problem_;
  std::span<const double> weights_;
  Assignment first_start_;
  double depth_ = kFirstDepth;
  Random random_;
  ChainWalk walk_;
  bool needs_start_ = true;
  double known_ = kCannotRun;
  double to_beat_ = 0;
  double listed_gap_ = 0;
  std::uint64_t idle_steps_ = 0;
};

}  // namespace

extern const EngineKind kChainSearch{
    .name = "chain search",
    .make =
        [](const Setting& setting, int copy) {
          return PortfolioEntry{
              std::make_unique<ChainSearch>(setting.problem, setting.weights(), setting.rounded,
                                            Random(setting.seed, copy)),
              (copy == 0 ? 1 : kMoreChainsPrior) *
                  std::clamp(kLargestChainFleet / setting.problem.num_machines(), kLeastChainPrior, 1.0)};
        },
    .has_copies = true};

Assignment polish(const Problem& problem, std::span<const double> weights, const Assignment& start, double floor,
                  Random random, Limits& limits) {
  Incumbent local(problem.workload(), Clock::now());
  local.offer(start, {});
  local.raise_bound(floor, {});
  LocalIncumbent incumbent(local, kNegligible);
  ChainSearch(problem, weights, {}, random).run(incumbent, limits, limits);
  return incumbent.assignment();
}

}  // namespace loadstone
