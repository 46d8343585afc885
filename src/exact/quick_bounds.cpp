#include "exact/quick_bounds.h"

#include <algorithm>
#include <functional>
#include <numeric>

namespace loadstone {

double counting_bound(const Problem& problem) {
  // With many jobs a machine, pigeonholes say no more than the average does.
  constexpr std::size_t kMostJobsPerMachine = 64;
  const auto machines = static_cast<std::size_t>(problem.num_machines());
  const auto [least_base, largest_base] = std::ranges::minmax(problem.base_load);
  std::vector<double> longest = problem.shortest;
  const std::size_t counted = std::min(longest.size(), (kMostJobsPerMachine * machines) + 1);
  const auto end = longest.begin() + static_cast<std::ptrdiff_t>(counted);
  std::ranges::nth_element(longest, end, std::greater{});
  std::sort(longest.begin(), end, std::greater{});

  double bound =
      std::accumulate(longest.begin(), longest.end(), std::reduce(problem.base_load.begin(), problem.base_load.end())) /
      static_cast<double>(machines);
  for (std::size_t k = 0; k * machines < counted; ++k) {
    const auto shortest_of_them = std::span(longest).subspan((k * machines) - k, k + 1);
    bound = std::max(bound, std::accumulate(shortest_of_them.begin(), shortest_of_them.end(), least_base));
  }
  const double margin = static_cast<double>(longest.size() + machines + 4) * std::numeric_limits<double>::epsilon();
  return std::max(largest_base, bound * (1 - margin));
}

}  // namespace loadstone
