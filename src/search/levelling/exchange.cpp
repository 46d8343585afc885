#include "search/levelling/exchange.h"

#include <algorithm>
#include <bit>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/levelling/exchange.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loadstone::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr int kSubsets = 1 << ExchangeSide::kJobs;
using SubsetLanes = hn::CappedTag<float, kSubsets>;

/// Entry s of row k is 1 if subset s has job k.
constexpr auto kMembership = [] {
  std::array<std::array<float, kSubsets>, ExchangeSide::kJobs> rows{};
  for (int job = 0; job < ExchangeSide::kJobs; ++job) {
    for (int subset = 0; subset < kSubsets; ++subset) rows[job][subset] = static_cast<float>((subset >> job) & 1);
  }
  return rows;
}();

HWY_INLINE hn::Vec<SubsetLanes> subset_sums(const std::array<float, ExchangeSide::kJobs>& times, int first_subset) {
  const SubsetLanes lanes;
  auto sums = hn::Zero(lanes);
  for (int job = 0; job < ExchangeSide::kJobs; ++job)
    sums = hn::Add(sums, hn::Mul(hn::LoadU(lanes, &kMembership[job][first_subset]), hn::Set(lanes, times[job])));
  return sums;
}

Exchange scan_exchanges(const ExchangeSide& first, const ExchangeSide& second, float limit) {
  const SubsetLanes lanes;
  const int width = static_cast<int>(hn::Lanes(lanes));
  std::array<float, kSubsets> leaving;                        // NOLINT(*-member-init)
  std::array<float, kSubsets> arriving;                       // NOLINT(*-member-init)
  std::array<float, std::size_t{kSubsets} * kSubsets> costs;  // NOLINT(*-member-init)
  for (int at = 0; at < kSubsets; at += width) {
    hn::StoreU(subset_sums(second.here, at), lanes, &leaving[at]);
    hn::StoreU(subset_sums(second.there, at), lanes, &arriving[at]);
  }
  const auto never = hn::Set(lanes, std::numeric_limits<float>::max());
  const int own_subsets = 1 << first.jobs;
  auto least = never;
  for (int at = 0; at < own_subsets; at += width) {
    const auto subsets = hn::Iota(lanes, static_cast<float>(at));
    const auto exists = hn::Lt(subsets, hn::Set(lanes, static_cast<float>(own_subsets)));
    const auto here = hn::Sub(hn::Set(lanes, first.excess), subset_sums(first.here, at));
    const auto there = hn::Add(hn::Set(lanes, second.excess), subset_sums(first.there, at));
    for (int given = 0; given < 1 << second.jobs; ++given) {
      const auto one = hn::Max(hn::Add(here, hn::Set(lanes, arriving[given])), hn::Zero(lanes));
      const auto other = hn::Max(hn::Sub(there, hn::Set(lanes, leaving[given])), hn::Zero(lanes));
      auto cost = hn::Add(hn::Mul(hn::Set(lanes, first.weight), hn::Mul(one, one)),
                          hn::Mul(hn::Set(lanes, second.weight), hn::Mul(other, other)));
      cost = hn::IfThenElse(given > 0 ? exists : hn::And(exists, hn::Gt(subsets, hn::Zero(lanes))), cost, never);
      hn::StoreU(cost, lanes, &costs[(given * kSubsets) + at]);
      least = hn::Min(least, cost);
    }
  }
  const float best = hn::GetLane(hn::MinOfLanes(lanes, least));
  for (int given = 0; given < 1 << second.jobs && best < limit; ++given) {
    for (int at = 0; at < own_subsets; at += width) {
      const auto lane =
          hn::FindFirstTrue(lanes, hn::Eq(hn::LoadU(lanes, &costs[(given * kSubsets) + at]), hn::Set(lanes, best)));
      if (lane >= 0) return {static_cast<unsigned>(at + lane), static_cast<unsigned>(given), best};
    }
  }
  return {};
}

}  // namespace loadstone::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loadstone {

HWY_EXPORT(scan_exchanges);

Exchange best_exchange(const ExchangeSide& first, const ExchangeSide& second, float limit) {
  return HWY_DYNAMIC_DISPATCH(scan_exchanges)(first, second, limit);
}

}  // namespace loadstone
#endif
