#include "lp/small_table.h"

#include <memory>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lp/small_table.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loadstone::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using JobLanes = hn::CappedTag<double, 8>;

void mask_long_pairs(const double* time, const double* perturbed_time, double threshold, std::span<double> allowed) {
  const JobLanes lanes;
  for (std::size_t at = 0; at < allowed.size(); at += hn::Lanes(lanes)) {
    const auto fits = hn::Le(hn::LoadU(lanes, time + at), hn::Set(lanes, threshold));
    hn::Store(hn::IfThenElse(fits, hn::LoadU(lanes, perturbed_time + at), hn::Set(lanes, kCannotRun)), lanes,
              &allowed[at]);
  }
}

void cheapest_columns(const double* time, std::span<const int> types, const double* weight, std::span<double> its_time,
                      double* its_type) {
  const JobLanes lanes;
  for (std::size_t job = 0; job < its_time.size(); job += hn::Lanes(lanes)) {
    auto least = hn::Set(lanes, kCannotRun);
    auto best_time = least;
    auto best_type = hn::Zero(lanes);
    for (const int type : types) {
      const auto times = hn::Load(lanes, time + (type * its_time.size()) + job);
      const auto costs = hn::Mul(times, hn::Set(lanes, weight[type]));
      const auto wins = hn::Lt(costs, least);
      least = hn::Min(costs, least);
      best_time = hn::IfThenElse(wins, times, best_time);
      best_type = hn::IfThenElse(wins, hn::Set(lanes, type), best_type);
    }
    hn::Store(best_time, lanes, &its_time[job]);
    hn::Store(best_type, lanes, its_type + job);
  }
}

/// Type by type, so that the inner loop has the same length at every call.
HWY_INLINE void least_of_columns(const double* time, std::size_t stride, std::span<const int> types,
                                 const double* weight, double* least) {
  const JobLanes lanes;
  for (std::size_t job = 0; job < stride; job += hn::Lanes(lanes))
    hn::Store(hn::Set(lanes, kCannotRun), lanes, least + job);
  for (const int type : types) {
    const auto factor = hn::Set(lanes, weight[type]);
    const double* column = time + (type * stride);
    for (std::size_t job = 0; job < stride; job += hn::Lanes(lanes))
      hn::Store(hn::Min(hn::Mul(hn::Load(lanes, column + job), factor), hn::Load(lanes, least + job)), lanes,
                least + job);
  }
}

void ratios_of_columns(const double* time, std::span<const int> from, std::span<const int> to, const double* weight,
                       double least_ratio, std::span<double> ratio, double* scratch) {
  const JobLanes lanes;
  least_of_columns(time, ratio.size(), from, weight, scratch);
  least_of_columns(time, ratio.size(), to, weight, ratio.data());
  const auto none = hn::Set(lanes, kCannotRun);
  for (std::size_t job = 0; job < ratio.size(); job += hn::Lanes(lanes)) {
    const auto here = hn::Load(lanes, scratch + job);
    const auto ratios = hn::Div(hn::Load(lanes, &ratio[job]), here);
    const auto counts = hn::And(hn::Lt(here, none), hn::Ge(ratios, hn::Set(lanes, least_ratio)));
    hn::Store(hn::IfThenElse(counts, ratios, none), lanes, &ratio[job]);
  }
}

int position_of_least(std::span<const double> values) {
  const JobLanes lanes;
  auto least = hn::Set(lanes, kCannotRun);
  auto here = hn::Iota(lanes, 0);
  auto position = here;
  for (std::size_t at = 0; at < values.size(); at += hn::Lanes(lanes)) {
    const auto next = hn::Load(lanes, &values[at]);
    position = hn::IfThenElse(hn::Lt(next, least), here, position);
    least = hn::Min(least, next);
    here = hn::Add(here, hn::Set(lanes, static_cast<int>(hn::Lanes(lanes))));
  }
  const auto is_least = hn::Eq(least, hn::MinOfLanes(lanes, least));
  return static_cast<int>(hn::GetLane(hn::MaxOfLanes(lanes, hn::IfThenElseZero(is_least, position))));
}

}  // namespace loadstone::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loadstone {

