#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "problem/problem.h"

namespace loadstone {

/// A machine off the bottleneck has weight 0, and must still prefer short times to long ones. So it counts as having
/// this share of the mean weight.
inline constexpr double kLeastWeightShare = 0.05;

/// A position in a job's row, and its weighted time.
struct PricedPair {
  int at;
  double cost;
};

/// Sets `cheapest` to the `most` cheapest of `pair_at(0)` to `pair_at(count - 1)`, in order. Each job starts at another
/// place, so that ties do not all fall to the first machines.
template <typename PairAt>
void find_cheapest(int job, int count, std::size_t most, const PairAt& pair_at, std::vector<PricedPair>& cheapest) {
  cheapest.clear();
  for (int left = count, next = count > 1 ? job % count : 0; left > 0;
       --left, next = next + 1 == count ? 0 : next + 1) {
    const PricedPair pair = pair_at(next);
    if (cheapest.size() == most && pair.cost >= cheapest.back().cost) continue;
    if (cheapest.size() < most) cheapest.emplace_back();
    std::size_t place = cheapest.size() - 1;
    for (; place > 0 && cheapest[place - 1].cost > pair.cost; --place) cheapest[place] = cheapest[place - 1];
    cheapest[place] = pair;
  }
}

/// Each job's few types of least weighted time, found when first asked for. A search that samples a long row at
/// random would seldom meet them.
class CheapestTypes {
 public:
  static constexpr int kListed = 8;

  /// `weights` must outlive it. Pairs longer than the ceiling are left out.
  CheapestTypes(const Problem& problem, std::span<const double> weights, double ceiling)
      : problem_(problem), weights_(weights), ceiling_(ceiling) {}

  /// Positions in the job's row, which must be longer than kListed.
  std::span<const int> of(int job) {
    if (positions_.empty()) positions_.assign(static_cast<std::size_t>(problem_.num_jobs()) * kListed, kNotFound);
    const auto listed = std::span(positions_).subspan(static_cast<std::size_t>(job) * kListed, kListed);
    if (listed.front() != kNotFound) return listed;
    const double floor = kLeastWeightShare / problem_.num_machines();
    const Row row = problem_.times.row(job);
    const auto pair_at = [&](int at) -> PricedPair {
      if (row.time[at] > ceiling_) return {0, kCannotRun};
      return {at, row.time[at] * std::max(weights_[row.type[at]], floor)};
    };
    find_cheapest(job, row.size, kListed, pair_at, found_);
    std::ranges::transform(found_, listed.begin(), &PricedPair::at);
    return listed;
  }

 private:
  static constexpr int kNotFound = -1;

  const Problem& problem_;
  std::span<const double> weights_;
  double ceiling_;
  std::vector<int> positions_;
  std::vector<PricedPair> found_;
};

}  // namespace loadstone
