#include "check/knapsack_search.h"

#include <functional>
#include <span>
#include <utility>

namespace loadstone::checker {
namespace {

// These keep the memory to a few hundred megabytes, and the recursion to a small stack.
constexpr std::size_t kMostListedSets = std::size_t{1} << 20U;
constexpr std::int64_t kMostCheckedCells = std::int64_t{1} << 25U;
constexpr std::size_t kMostTreeItems = 8192;
constexpr std::int64_t kWorkOfASet = 16;
constexpr std::int64_t kWorkOfANode = 32;

/// Sets by rising weight and rising price.
using Front = std::vector<Item>;

/// The undominated ones of these sets with and without a change, as far as `keeps` wants them.
template <typename Keeps>
void branch_front(const Front& sets, const Item& change, Front& merged, const Keeps& keeps) {
  merged.clear();
  Price dearest = -1;
  const auto offer = [&](const Item& set) {
    if (set.price <= dearest) return;
    dearest = set.price;
    if (!keeps(set)) return;
    if (!merged.empty() && merged.back().weight == set.weight) merged.pop_back();
    merged.push_back(set);
  };
  std::size_t plain = 0;
  for (const Item& set : sets) {
    const Item changed{set.weight + change.weight, set.price + change.price};
    for (; plain < sets.size() && sets[plain].weight <= changed.weight; ++plain) offer(sets[plain]);
    offer(changed);
  }
  for (; plain < sets.size(); ++plain) offer(sets[plain]);
}

std::vector<Item> heaviest_first(std::vector<Item> items) {
  std::ranges::sort(items, std::greater{}, [](const Item& item) { return std::pair(item.weight, item.price); });
  return items;
}

/// Equal items in bundles of 1, 2, 4 and so on, from which any number of them can be made.
std::vector<Item> bundled(const std::vector<Item>& sorted) {
  std::vector<Item> bundles;
  for (std::size_t at = 0; at < sorted.size();) {
    const Item item = sorted[at];
    Price count = 0;
    for (; at < sorted.size() && sorted[at] == item; ++at) ++count;
    for (Price size = 1; count > 0; size *= 2) {
      const Price taken = std::min(size, count);
      bundles.push_back({item.weight * taken, item.price * taken});
      count -= taken;
    }
  }
  return bundles;
}

class TreeSearch {
 public:
  TreeSearch(const KnapsackProblem& knapsack, Goal& goal, Work& work)
      : knapsack_(knapsack), goal_(goal), work_(work), items_(heaviest_first(knapsack.items)), heavy_(items_.size()) {
    split_ = knapsack.items[prefix_of(knapsack).end];
    excess_from_.resize(items_.size() + 1);
    for (std::size_t at = items_.size(); at-- > 0;) {
      const Wide excess = (items_[at].price * split_.weight) - (split_.price * items_[at].weight);
      excess_from_[at] = excess_from_[at + 1] + std::max<Wide>(excess, 0);
    }
  }

  void run() {
    list_light_sets();
    fill_table();
    goal_.cap(knapsack_.base + table_[cells_ - 1]);
    if (descend(0, knapsack_.capacity, knapsack_.base)) goal_.cap(0);
  }

 private:
  void list_light_sets() {
    const std::int64_t reserve = work_.left - (work_.left / 4);
    for (Front merged; heavy_ > 0 && light_.size() <= kMostListedSets && work_.left > reserve; light_.swap(merged)) {
      branch_front(light_, items_[--heavy_], merged, [&](const Item& set) { return set.weight <= knapsack_.capacity; });
      work_.spend(kWorkOfASet * std::ssize(light_));
    }
  }

  [[nodiscard]] Price best_light(Wide room) const {
    return std::prev(std::ranges::upper_bound(light_, room, {}, &Item::weight))->price;
  }

  /// Row i, cell c: no set of the items from i on that is lighter than c + 1 steps is dearer.
  void fill_table() {
    const auto rows = static_cast<std::int64_t>(heavy_) + 1;
    const std::int64_t width =
        heavy_ == 0 ? 1 : std::clamp<std::int64_t>(work_.left / 16, rows, kMostCheckedCells) / rows;
    step_ = (knapsack_.capacity / width) + 1;
    cells_ = static_cast<std::size_t>(knapsack_.capacity / step_) + 1;
    table_.resize(cells_ * rows);
    work_.spend(4 * std::ssize(table_));
    for (std::size_t cell = 0; cell < cells_; ++cell)
      table_[(heavy_ * cells_) + cell] = best_light((step_ * (cell + 1)) - 1);
    for (std::size_t at = heavy_; at-- > 0;) {
      Price* row = &table_[at * cells_];
      const Price* next = row + cells_;
      const auto steps = static_cast<std::size_t>(items_[at].weight / step_);
      std::copy_n(next, steps, row);
      for (std::size_t cell = steps; cell < cells_; ++cell)
        row[cell] = std::max(next[cell], next[cell - steps] + items_[at].price);
    }
  }

