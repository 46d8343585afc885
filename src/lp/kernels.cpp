#include "lp/kernels.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lp/kernels.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loadstone::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// At most eight lanes, so that a mask fits in a byte. The last vector overlaps the one before, to stay in the row.
using Lanes = hn::CappedTag<double, 8>;

double dense_least_cost(const double* time, const double* weight, int size, double threshold) {
  const Lanes lanes;
  const int width = static_cast<int>(hn::Lanes(lanes));
  const auto longest = hn::Set(lanes, threshold);
  auto least = hn::Set(lanes, kCannotRun);
  for (int next = 0; next < size; next += width) {
    const int at = std::min(next, size - width);
    const auto times = hn::LoadU(lanes, time + at);
    const auto costs = hn::Mul(times, hn::LoadU(lanes, weight + at));
    least = hn::IfThenElse(hn::Le(times, longest), hn::Min(least, costs), least);
  }
  // On its baseline target, Highway 1.0 gives the largest finite number where every lane is infinite.
  const double result = hn::GetLane(hn::MinOfLanes(lanes, least));
  return result < std::numeric_limits<double>::max() ? result : kCannotRun;
}

int dense_positions_within(const double* time, const double* weight, int size, double threshold, double limit,
                           int* positions) {
  const Lanes lanes;
  const int width = static_cast<int>(hn::Lanes(lanes));
  const auto longest = hn::Set(lanes, threshold);
  const auto dearest = hn::Set(lanes, limit);
  int count = 0;
  // Masks gather into one word before they are read: a branch for each vector would be mispredicted.
  for (int start = 0; start < size; start += 64) {
    std::uint64_t bits = 0;
    for (int next = start; next < std::min(size, start + 64); next += width) {
      const int at = std::min(next, size - width);
      const auto times = hn::LoadU(lanes, time + at);
      const auto costs = hn::Mul(times, hn::LoadU(lanes, weight + at));
      std::uint8_t bytes[8];  // NOLINT(*-c-arrays)
      hn::StoreMaskBits(lanes, hn::And(hn::Le(times, longest), hn::Le(costs, dearest)), bytes);
      bits |= std::uint64_t{bytes[0]} >> static_cast<unsigned>(next - at) << static_cast<unsigned>(next - start);
    }
    for (; bits != 0; bits &= bits - 1) positions[count++] = start + std::countr_zero(bits);
  }
  return count;
}

int dense_positions_near_least(const double* time, const double* weight, int size, double threshold, double factor,
                               int* positions) {
  return dense_positions_within(time, weight, size, threshold, factor * dense_least_cost(time, weight, size, threshold),
                                positions);
}

}  // namespace loadstone::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loadstone {

HWY_EXPORT(dense_least_cost);
HWY_EXPORT(dense_positions_within);
HWY_EXPORT(dense_positions_near_least);

namespace {
bool suits_vectors(const Row& row, int num_types) { return row.size == num_types && row.size >= 8; }
}  // namespace

double least_cost(const Row& row, int num_types, const double* weight, double threshold) {
  if (suits_vectors(row, num_types))
    return HWY_DYNAMIC_DISPATCH(dense_least_cost)(row.time, weight, row.size, threshold);
  double least = kCannotRun;
  for (int at = 0; at < row.size; ++at) {
    if (row.time[at] <= threshold) least = std::min(least, row.time[at] * weight[row.type[at]]);
  }
  return least;
}

int positions_within(const Row& row, int num_types, const double* weight, double threshold, double limit,
                     int* positions) {
  if (suits_vectors(row, num_types)) {
    return HWY_DYNAMIC_DISPATCH(dense_positions_within)(row.time, weight, row.size, threshold, limit, positions);
  }
  int count = 0;
  for (int at = 0; at < row.size; ++at) {
    if (row.time[at] <= threshold && row.time[at] * weight[row.type[at]] <= limit) positions[count++] = at;
  }
  return count;
}

int positions_near_least(const Row& row, int num_types, const double* weight, double threshold, double factor,
                         int* positions) {
  if (suits_vectors(row, num_types)) {
    return HWY_DYNAMIC_DISPATCH(dense_positions_near_least)(row.time, weight, row.size, threshold, factor, positions);
  }
  return positions_within(row, num_types, weight, threshold, factor * least_cost(row, num_types, weight, threshold),
                          positions);
}

}  // namespace loadstone
#endif
