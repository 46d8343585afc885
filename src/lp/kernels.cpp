#include "lp/kernels.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <numeric>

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

/// For whole blocks of eight: writes share x time, and returns the sum of the shares. Each place in a block has its
/// own sum, so that every vector width rounds alike.
double dense_shares(const double* time, const double* weight, int size, double threshold, double top, double slope,
                    double* shared_time) {
  const Lanes lanes;
  const int width = static_cast<int>(hn::Lanes(lanes));
  std::array<double, 8> sums{};
  for (int offset = 0; offset < 8; offset += width) {
    auto sum = hn::Zero(lanes);
    for (int at = offset; at < size; at += 8) {
      const auto given = hn::LoadU(lanes, time + at);
      const auto counts = hn::Le(given, hn::Set(lanes, threshold));
      const auto times = hn::IfThenElseZero(counts, given);
      const auto drop = hn::Mul(hn::Mul(times, hn::LoadU(lanes, weight + at)), hn::Set(lanes, slope));
      auto share = hn::IfThenElseZero(counts, hn::Max(hn::Sub(hn::Set(lanes, top), drop), hn::Zero(lanes)));
      share = hn::Mul(share, share);
      share = hn::Mul(share, share);
      sum = hn::Add(sum, share);
      hn::StoreU(hn::Mul(share, times), lanes, shared_time + at);
    }
    hn::StoreU(sum, lanes, sums.data() + offset);
  }
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

void dense_add_scaled(const double* values, int size, double factor, double* sums) {
  const Lanes lanes;
  for (int at = 0; at < size; at += static_cast<int>(hn::Lanes(lanes))) {
    hn::StoreU(hn::Add(hn::LoadU(lanes, sums + at), hn::Mul(hn::LoadU(lanes, values + at), hn::Set(lanes, factor))),
               lanes, sums + at);
  }
}

}  // namespace loadstone::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loadstone {

HWY_EXPORT(dense_least_cost);
HWY_EXPORT(dense_positions_within);
HWY_EXPORT(dense_shares);
HWY_EXPORT(dense_add_scaled);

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
  return positions_within(row, num_types, weight, threshold, factor * least_cost(row, num_types, weight, threshold),
                          positions);
}

void add_scaled(const double* values, int size, double factor, double* sums) {
  HWY_DYNAMIC_DISPATCH(dense_add_scaled)(values, size, factor, sums);
}

double share_out(const Row& row, int num_types, const double* weight, double threshold, double least, double width,
                 double* scratch, double* load) {
  const double top = 1 + (1 / width);
  const double slope = 1 / (width * least);
  const int in_blocks = suits_vectors(row, num_types) ? row.size / 8 * 8 : 0;
  double sum = in_blocks > 0
                   ? HWY_DYNAMIC_DISPATCH(dense_shares)(row.time, weight, in_blocks, threshold, top, slope, scratch)
                   : 0;
  for (int at = in_blocks; at < row.size; ++at) {
    scratch[at] = 0;
    if (row.time[at] > threshold) continue;
    const double root = std::max(top - (row.time[at] * weight[row.type[at]] * slope), 0.0);
    const double share = (root * root) * (root * root);
    sum += share;
    scratch[at] = share * row.time[at];
  }
  if (in_blocks > 0) add_scaled(scratch, in_blocks, 1 / sum, load);
  for (int at = in_blocks; at < row.size; ++at) load[row.type[at]] += scratch[at] / sum;
  return sum;
}

}  // namespace loadstone
#endif
