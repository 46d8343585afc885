#include "rules/search/trade_kernel.h"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rules/search/trade_kernel.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loadstone::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

Trade scan_trades(const TradeSide& first, const TradeSide& second) {
  const hn::CappedTag<float, 16> lanes;
  const int width = static_cast<int>(hn::Lanes(lanes));
  const auto never = hn::Set(lanes, std::numeric_limits<float>::max());
  std::array<float, std::size_t{16} * kMostLots> costs;  // NOLINT(*-member-init)
  auto least = never;
  auto where = never;  // first lot x kMostLots + second lot.
  for (int at = 0; at < first.lots; at += width) {
    const auto lots = hn::Iota(lanes, static_cast<float>(at));
    const auto prices = hn::IfThenElse(hn::Lt(lots, hn::Set(lanes, static_cast<float>(first.lots))),
                                       hn::LoadU(lanes, &(*first.prices)[at]), never);
    for (int other = 0; other < second.lots; ++other)
      hn::StoreU(hn::Add(prices, hn::Set(lanes, (*second.prices)[other])), lanes, &costs[std::size_t{16} * other]);
    for (std::size_t dimension = 0; dimension < first.terms.size(); ++dimension) {
      const TradeTerm one = first.terms[dimension];
      const TradeTerm two = second.terms[dimension];
      const auto here = hn::Sub(hn::Set(lanes, one.excess), hn::LoadU(lanes, &(*one.leaving)[at]));
      const auto there = hn::Add(hn::Set(lanes, two.excess), hn::LoadU(lanes, &(*one.arriving)[at]));
      for (int other = 0; other < second.lots; ++other) {
        const auto over_here = hn::Add(here, hn::Set(lanes, (*two.arriving)[other]));
        const auto over_there = hn::Sub(there, hn::Set(lanes, (*two.leaving)[other]));
        const auto penalty_here =
            hn::Mul(hn::Set(lanes, one.weight), hn::Add(over_here, hn::Set(lanes, one.least_breach)));
        const auto penalty_there =
            hn::Mul(hn::Set(lanes, two.weight), hn::Add(over_there, hn::Set(lanes, two.least_breach)));
        const auto penalty = hn::Add(hn::IfThenElseZero(hn::Gt(over_here, hn::Zero(lanes)), penalty_here),
                                     hn::IfThenElseZero(hn::Gt(over_there, hn::Zero(lanes)), penalty_there));
        float* cost = &costs[std::size_t{16} * other];
        hn::StoreU(hn::Add(hn::LoadU(lanes, cost), penalty), lanes, cost);
      }
    }
    const auto rows = hn::Mul(lots, hn::Set(lanes, float{kMostLots}));
    for (int other = 0; other < second.lots; ++other) {
      const auto cost = hn::LoadU(lanes, &costs[std::size_t{16} * other]);
      where = hn::IfThenElse(hn::Lt(cost, least), hn::Add(rows, hn::Set(lanes, static_cast<float>(other))), where);
      least = hn::Min(least, cost);
    }
  }
  const auto best = hn::MinOfLanes(lanes, least);
  if (!(hn::GetLane(best) < std::numeric_limits<float>::max())) return {};
  const auto index =
      static_cast<int>(hn::GetLane(hn::MinOfLanes(lanes, hn::IfThenElse(hn::Eq(least, best), where, never))));
  return {index / kMostLots, index % kMostLots, hn::GetLane(best)};
}

}  // namespace loadstone::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loadstone {

HWY_EXPORT(scan_trades);

Trade best_trade(const TradeSide& first, const TradeSide& second) {
  return HWY_DYNAMIC_DISPATCH(scan_trades)(first, second);
}

}  // namespace loadstone
#endif
