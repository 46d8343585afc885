#include <algorithm>

#include "exact/target_search.h"

namespace loadstone {
namespace {

// With this few makespans left, take them from the bottom: each is several times dearer than the one before.
constexpr double kStepsToClimb = 8;
// Below a target that proved too hard, bisection stops at this share of the gap.
constexpr double kLeastShareToBisect = 0.125;
// The work that a target gets before a lower one is tried, and how that grows when none was in reach.
constexpr std::uint64_t kFirstPatience = 3'000'000;
constexpr std::uint64_t kPatienceGrowth = 3;
// Shares of time, against 1 for the first chain search.
constexpr double kLpSearchPrior = 0.4;
constexpr double kCoarseKnapsackPrior = 0.25;
// Set-up grows with the pairs still open, so a prover waits this long for the first descent to close most.
constexpr double kHeadStartPerPair = 10;

/// Closes the gap from below, by deciding one target after another. Given time, it always ends with a proof.
class Prover final : public Engine {
 public:
  Prover(const Problem& problem, std::span<const double> weights, Bounding bounding)
      : problem_(problem), weights_(weights), bounding_(bounding) {}

  void run(Findings& findings, Limits& slice, Limits& whole) override {
    while (!findings.is_good_enough() && !slice.exhausted()) {
      if (!search_ && !start(next_target(findings), whole)) return;
      Limits part = slice.slice(patience_ - std::min(spent_, patience_ - 1));
      const bool is_over = search_->run(findings, part, whole);
      slice.spend(part.spent());
      spent_ += part.spent();
      if (is_over || (spent_ >= patience_ && !is_the_easiest(findings))) end_search(is_over, findings);
      if (spent_ >= patience_) spent_ = 0;
    }
  }

 private:
  [[nodiscard]] bool is_climbing(const Findings& findings) const {
    return problem_.grid.is_exact() && findings.makespan() - findings.bound() <= kStepsToClimb * problem_.grid.step();
  }

  [[nodiscard]] double next_target(const Findings& findings) const {
    const Grid& grid = problem_.grid;
    const double low = findings.bound();
    if (is_climbing(findings)) return low;
    // Refuting this one ends the solve.
    const double last = std::min(grid.just_below(findings.makespan()),
                                 grid.round_up(findings.makespan() * (1 - (0.999 * findings.wanted_gap()))));
    if (last < too_hard_) return last;
    return grid.halfway(low, too_hard_);
  }

  bool start(double target, Limits& whole) {
    Domains domains(problem_, weights_, target, whole);
    if (!domains.is_built()) {
      too_hard_ = target;
      return false;
    }
    search_ = std::make_unique<TargetSearch>(problem_, std::move(domains), weights_, target, bounding_);
    spent_ = 0;
    return true;
  }

  [[nodiscard]] bool is_the_easiest(const Findings& findings) const {
    return search_->target() <= findings.bound() && is_climbing(findings);
  }

  void end_search(bool is_over, const Findings& findings) {
    if (!is_over) too_hard_ = search_->target();
    search_.reset();
    if (too_hard_ - findings.bound() > kLeastShareToBisect * (findings.makespan() - findings.bound())) return;
    too_hard_ = kCannotRun;
    patience_ = std::min(patience_, Limits::kUnlimited / 8) * kPatienceGrowth;
  }

  const Problem& problem_;
  std::span<const double> weights_;
  Bounding bounding_;
  std::unique_ptr<TargetSearch> search_;
  double too_hard_ = kCannotRun;
  std::uint64_t patience_ = kFirstPatience;
  std::uint64_t spent_ = 0;
};

/// Knapsack tables that measure loads exactly see all that the LP does, and more.
bool tables_are_exact(const Setting& setting) {
  const Grid& grid = setting.problem.grid;
  return grid.is_exact() && KnapsackBound::is_exact_up_to(grid.steps_in(setting.best.bound()));
}

Entrant prover_for(const Setting& setting, Bounding bounding, double prior) {
  return {std::make_unique<Prover>(setting.problem, setting.weights(), bounding), prior,
          kHeadStartPerPair * static_cast<double>(setting.problem.times.num_entries())};
}

}  // namespace

extern const EngineKind kLpSearch{
    .name = "lp search",
    .suits = [](const Setting& setting) { return !tables_are_exact(setting); },
    .make = [](const Setting& setting, int) { return prover_for(setting, Bounding::kLpAlone, kLpSearchPrior); }};

extern const EngineKind kKnapsackSearch{.name = "knapsack search", .make = [](const Setting& setting, int) {
                                          return prover_for(setting, Bounding::kKnapsacks,
                                                            tables_are_exact(setting) ? 1 : kCoarseKnapsackPrior);
                                        }};

}  // namespace loadstone
