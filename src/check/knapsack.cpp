// Bounds a knapsack and shrinks it, then hands what is left to the searches.
#include "check/knapsack.h"

#include <functional>
#include <utility>

#include "check/knapsack_search.h"

namespace loadstone::checker {
namespace {

void drop_oversize(KnapsackProblem& knapsack) {
  std::erase_if(knapsack.items, [&](const Item& item) { return item.weight > knapsack.capacity; });
}

/// A greedy fill from below, and Dantzig's fractional fill from above.
void bound_by_filling(const KnapsackProblem& knapsack, Goal& goal) {
  const auto [end, sum] = prefix_of(knapsack);
  Wide room = knapsack.capacity - sum.weight;
  Price price = knapsack.base + sum.price;
  const Price fractional =
      price + (end < knapsack.items.size()
                   ? static_cast<Price>(room * knapsack.items[end].price / knapsack.items[end].weight)
                   : 0);
  for (std::size_t at = end; at < knapsack.items.size(); ++at) {
    if (knapsack.items[at].weight > room) continue;
    room -= knapsack.items[at].weight;
    price += knapsack.items[at].price;
  }
  goal.reach(price);
  goal.cap(fractional);
}

/// Drops an item if it does not fit beside all those that are as light and as dear: one of them can take its place.
void drop_dominated(KnapsackProblem& knapsack) {
  std::vector<Item>& items = knapsack.items;
  std::vector<std::size_t> order(items.size());
  std::vector<Price> prices(items.size());
  for (std::size_t at = 0; at < items.size(); ++at) {
    order[at] = at;
    prices[at] = items[at].price;
  }
  std::ranges::sort(prices, std::greater{});
  std::ranges::sort(order, {}, [&](std::size_t at) { return std::pair(items[at].weight, -items[at].price); });
  std::vector<Wide> kept_weight(items.size() + 1);  // A Fenwick tree over the prices, dearest first.
  for (const std::size_t at : order) {
    Item& item = items[at];
    const std::size_t rank = std::ranges::lower_bound(prices, item.price, std::greater{}) - prices.begin() + 1;
    Wide together = item.weight;
    for (std::size_t node = rank; node > 0; node &= node - 1) together += kept_weight[node];
    if (together > knapsack.capacity) {
      item.price = 0;
      continue;
    }
    for (std::size_t node = rank; node < kept_weight.size(); node += node & -node) kept_weight[node] += item.weight;
  }
  std::erase_if(items, [](const Item& item) { return item.price == 0; });
}

/// Takes or drops each item on which a set must agree with the fractional fill to pass the bar (Dembo and Hammer).
void fix_clear_items(KnapsackProblem& knapsack, const Goal& goal) {
  const auto [end, sum] = prefix_of(knapsack);
  if (end == knapsack.items.size()) return;
  const Item split = knapsack.items[end];
  const Wide margin =
      ((knapsack.base + sum.price - goal.bar() - 1) * split.weight) + ((knapsack.capacity - sum.weight) * split.price);
  std::vector<Item> open;
  for (const Item& item : knapsack.items) {
    const Wide excess = (item.price * split.weight) - (split.price * item.weight);
    if (excess > 0 && excess > margin) {
      knapsack.base += item.price;
      knapsack.capacity -= item.weight;
    } else if (-excess <= margin) {
      open.push_back(item);
    }
  }
  knapsack.items = std::move(open);
  drop_oversize(knapsack);
}

void divide_by_common_step(KnapsackProblem& knapsack) {
  Wide step = 0;
  for (const Item& item : knapsack.items) {
    step = common_divisor(step, item.weight);
    if (step == 1) return;
  }
  if (step == 0) return;
  for (Item& item : knapsack.items) item.weight /= step;
  knapsack.capacity /= step;
}

/// Returns whether a search is still needed. If so, every weight is above 0 and not all items fit.
bool shrink(KnapsackProblem& knapsack, Goal& goal) {
  if (goal.is_met()) return false;
  fix_clear_items(knapsack, goal);
  drop_dominated(knapsack);
  divide_by_common_step(knapsack);
  bound_by_filling(knapsack, goal);
  return !goal.is_met();
}

}  // namespace

Prefix prefix_of(const KnapsackProblem& knapsack) {
  Prefix prefix;
  for (const Item& item : knapsack.items) {
    if (prefix.sum.weight + item.weight > knapsack.capacity) break;
    prefix = {prefix.end + 1, {prefix.sum.weight + item.weight, prefix.sum.price + item.price}};
  }
  return prefix;
}

void narrow(KnapsackProblem knapsack, Range& range, Price tolerance, Work& work) {
  Goal goal(range, tolerance);
  for (const Item& item : knapsack.items) knapsack.base += item.weight == 0 ? item.price : 0;
  std::erase_if(knapsack.items, [](const Item& item) { return item.weight == 0; });
  drop_oversize(knapsack);
  bound_by_filling(knapsack, goal);
  for (const auto search : {search_core, search_table, search_tree}) {
    if (work.left <= 0 || !shrink(knapsack, goal)) return;
    // The table is sure to finish if it starts, so it may have all that is left.
    const std::int64_t share = search == search_core ? work.left / 4 : work.left;
    Work part{share};
    search(knapsack, goal, part);
    work.spend(share - part.left);
  }
}

}  // namespace loadstone::checker
