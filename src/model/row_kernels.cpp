#include "model/row_kernels.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "model/row_kernels.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loadstone::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Each needs a row of eight times or more. The last vector overlaps the one before, to stay in the row.
using RowLanes = hn::CappedTag<double, 8>;

RowSummary wide_summary(const double* time, std::size_t size) {
  const RowLanes lanes;
  const std::size_t width = hn::Lanes(lanes);
  const auto missing = hn::Set(lanes, kCannotRun);
  auto shortest = missing;
  auto longest = hn::Zero(lanes);
  auto are_numbers = hn::Eq(missing, missing);
  auto are_missing = hn::Not(are_numbers);
  for (std::size_t next = 0; next < size; next += width) {
    const auto times = hn::LoadU(lanes, time + std::min(next, size - width));
    const auto is_missing = hn::Eq(times, missing);
    are_numbers = hn::And(are_numbers, hn::Eq(times, times));
    are_missing = hn::Or(are_missing, is_missing);
    shortest = hn::Min(shortest, times);
    longest = hn::Max(longest, hn::IfThenZeroElse(is_missing, times));
  }
  // On its baseline target, Highway 1.0 gives the largest finite number where every lane is infinite.
  const bool can_run = !hn::AllTrue(lanes, hn::Eq(shortest, missing));
  return {can_run ? hn::GetLane(hn::MinOfLanes(lanes, shortest)) : kCannotRun,
          hn::GetLane(hn::MaxOfLanes(lanes, longest)), !hn::AllTrue(lanes, are_numbers),
          !hn::AllFalse(lanes, are_missing)};
}

bool wide_are_whole(const double* time, std::size_t size, double scale) {
  const RowLanes lanes;
  const std::size_t width = hn::Lanes(lanes);
  const auto factor = hn::Set(lanes, scale);
  const auto rounder = hn::Set(lanes, 0x1p52);  // Adding it leaves no bits for a fraction.
  auto agree = hn::Eq(factor, factor);
  for (std::size_t next = 0; next < size; next += width) {
    const auto times = hn::LoadU(lanes, time + std::min(next, size - width));
    const auto whole = hn::Sub(hn::Add(hn::Mul(times, factor), rounder), rounder);
    agree = hn::And(agree, hn::Eq(scale == 1 ? whole : hn::Div(whole, factor), times));
  }
  return hn::AllTrue(lanes, agree);
}

/// Returns how many times it has counted.
std::size_t wide_count_missing(const double* time, std::size_t size, double* counts) {
  const RowLanes lanes;
  std::size_t at = 0;
  for (; at + hn::Lanes(lanes) <= size; at += hn::Lanes(lanes)) {
    const auto is_missing = hn::Eq(hn::LoadU(lanes, time + at), hn::Set(lanes, kCannotRun));
    hn::StoreU(hn::Add(hn::LoadU(lanes, counts + at), hn::IfThenElseZero(is_missing, hn::Set(lanes, 1))), lanes,
               counts + at);
  }
  return at;
}

int wide_earliest_finish(const double* time, const double* start, std::size_t size) {
  const RowLanes lanes;
  const std::size_t width = hn::Lanes(lanes);
  const auto lane_numbers = hn::Iota(lanes, 0);
  auto earliest = hn::Set(lanes, kCannotRun);
  auto position = hn::Zero(lanes);
  for (std::size_t next = 0; next < size; next += width) {
    const std::size_t at = std::min(next, size - width);
    const auto finish = hn::Add(hn::LoadU(lanes, start + at), hn::LoadU(lanes, time + at));
    position =
        hn::IfThenElse(hn::Lt(finish, earliest), hn::Add(lane_numbers, hn::Set(lanes, static_cast<int>(at))), position);
    earliest = hn::Min(earliest, finish);
  }
  const auto is_earliest = hn::Eq(earliest, hn::MinOfLanes(lanes, earliest));
  const auto last = hn::Set(lanes, static_cast<int>(size) - 1);
  return static_cast<int>(hn::GetLane(hn::MinOfLanes(lanes, hn::IfThenElse(is_earliest, position, last))));
}

}  // namespace loadstone::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loadstone {

HWY_EXPORT(wide_summary);
HWY_EXPORT(wide_are_whole);
HWY_EXPORT(wide_count_missing);
HWY_EXPORT(wide_earliest_finish);

namespace {
constexpr int kLeastWideRow = 8;
}  // namespace

RowSummary summary_of(std::span<const double> times) {
  if (times.size() >= kLeastWideRow) return HWY_DYNAMIC_DISPATCH(wide_summary)(times.data(), times.size());
  RowSummary summary;
  for (const double time : times) {
    summary.shortest = std::min(summary.shortest, time);
    summary.longest = std::max(summary.longest, time < kCannotRun ? time : 0);
    summary.has_nan = summary.has_nan || std::isnan(time);
    summary.has_missing = summary.has_missing || time == kCannotRun;
  }
  return summary;
}

bool are_whole_when_scaled(std::span<const double> times, double scale) {
  if (times.size() >= kLeastWideRow) return HWY_DYNAMIC_DISPATCH(wide_are_whole)(times.data(), times.size(), scale);
  return std::ranges::all_of(times, [&](double time) { return (((time * scale) + 0x1p52) - 0x1p52) / scale == time; });
}

void count_missing(std::span<const double> times, double* counts) {
  for (std::size_t at = HWY_DYNAMIC_DISPATCH(wide_count_missing)(times.data(), times.size(), counts); at < times.size();
       ++at)
    counts[at] += times[at] == kCannotRun ? 1 : 0;
}

int earliest_finish(const Row& row, std::span<const double> start) {
  if (row.size >= kLeastWideRow && row.size == std::ssize(start))
    return HWY_DYNAMIC_DISPATCH(wide_earliest_finish)(row.time, start.data(), start.size());
  int best = 0;
  double earliest = kCannotRun;
  for (int at = 0; at < row.size; ++at) {
    const double finish = start[row.type[at]] + row.time[at];
    if (finish < earliest) {
      earliest = finish;
      best = at;
    }
  }
  return best;
}

}  // namespace loadstone
#endif
