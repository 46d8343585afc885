// The two engines that are made of a TargetSearch.
#include "exact/tree/target_search.h"

namespace loadstone {
namespace {

// Shares of time, against 1 for the first chain search.
constexpr double kLpSearchPrior = 0.4;
constexpr double kKnapsackPrior = 2;
constexpr double kCoarseKnapsackPrior = 0.25;
constexpr double kLargestTreeFleet = 64;
constexpr double kMostTreeCopies = 4;
// Set-up grows with the pairs still open, so a prover waits this long for the first descent to close most.
constexpr double kHeadStartPerPair = 10;

/// Knapsack tables that measure loads exactly, or count alike jobs, see all that the LP does, and more.
bool tables_are_exact(const Setting& setting) {
  const Grid& grid = setting.problem.grid;
  return grid.is_exact() && (KnapsackBound::is_exact_up_to(grid.steps_in(setting.best.bound())) ||
                             KnapsackBound::are_alike(setting.problem.shortest));
}

PortfolioEntry prover_for(const Setting& setting, Bounding bounding, double prior) {
  const auto make = [&problem = setting.problem, weights = setting.weights(), bounding,
                     prices = std::make_shared<std::vector<double>>()](double target,
                                                                       Limits& limits) -> std::unique_ptr<Decider> {
    Domains domains(problem, weights, target, limits);
    if (!domains.is_built()) return nullptr;
    return std::make_unique<TargetSearch>(problem, std::move(domains), weights, target, bounding, *prices);
  };
  // These trees place one job at a time, which is hopeless among hundreds of machines or dozens of copies.
  const double excess = std::max(setting.problem.num_machines() / kLargestTreeFleet,
                                 setting.problem.num_machines() / (kMostTreeCopies * setting.problem.num_types()));
  return {make_prover(setting.problem.grid, make), prior / std::max(excess, 1.0),
          kHeadStartPerPair * static_cast<double>(setting.problem.times.num_entries())};
}

}  // namespace

extern const EngineKind kLpSearch{
    .name = "lp search",
    .suits = [](const Setting& setting) { return !tables_are_exact(setting); },
    .make = [](const Setting& setting, int) { return prover_for(setting, Bounding::kLpAlone, kLpSearchPrior); }};

extern const EngineKind kKnapsackSearch{.name = "knapsack search", .make = [](const Setting& setting, int) {
                                          return prover_for(
                                              setting, Bounding::kKnapsacks,
                                              (tables_are_exact(setting) ? kKnapsackPrior : kCoarseKnapsackPrior));
                                        }};

}  // namespace loadstone
