#include "exact/quick_bounds.h"

#include <algorithm>
#include <functional>
#include <numeric>

namespace loadstone {
namespace {

/// The mean load when these times and base loads are shared among `machines`; never above the true value. On a grid
/// it is exact, so that a schedule which meets it is seen to.
double mean_load(const Problem& problem, std::span<const double> times, std::span<const double> bases, int machines) {
  const Grid& grid = problem.grid;
  const auto add = [&](double sum, double time) { return sum + grid.scaled(time); };
  const double total =
      std::accumulate(times.begin(), times.end(), std::accumulate(bases.begin(), bases.end(), 0.0, add), add);
  if (grid.is_exact() && total < 0x1p53) {
    const std::int64_t units = (static_cast<std::int64_t>(total) + machines - 1) / machines;
    return grid.unscaled(static_cast<double>(units));
  }
  const double margin = (problem.num_jobs() + problem.num_machines() + 4.0) * std::numeric_limits<double>::epsilon();
  return grid.unscaled(total) / machines * (1 - margin);
}

/// The best pigeonhole bound, and how many of the longest jobs it counts.
std::pair<double, std::size_t> pigeonhole_bound(const Problem& problem) {
  // With many jobs a machine, pigeonholes say no more than the average does.
  constexpr std::size_t kMostPigeonsPerMachine = 64;
  const auto machines = static_cast<std::size_t>(problem.num_machines());
  const double least_base = std::ranges::min(problem.base_load);
  std::vector<double> longest = problem.shortest;
  const std::size_t counted = std::min(longest.size(), (kMostPigeonsPerMachine * machines) + 1);
  const auto end = longest.begin() + static_cast<std::ptrdiff_t>(counted);
  std::ranges::nth_element(longest, end, std::greater{});
  std::sort(longest.begin(), end, std::greater{});

  std::pair<double, std::size_t> best;
  for (std::size_t k = 0; k * machines < counted; ++k) {
    const auto shortest_of_them = std::span(longest).subspan((k * machines) - k, k + 1);
    best = std::max(best, {mean_load(problem, shortest_of_them, {&least_base, 1}, 1), (k * machines) + 1});
  }
  return best;
}

}  // namespace

double counting_bound(const Problem& problem) {
  return std::max({std::ranges::max(problem.base_load),
                   mean_load(problem, problem.shortest, problem.base_load, problem.num_machines()),
                   pigeonhole_bound(problem).first});
}

Proof counting_proof(const Problem& problem) {
  const auto [bound, jobs] = pigeonhole_bound(problem);
  // Off the grid, a base load is a rounded sum.
  const double largest_base = std::ranges::max(problem.base_load) * (problem.grid.is_exact() ? 1 : 1 - kLongSumMargin);
  if (largest_base >= bound) return {largest_base};
  std::vector<int> order(problem.num_jobs());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{}, [&](int job) { return problem.shortest[job]; });
  Proof proof{bound, std::vector<std::int64_t>(order.size())};
  for (const int job : std::span(order).first(jobs)) proof.prices[job] = 1;
  return proof;
}

}  // namespace loadstone
