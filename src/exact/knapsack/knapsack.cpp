#include "exact/knapsack/knapsack.h"

#include <algorithm>
#include <memory>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "exact/knapsack/knapsack.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loadstone::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Profits = hn::CappedTag<std::int32_t, Knapsack::kBlock>;

/// Rows are aligned, and the block before each is very negative, so whole vectors can be used throughout. Unless
/// whole rows are wanted, each starts at the lowest size that the later items can reach from the capacity.
std::size_t fill_rows(std::int32_t* row, std::size_t stride, std::span<const Knapsack::Item> items, int capacity,
                      bool whole_rows) {
  const Profits lanes;
  const int width = static_cast<int>(hn::Lanes(lanes));
  const auto guard = [&] {
    for (int at = -Knapsack::kBlock; at < 0; at += width)
      hn::Store(hn::Set(lanes, Knapsack::kOverfull), lanes, row + at);
  };
  guard();
  for (int at = 0; at <= capacity; at += width) hn::Store(hn::Zero(lanes), lanes, row + at);
  std::int64_t later_sizes = whole_rows ? capacity : 0;
  for (const Knapsack::Item& item : items) later_sizes += item.size;
  std::size_t cells = 0;
  for (const Knapsack::Item& item : items) {
    const std::int32_t* before = row;
    row += stride;
    guard();
    later_sizes -= item.size;
    int at = static_cast<int>(std::max<std::int64_t>(0, capacity - later_sizes)) & -Knapsack::kBlock;
    cells += capacity + 1 - at;
    const int size = item.size;
    for (; at + width <= size; at += width) hn::Store(hn::Load(lanes, before + at), lanes, row + at);
    const auto gain = hn::Set(lanes, item.profit);
    for (; at <= capacity; at += width) {
      hn::Store(hn::Max(hn::Load(lanes, before + at), hn::Add(hn::LoadU(lanes, before + at - size), gain)), lanes,
                row + at);
    }
  }
  return cells;
}

/// Entry c of `rest` is the best profit from the later items when c is used up, and very negative past the
/// capacity. Joins it with the row of the earlier items, and then adds this item to it.
Knapsack::Alternatives join_and_add(const std::int32_t* earlier, std::int32_t* rest, int capacity, int size,
                                    std::int32_t profit) {
  const Profits lanes;
  const int width = static_cast<int>(hn::Lanes(lanes));
  const auto gain = hn::Set(lanes, profit);
  auto with = hn::Zero(lanes);
  auto without = hn::Zero(lanes);
  for (int at = 0; at <= capacity; at += width) {
    const auto in_range = hn::FirstN(lanes, static_cast<std::size_t>(capacity + 1 - at));
    const auto first = hn::IfThenElseZero(in_range, hn::LoadU(lanes, earlier + at));
    const auto skipped = hn::LoadU(lanes, rest + at);
    const auto taken = hn::Add(hn::LoadU(lanes, rest + at + size), gain);
    without = hn::Max(without, hn::Add(first, skipped));
    with = hn::Max(with, hn::Add(first, taken));
    hn::StoreU(hn::IfThenElse(in_range, hn::Max(skipped, taken), skipped), lanes, rest + at);
  }
  return {hn::GetLane(hn::MaxOfLanes(lanes, with)), hn::GetLane(hn::MaxOfLanes(lanes, without))};
}

}  // namespace loadstone::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loadstone {

HWY_EXPORT(fill_rows);
HWY_EXPORT(join_and_add);

void Knapsack::fill(std::span<const Item> items, int capacity, bool whole_rows) {
  stride_ = static_cast<std::size_t>((capacity / kBlock) + 2) * kBlock;
  const std::size_t needed = ((items.size() + 1) * stride_) + kBlock;
  if (table_.size() < needed + kBlock) table_.resize(needed + kBlock);
  void* start = table_.data();
  std::size_t bytes = table_.size() * sizeof(std::int32_t);
  first_row_ = static_cast<std::int32_t*>(
                   std::align(kBlock * sizeof(std::int32_t), needed * sizeof(std::int32_t), start, bytes)) +
               kBlock;
  cells_ = HWY_DYNAMIC_DISPATCH(fill_rows)(first_row_, stride_, items, capacity, whole_rows);
}

/// Settles the items whose profit is so far from what their size is worth that no best packing can differ from the
/// greedy one there (Dembo and Hammer, 1980). The rest are left in `core_`.
std::int32_t Knapsack::reduce(std::span<const Item> items, int& capacity, std::vector<int>& packed) {
  by_density_.clear();
  for (std::size_t at = 0; at < items.size(); ++at) {
    by_density_.emplace_back(static_cast<float>(items[at].size) / static_cast<float>(items[at].profit),
                             static_cast<int>(at));
  }
  std::ranges::sort(by_density_, {}, &std::pair<float, int>::first);
  std::int64_t greedy = 0;
  int left = capacity;
  const Item* critical = nullptr;
  for (const auto& [key, at] : by_density_) {
    if (items[at].size <= left) {
      left -= items[at].size;
      greedy += items[at].profit;
    } else if (critical == nullptr) {
      critical = &items[at];
    }
  }
  // Any worth per cell gives a valid bound. All terms are multiplied by the critical size, to stay whole.
  const std::int64_t worth = critical != nullptr ? critical->profit : 0;
  const std::int64_t cells = critical != nullptr ? critical->size : 1;
  const auto margin = [&](const Item& item) { return (item.profit * cells) - (item.size * worth); };
  std::int64_t slack = (worth * capacity) - (greedy * cells);
  for (const Item& item : items) slack += std::max<std::int64_t>(margin(item), 0);
  std::int32_t settled = 0;
  for (const Item& item : items) {
    if (margin(item) <= slack) continue;
    packed.push_back(item.label);
    capacity -= item.size;
    settled += item.profit;
  }
  core_.clear();
  for (const Item& item : items) {
    if (std::abs(margin(item)) <= slack && item.size <= capacity) core_.push_back(item);
  }
  return settled;
}

std::int32_t Knapsack::solve(std::span<const Item> items, int capacity, std::vector<int>& packed) {
  packed.clear();
  std::int32_t settled = 0;
  const std::size_t given = items.size();
  constexpr int kCapacityWorthReducing = 600;
  if (capacity > kCapacityWorthReducing) {
    settled = reduce(items, capacity, packed);
    items = core_;
  }
  fill(items, capacity, false);
  cells_ += 64 * given;
  int left = capacity;
  for (std::size_t k = items.size(); k > 0; --k) {
    if (row(k)[left] == row(k - 1)[left]) continue;
    packed.push_back(items[k - 1].label);
    left -= items[k - 1].size;
  }
  return settled + row(items.size())[capacity];
}

std::int32_t Knapsack::analyse(std::span<const Item> items, int capacity, std::vector<Alternatives>& alternatives) {
  fill(items, capacity, true);
  rest_.assign(2 * stride_, kOverfull);
  std::fill_n(rest_.begin(), capacity + 1, 0);
  alternatives.resize(items.size());
  for (std::size_t k = items.size(); k-- > 0;) {
    alternatives[k] =
        HWY_DYNAMIC_DISPATCH(join_and_add)(row(k), rest_.data(), capacity, items[k].size, items[k].profit);
  }
  cells_ *= 3;
  return row(items.size())[capacity];
}

}  // namespace loadstone
#endif
