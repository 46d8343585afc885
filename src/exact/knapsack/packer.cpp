#include "exact/knapsack/packer.h"

#include <algorithm>
#include <bit>

namespace loadstone {
namespace {

// A finer table is dearer, and leaves the search less to do. It has up to this many cells for each item.
constexpr std::size_t kCellsPerItem = 16;
constexpr std::size_t kMostTableCells = 8192;
constexpr std::size_t kMostTableEntries = 8'000'000;
// With fewer items, the table is cheaper than sorting them.
constexpr std::size_t kFewestItemsToSettle = 40;

// The search is recursive, and gives up on sets so large that they could fill the stack.
constexpr std::size_t kDeepestSearch = 1000;

}  // namespace

void Packer::prepare(std::int64_t room, bool for_best_only) {
  room_ = room;
  settled_.clear();
  settled_profit_ = 0;
  std::erase_if(items, [&](const Item& item) { return item.size > room; });
  if (for_best_only && items.size() >= kFewestItemsToSettle) settle_clear_items();
  const std::size_t cells =
      std::min({kCellsPerItem * (items.size() + 2), kMostTableCells, 16 + (kMostTableEntries / (items.size() + 1))});
  shift_ = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(room_) / cells));
  coarse_.clear();
  for (const Item& item : items) coarse_.push_back({static_cast<int>(item.size >> shift_), item.profit});
  table_.tabulate(coarse_, static_cast<int>(room_ >> shift_));
  work_ += 32 + (8 * items.size()) + (table_.cells() / 12);
}

/// No best set differs from the greedy one in an item whose profit is far from what its size is worth (Dembo and
/// Hammer, 1980). Any worth of a tick gives a valid test, and a margin covers its rounding.
void Packer::settle_clear_items() {
  by_density_.clear();
  for (std::size_t at = 0; at < items.size(); ++at)
    by_density_.emplace_back(static_cast<float>(items[at].size) / (static_cast<float>(items[at].profit) + 0.5F),
                             static_cast<int>(at));
  std::ranges::make_heap(by_density_, std::greater{});
  work_ += 12 * items.size();
  std::int64_t left = room_;
  double greedy = 0;
  double worth = 0;
  // A few items past the first that does not fit may still fill the rest.
  for (int misses = 0; !by_density_.empty() && misses < 16; by_density_.pop_back()) {
    std::ranges::pop_heap(by_density_, std::greater{});
    const Item& item = items[by_density_.back().second];
    if (item.size <= left) {
      left -= item.size;
      greedy += item.profit;
    } else if (misses++ == 0) {
      worth = item.profit / static_cast<double>(item.size);
    }
  }
  const auto margin = [&](const Item& item) { return item.profit - (worth * static_cast<double>(item.size)); };
  double slack = (worth * static_cast<double>(room_)) - greedy + 0.5;
  for (const Item& item : items) slack += std::max(margin(item), 0.0);
  for (const Item& item : items) {
    if (margin(item) <= slack) continue;
    settled_.push_back(item.label);
    settled_profit_ += item.profit;
    room_ -= item.size;
  }
  std::erase_if(items, [&](const Item& item) { return std::abs(margin(item)) > slack || item.size > room_; });
}

/// Adds to the found set, each time the item for which the table promises the most.
void Packer::follow_table(std::size_t count, std::int64_t room) {
  while (true) {
    std::int64_t most = -1;
    std::size_t chosen = 0;
    std::size_t at = count;
    for (; at > 0 && profit_bound(at, room) > most; --at) {
      const Item& item = items[at - 1];
      if (item.size > room) continue;
      if (const std::int64_t promise = item.profit + profit_bound(at - 1, room - item.size); promise > most) {
        most = promise;
        chosen = at - 1;
      }
    }
    work_ += 2 * (count - at);
    if (most < 0) return;
    best_.push_back(items[chosen].label);
    found_ += items[chosen].profit;
    room -= items[chosen].size;
    count = chosen;
  }
}

void Packer::complete_from(std::size_t last) {
  best_ = settled_;
  best_.push_back(items[last].label);
  found_ = settled_profit_ + items[last].profit;
  follow_table(last, room_ - items[last].size);
}

std::int64_t Packer::maximise(std::int64_t steps) {
  best_ = settled_;
  found_ = settled_profit_;
  follow_table(items.size(), room_);
  const std::int64_t most = settled_profit_ + profit_bound(items.size(), room_);
  if (found_ == most) return most;
  path_ = settled_;
  wanted_ = found_ + 1;
  steps_left_ = steps;
  visit_ = nullptr;
  const bool is_exact = descend(items.size(), room_, settled_profit_);
  work_ += 2 * (steps - steps_left_);
  return is_exact ? found_ : most;
}

bool Packer::enumerate(std::int64_t least_profit, std::int64_t steps, const SetVisitor& visit) {
  path_ = settled_;
  wanted_ = least_profit;
  steps_left_ = steps;
  visit_ = &visit;
  const bool is_complete = descend(items.size(), room_, settled_profit_);
  work_ += 2 * (steps - steps_left_);
  return is_complete;
}

bool Packer::descend(std::size_t count, std::int64_t room, std::int64_t profit) {
  if (profit >= wanted_) {
    if (visit_ != nullptr) {
      if (!(*visit_)(path_, profit, room)) return false;
    } else {
      best_ = path_;
      found_ = profit;
      wanted_ = profit + 1;
    }
  }
  for (std::size_t at = count; at > 0 && profit + profit_bound(at, room) >= wanted_; --at) {
    const Item& item = items[at - 1];
    if (--steps_left_ < 0 || path_.size() > settled_.size() + kDeepestSearch) return false;
    if (item.size > room || (at < count && items[at].label == item.label)) continue;
    if (profit + item.profit + profit_bound(at - 1, room - item.size) < wanted_) continue;
    path_.push_back(item.label);
    if (!descend(at - 1, room - item.size, profit + item.profit)) return false;
    path_.pop_back();
  }
  return true;
}

}  // namespace loadstone
