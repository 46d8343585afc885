#include <algorithm>
#include <cmath>
#include <memory>

#include "engine/engine.h"
#include "exact/scaling/soft_packing.h"
#include "search/pool/pool_walk.h"

namespace loadstone {
namespace {

// The first cycle cools the packing over this many sweeps, and each is slower than the last, dive included.
constexpr double kFirstCoolingSweeps = 70;
constexpr double kScalingCycleGrowth = 1.5;
// This share of the sweeps is at the coldest. The last few have a fixed target and less momentum, so that prices
// settle.
constexpr double kColdShare = 0.3;
constexpr int kSettlingSweeps = 12;
constexpr double kCoolingMomentum = 0.87;
constexpr double kSettlingMomentum = 0.5;
// The target moves by this share of what the machines lack or have to spare, up to the second share of itself.
constexpr double kTargetGain = 0.3;
constexpr double kLargestTargetStep = 0.003;
// Pooled copies gain a new set all at once, and prices prove little if the target hovers at such a step. So for this
// share of the sweeps it is held, the second share lower.
constexpr double kHeldShare = 0.35;
constexpr double kHeldBelow = 0.003;
// Without pooling its dives seldom beat the searches, so it retires if it proves nothing and its target ends within
// this share of the bound.
constexpr double kLeastPromise = 0.003;
// A narrower gap is about one cell of its tables, and is left to the searches.
constexpr double kFinestScaledGap = 0.001;
// A dive aims this share of the way from the target to the best makespan, and at most the second share above it.
constexpr double kDiveReach = 0.45;
constexpr double kMostDiveSlack = 0.007;
// It fills this share of the empty machines at a time, after this share of a cycle's sweeps. Slower packs tighter.
constexpr double kFilledShare = 0.15;
constexpr double kSweepsToAFill = 0.1;
constexpr double kDiveColdness = 0.9;
// A pool walk places the jobs that a dive leaves over. Its target rises towards the best makespan in so many steps.
constexpr int kMendingTargets = 6;
constexpr double kLeftOverWorkPerJob = 300;
constexpr double kLeastLeftOverWork = 1e6;
constexpr double kLeftOverRise = 0.01;
// Its claim on the threads: see PortfolioEntry. A cycle shows nothing until it ends, and large tables need it most.
constexpr double kScalingPriorPerJob = 0.01;
constexpr double kLeastScalingPrior = 0.5;
constexpr double kMostScalingPrior = 5;
constexpr double kScalingHeadStart = 3e6;
constexpr double kScalingPatiencePerJob = 3e4;

/// Works in cycles. It cools a SoftPacking, whose target follows the least at which the machines draw all jobs, proves
/// what bound it can with the prices, and then dives for a schedule.
class PriceScaling final : public Engine {
 public:
  explicit PriceScaling(const Setting& setting)
      : problem_(setting.problem),
        weights_(setting.weights()),
        may_dive_(!setting.prices_only),
        random_(setting.seed, 5000),
        walk_(problem_, random_),
        target_(setting.relaxation.value()) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) override {
    has_retired_ |= may_dive_ && incumbent.bound() > (1 - kFinestScaledGap) * incumbent.makespan();
    if (has_retired_) return;
    if (!packing_)
      packing_ = std::make_unique<SoftPacking>(problem_, weights_, incumbent.bound(), incumbent.makespan(), whole);
    while (!has_retired_ && !incumbent.is_good_enough() && !slice.exhausted()) {
      if (stage_ == Stage::kCooling) {
        cool(incumbent, slice, whole);
      } else if (stage_ == Stage::kDiving) {
        dive(incumbent, slice, whole);
      } else {
        mend(incumbent, slice);
      }
    }
  }

  [[nodiscard]] bool has_retired() const override { return has_retired_; }

 private:
  enum class Stage { kCooling, kDiving, kMending };

  void begin(Stage stage) {
    stage_ = stage;
    steps_ = 0;
    if (stage == Stage::kCooling) cycle_ *= kScalingCycleGrowth;
  }