  /// Tries each heavy item from `from` on as the next one taken, and then none. False if the work ran out.
  bool descend(std::size_t from, Wide room, Price price) {
    const auto cell = static_cast<std::size_t>(room / step_);
    const auto is_hopeless = [&](std::size_t at) {
      return price + table_[(at * cells_) + cell] <= goal_.bar() ||
             ((price - goal_.bar() - 1) * split_.weight) + (room * split_.price) + excess_from_[at] < 0;
    };
    if (is_hopeless(from)) return true;
    work_.spend(4 * kWorkOfANode);
    const auto rest = std::span(items_).subspan(from, heavy_ - from);
    const std::size_t first =
        from +
        (std::ranges::partition_point(rest, [&](const Item& item) { return item.weight > room; }) - rest.begin());
    for (std::size_t at = first; at < heavy_; ++at) {
      if (is_hopeless(at)) return true;
      if (!work_.spend(kWorkOfANode)) return false;
      if (at > first && items_[at] == items_[at - 1]) continue;
      if (!descend(at + 1, room - items_[at].weight, price + items_[at].price)) return false;
    }
    if (!is_hopeless(heavy_)) goal_.reach(price + best_light(room));
    return true;
  }

  const KnapsackProblem& knapsack_;
  Goal& goal_;
  Work& work_;
  std::vector<Item> items_;
  std::size_t heavy_;  // The items from here on are in light_.
  Front light_{Item{}};
  Item split_;
  std::vector<Wide> excess_from_;  // Price beyond the split item's rate, times its weight.
  Wide step_ = 1;
  std::size_t cells_ = 1;
  std::vector<Price> table_;
};

}  // namespace

void search_core(const KnapsackProblem& knapsack, Goal& goal, Work& work) {
  const std::vector<Item>& items = knapsack.items;
  const Prefix prefix = prefix_of(knapsack);
  // Every set has the items before `first`, and none from `last` on.
  std::size_t first = prefix.end;
  std::size_t last = prefix.end;
  // Room is worth at most the rate of the next item to add; an overload costs at least that of the next to remove.
  const auto rate_for = [&](const Item& set) {
    if (set.weight > knapsack.capacity) return items[first - 1];
    return last < items.size() ? items[last] : Item{1, 0};
  };
  const auto is_promising = [&](const Item& set) {
    if (set.weight <= knapsack.capacity) goal.reach(set.price);
    if (set.weight > knapsack.capacity && first == 0) return false;
    const Item rate = rate_for(set);
    return ((set.price - goal.bar() - 1) * rate.weight) + ((knapsack.capacity - set.weight) * rate.price) >= 0;
  };
  Front sets{{prefix.sum.weight, knapsack.base + prefix.sum.price}};
  for (Front merged; !sets.empty() && (first > 0 || last < items.size()); sets.swap(merged)) {
    if (goal.is_met()) return;
    if (sets.size() > kMostListedSets || !work.spend(kWorkOfASet * std::ssize(sets))) break;
    const bool adds = last < items.size() && (first == 0 || last - prefix.end <= prefix.end - first);
    const Item& item = adds ? items[last++] : items[--first];
    branch_front(sets, adds ? item : Item{-item.weight, -item.price}, merged, is_promising);
  }
  Wide most = 0;
  for (const Item& set : sets) {
    const Item rate = rate_for(set);
    most = std::max(most, ((set.price * rate.weight) + ((knapsack.capacity - set.weight) * rate.price)) / rate.weight);
  }
  goal.cap(static_cast<Price>(most));
}

void search_table(const KnapsackProblem& knapsack, Goal& goal, Work& work) {
  if (knapsack.capacity >= kMostCheckedCells) return;
  const auto capacity = static_cast<std::int64_t>(knapsack.capacity);
  std::vector<Item> items = bundled(heaviest_first(knapsack.items));
  std::erase_if(items, [&](const Item& item) { return item.weight > capacity; });
  std::int64_t cost = capacity;
  for (const Item& item : items) cost += capacity + 1 - static_cast<std::int64_t>(item.weight);
  if (cost > work.left) return;
  work.spend(cost);
  std::vector<Price> table(capacity + 1);
  Price* best = table.data();
  for (const Item& item : items) {
    const auto weight = static_cast<std::int64_t>(item.weight);
    const Price price = item.price;
    for (std::int64_t cell = capacity; cell >= weight; --cell)
      best[cell] = std::max(best[cell], best[cell - weight] + price);
  }
  goal.reach(knapsack.base + table.back());
  goal.cap(0);
}

void search_tree(const KnapsackProblem& knapsack, Goal& goal, Work& work) {
  if (knapsack.items.size() <= kMostTreeItems) TreeSearch(knapsack, goal, work).run();
}

}  // namespace loadstone::checker