HWY_EXPORT(mask_long_pairs);
HWY_EXPORT(cheapest_columns);
HWY_EXPORT(ratios_of_columns);
HWY_EXPORT(position_of_least);

bool SmallTable::suits(const TimeTable& times) {
  constexpr std::size_t kMostCells = 16384;  // It then fits a core's own cache.
  return static_cast<std::size_t>(times.num_jobs()) * times.num_types() <= kMostCells;
}

SmallTable::SmallTable(const TimeTable& times)
    : stride_((static_cast<std::size_t>(times.num_jobs()) + 7) / 8 * 8),
      time_(stride_ * times.num_types(), kCannotRun),
      perturbed_(time_),
      storage_(time_.size() + (2 * stride_) + 8) {
  void* start = storage_.data();
  std::size_t bytes = storage_.size() * sizeof(double);
  allowed_ = {static_cast<double*>(std::align(64, 0, start, bytes)), time_.size()};
  by_job_ = {allowed_.data() + allowed_.size(), stride_};
  type_ = {by_job_.data() + stride_, stride_};
  for (int job = 0; job < times.num_jobs(); ++job) {
    const Row row = times.row(job);
    for (int at = 0; at < row.size; ++at) {
      const std::size_t cell = (row.type[at] * stride_) + job;
      time_[cell] = row.time[at];
      perturbed_[cell] = perturbed(row.time[at], job, row.type[at]);
    }
  }
}

Candidate SmallTable::cheapest(int job, std::span<const int> types, std::span<const double> weight) const {
  int best = types.front();
  double least = kCannotRun;
  for (const int type : types) {
    const double cost = allowed_[(type * stride_) + job] * weight[type];
    best = cost < least ? type : best;
    least = std::min(least, cost);
  }
  return {best, allowed_[(best * stride_) + job]};
}

void SmallTable::compare(std::span<const int> from, std::span<const int> to, std::span<const double> weight,
                         double least_ratio) {
  HWY_DYNAMIC_DISPATCH(ratios_of_columns)(allowed_.data(), from, to, weight.data(), least_ratio, by_job_, type_.data());
}

int SmallTable::next_by_ratio() {
  if (by_job_.empty()) return kNoJob;
  const int job = HWY_DYNAMIC_DISPATCH(position_of_least)(by_job_);
  return std::exchange(by_job_[job], kCannotRun) < kCannotRun ? job : kNoJob;
}

bool SmallTable::find_homes(const Residual& residual, const Basis& basis, std::span<Candidate> homes) {
  if (std::exchange(threshold_, residual.threshold) != residual.threshold)
    HWY_DYNAMIC_DISPATCH(mask_long_pairs)(time_.data(), perturbed_.data(), threshold_, allowed_);
  bool has_homeless = true;
  for (int tier = basis.num_tiers - 1; tier >= 0 && has_homeless; --tier) {
    tier_types_.clear();
    for (int type = 0; type < std::ssize(basis.tier); ++type) {
      if (basis.tier[type] == tier) tier_types_.push_back(type);
    }
    HWY_DYNAMIC_DISPATCH(cheapest_columns)(allowed_.data(), tier_types_, basis.weight.data(), by_job_, type_.data());
    has_homeless = false;
    const bool is_last = tier == basis.num_tiers - 1;
    for (int job = 0; job < std::ssize(homes); ++job) {
      if (!is_last && homes[job].time < kCannotRun) continue;
      homes[job] = {static_cast<int>(type_[job]), by_job_[job]};
      if (by_job_[job] == kCannotRun && residual.is_free(job)) has_homeless = true;
    }
  }
  return !has_homeless;
}

}  // namespace loadstone
#endif
