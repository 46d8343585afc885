#include "engine/engine.h"

namespace loadstone {
namespace {

// The simplex lists its near ties afresh on each return, so a turn lasts at least this many passes over the table.
constexpr std::uint64_t kPassesInATurn = 12;
// Its share of time fades over a few turns, once the rough weights have left little to gain. Smoothed weights
// leave so little that the others first have a turn's work to themselves.
constexpr double kRefinementPrior = 0.8;

/// Finishes an LP that outlasted its stage, while the searches already run on its rough weights.
class LpRefinement final : public Engine {
 public:
  explicit LpRefinement(const Setting& setting)
      : relaxation_(setting.relaxation), turn_(kPassesInATurn * setting.problem.times.num_entries()) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) override {
    while (!relaxation_.is_finished() && !incumbent.is_good_enough() && !slice.exhausted()) {
      Limits turn = whole.slice(std::max<std::uint64_t>(turn_, 200'000));
      incumbent.raise_bound(
          relaxation_.refine(incumbent.bound(), incumbent.makespan(), incumbent.makespan(), turn, whole));
      slice.spend(turn.spent());
      if (whole.exhausted()) return;
    }
    if (const Assignment rounded = relaxation_.rounded(); !rounded.empty()) incumbent.offer(rounded);
  }

  void publish() override { relaxation_.publish(); }
  [[nodiscard]] bool has_retired() const override { return relaxation_.is_finished(); }

 private:
  Relaxation& relaxation_;
  std::uint64_t turn_;
};

}  // namespace

extern const EngineKind kLpRefinement{.name = "lp",
                                      .suits = [](const Setting& setting) { return !setting.relaxation.is_finished(); },
                                      .make =
                                          [](const Setting& setting, int) {
                                            const TimeTable& times = setting.problem.times;
                                            const auto turn = static_cast<double>(kPassesInATurn * times.num_entries());
                                            return PortfolioEntry{std::make_unique<LpRefinement>(setting),
                                                                  kRefinementPrior,
                                                                  Smoothing::pays_on(times) ? turn : 0, turn};
                                          }};

}  // namespace loadstone
