#include "exact/scaling/odds_rows.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <ranges>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "exact/scaling/odds_rows.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loadstone::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Vectors may run past the room, into a row's padding. Each place in a block of eight has its own sum, so that every
/// vector width rounds alike.
void fill_odds_rows(std::span<OddsItem> items, int room, double* rows) {
  const hn::CappedTag<double, 4> lanes;
  const int width = static_cast<int>(hn::Lanes(lanes));
  const int stride = odds_stride(room);
  double* row = rows;
  std::fill_n(row, stride, 1.0);
  for (const OddsItem& item : items) {
    const double* before = row;
    row += stride;
    const int size = item.size;
    const auto odds = hn::Set(lanes, item.odds);
    for (int at = 0; at < size; at += width) hn::StoreU(hn::LoadU(lanes, before + at), lanes, row + at);
    for (int at = size; at <= room; at += width) {
      const auto with = hn::Mul(odds, hn::LoadU(lanes, before + at - size));
      hn::StoreU(hn::Add(hn::LoadU(lanes, before + at), with), lanes, row + at);
    }
  }
  const double all = row[room];
  // Entry c holds the odds of the sets of later items that leave exactly c.
  double* later = row + stride;
  std::fill_n(later, stride, 0.0);
  later[room] = 1;
  for (auto& item : items | std::views::reverse) {
    row -= stride;
    const int size = item.size;
    const auto odds = hn::Set(lanes, item.odds);
    std::array<double, 8> sums{};
    if (width == 4) {
      auto low = hn::Zero(lanes);
      auto high = hn::Zero(lanes);
      for (int at = 0; at <= room - size; at += 8) {
        const auto first = hn::LoadU(lanes, later + at + size);
        const auto second = hn::LoadU(lanes, later + at + size + 4);
        low = hn::Add(low, hn::Mul(first, hn::LoadU(lanes, row + at)));
        high = hn::Add(high, hn::Mul(second, hn::LoadU(lanes, row + at + 4)));
        hn::StoreU(hn::Add(hn::LoadU(lanes, later + at), hn::Mul(odds, first)), lanes, later + at);
        hn::StoreU(hn::Add(hn::LoadU(lanes, later + at + 4), hn::Mul(odds, second)), lanes, later + at + 4);
      }
      hn::StoreU(low, lanes, sums.data());
      hn::StoreU(high, lanes, sums.data() + 4);
    } else {
      for (int at = 0; at <= room - size; ++at) {
        sums[at % 8] += later[at + size] * row[at];
        later[at] += item.odds * later[at + size];
      }
    }
    item.chance = std::accumulate(sums.begin(), sums.end(), 0.0) / all * item.odds;
  }
}

}  // namespace loadstone::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loadstone {

HWY_EXPORT(fill_odds_rows);

void weigh_items(std::span<OddsItem> items, int room, double* rows) {
  // A row's padding is multiplied by 0, so it must be finite.
  const int stride = odds_stride(room);
  for (std::size_t row = 1; row <= items.size(); ++row) std::fill_n(rows + (row * stride) + room + 1, 8, 0.0);
  HWY_DYNAMIC_DISPATCH(fill_odds_rows)(items, room, rows);
}

}  // namespace loadstone
#endif