  void cool(LocalIncumbent& incumbent, Limits& slice, Limits& whole) {
    target_ = std::min(std::max(target_, incumbent.bound()), incumbent.makespan());
    const double progress = ++steps_ / cycle_;
    const bool is_settling = steps_ + kSettlingSweeps > cycle_;
    const bool is_held = packing_->is_pooled() && progress > 1 - kHeldShare;
    const double cover =
        packing_->sweep(target_ * (is_held ? 1 - kHeldBelow : 1), std::min(progress / (1 - kColdShare), 1.0),
                        is_settling ? kSettlingMomentum : kCoolingMomentum, random_, slice);
    if (!is_settling && !is_held)
      target_ *= 1 + std::clamp(kTargetGain * (1 - cover), -kLargestTargetStep, kLargestTargetStep);
    if (progress < 1) return;
    const double before = incumbent.bound();
    incumbent.certify(packing_->prove(incumbent.bound(), incumbent.makespan(), whole));
    has_retired_ = !packing_->is_pooled() && incumbent.bound() == before && target_ < (1 + kLeastPromise) * before;
    const double low = std::max(target_, incumbent.bound());
    aim_ = low + std::min(kDiveReach * (incumbent.makespan() - low), kMostDiveSlack * low);
    begin(may_dive_ ? Stage::kDiving : Stage::kCooling);
  }

  void dive(LocalIncumbent& incumbent, Limits& slice, Limits& whole) {
    aim_ = std::min(aim_, incumbent.makespan());
    packing_->sweep(aim_, kDiveColdness, kCoolingMomentum, random_, slice);
    if (++steps_ < kSweepsToAFill * cycle_) return;
    steps_ = 0;
    if (packing_->fill(kFilledShare, random_, slice)) return;
    Assignment schedule = packing_->take_schedule();
    complete_greedily(problem_, schedule);
    incumbent.offer(schedule);
    begin(walk_.start(weights_, incumbent.makespan(), schedule, whole) ? Stage::kMending : Stage::kCooling);
    walk_.set_rise(kLeftOverRise);
    mending_work_ = 0;
  }

  void mend(LocalIncumbent& incumbent, Limits& slice) {
    if (mending_work_ == 0) {
      const double to_beat = problem_.grid.just_below(incumbent.makespan());
      if (steps_ == kMendingTargets || aim_ >= to_beat) {
        begin(Stage::kCooling);
        return;
      }
      aim_ += (to_beat - aim_) / std::pow(kMendingTargets + 1 - steps_++, 1.5);
      walk_.set_target(aim_);
      mending_work_ = static_cast<std::uint64_t>(kLeastLeftOverWork + (kLeftOverWorkPerJob * problem_.num_jobs()));
    }
    slice.within(1, mending_work_, [&](Limits& part) {
      while (part.spend(1) && !walk_.is_complete()) walk_.step(part);
      mending_work_ -= std::min(mending_work_, part.spent());
    });
    if (!walk_.is_complete()) return;
    incumbent.offer(walk_.schedule());
    begin(Stage::kCooling);
  }

  const Problem& problem_;
  std::span<const double> weights_;
  bool may_dive_;
  Random random_;
  PoolWalk walk_;
  std::unique_ptr<SoftPacking> packing_;
  Stage stage_ = Stage::kCooling;
  double target_;   // Of the cooling.
  double aim_ = 0;  // Of the dive, and then of its mending.
  double cycle_ = kFirstCoolingSweeps;
  std::uint64_t mending_work_ = 0;  // Left for this aim.
  int steps_ = 0;
  bool has_retired_ = false;
};

}  // namespace

extern const EngineKind kPriceScaling{
    .name = "price scaling",
    .suits = [](const Setting& setting) { return SoftPacking::pays_on(setting.problem); },
    .make =
        [](const Setting& setting, int) {
          const int jobs = setting.problem.num_jobs();
          return PortfolioEntry{std::make_unique<PriceScaling>(setting),
                                std::clamp(kScalingPriorPerJob * jobs, kLeastScalingPrior, kMostScalingPrior),
                                kScalingHeadStart, kScalingPatiencePerJob * std::min(jobs, 5000)};
        },
    .certifies = true};

}  // namespace loadstone
