#include "search/pool/ejections.h"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/pool/ejections.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loadstone::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

Opening scan_openings(const Ejections* by_machine, std::span<const Bid> bids) {
  const hn::CappedTag<float, Ejections::kWays> lanes;
  const int width = static_cast<int>(hn::Lanes(lanes));
  Opening best{.cost = std::numeric_limits<float>::max()};
  for (const Bid& bid : bids) {
    const Ejections& ways = by_machine[bid.machine];
    const auto need = hn::Set(lanes, bid.need);
    const auto limit = hn::Set(lanes, best.cost - bid.waste);
    const auto is_better = [&](int at) HWY_ATTR {
      return hn::And(hn::Le(need, hn::Load(lanes, &ways.room[at])), hn::Lt(hn::Load(lanes, &ways.value[at]), limit));
    };
    auto any = is_better(0);
    for (int at = width; at < Ejections::kWays; at += width) any = hn::Or(any, is_better(at));
    if (HWY_LIKELY(hn::AllFalse(lanes, any))) continue;
    for (int way = 0; way < Ejections::kWays; ++way) {
      const float cost = ways.value[way] + bid.waste;
      if (bid.need <= ways.room[way] && cost < best.cost) best = {static_cast<int>(&bid - bids.data()), way, cost};
    }
  }
  return best;
}

}  // namespace loadstone::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loadstone {

HWY_EXPORT(scan_openings);

Opening cheapest_opening(const Ejections* by_machine, std::span<const Bid> bids) {
  return HWY_DYNAMIC_DISPATCH(scan_openings)(by_machine, bids);
}

}  // namespace loadstone
#endif
