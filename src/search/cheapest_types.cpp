#include "search/cheapest_types.h"

#include <array>

namespace loadstone {

std::span<const int> CheapestTypes::of(int job) {
  constexpr int kNotFound = -1;
  if (positions_.empty()) positions_.assign(static_cast<std::size_t>(problem_.num_jobs()) * kListed, kNotFound);
  const auto listed = std::span(positions_).subspan(static_cast<std::size_t>(job) * kListed, kListed);
  if (listed.front() != kNotFound) return listed;
  // A machine off the bottleneck has weight 0, and must still prefer short times to long ones.
  const double floor = 0.05 / problem_.num_machines();
  const Row row = problem_.times.row(job);
  std::array<double, kListed> costs{};
  costs.fill(kCannotRun);
  std::ranges::fill(listed, 0);
  // Each job starts at another place, so that ties do not all fall to the first machines.
  for (int left = row.size, at = job % row.size; left > 0; --left, at = at + 1 == row.size ? 0 : at + 1) {
    const double cost = row.time[at] * std::max(weights_[row.type[at]], floor);
    if (cost >= costs.back() || row.time[at] > ceiling_) continue;
    int place = kListed - 1;
    for (; place > 0 && costs[place - 1] > cost; --place) {
      costs[place] = costs[place - 1];
      listed[place] = listed[place - 1];
    }
    costs[place] = cost;
    listed[place] = at;
  }
  return listed;
}

}  // namespace loadstone
