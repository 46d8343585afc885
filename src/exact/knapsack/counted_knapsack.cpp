#include "exact/knapsack/counted_knapsack.h"

#include <algorithm>
#include <cmath>

#include "problem/tolerances.h"

namespace loadstone {
namespace {

// Steps of the search for the best worth of a unit of excess. More leave a smaller table.
constexpr int kRateBisections = 12;
// A larger table is cut down to the items nearest the margin. It then gives a good set, but the bound is the LP's.
constexpr double kMostCoreCells = 100000;

}  // namespace

/// Brings the best items at this worth of a unit of excess to the front, and returns their excess.
std::int64_t CountedKnapsack::rank_at(double rate, int count) {
  for (Ranked& ranked : ranked_) ranked.value = ranked.item.profit - (rate * ranked.item.size);
  // With the label, the order is the same in every standard library.
  std::ranges::nth_element(ranked_, ranked_.begin() + count, std::greater{},
                           [](const Ranked& ranked) { return std::pair(ranked.value, ranked.item.label); });
  work_ += 8 * ranked_.size();
  std::int64_t excess = 0;
  for (const Ranked& ranked : std::span(ranked_).first(count)) excess += ranked.item.size;
  return excess;
}

std::int32_t CountedKnapsack::take_most_valuable(std::span<const Knapsack::Item> items, int count) {
  ranked_.clear();
  for (const Knapsack::Item& item : items) ranked_.push_back({0, item});
  rank_at(0, count);
  std::int32_t profit = 0;
  for (const Ranked& ranked : std::span(ranked_).first(count)) profit += ranked.item.profit;
  return profit;
}

/// Adds so much to each size in the core that the count has the table's high digit. Returns the capacity.
int CountedKnapsack::lay_out(Capacity shape) {
  for (Knapsack::Item& item : core_) item.size += shape.spare + 1;
  return shape.spare + (shape.count * (shape.spare + 1));
}

/// The best set of the full count. Any worth of a place and of a unit of excess gives a bound, and an item far from
/// that worth is settled without the table.
std::int32_t CountedKnapsack::solve_full(std::span<const Knapsack::Item> items, Capacity shape,
                                         std::vector<int>& packed) {
  ranked_.clear();
  double high = 1;
  for (const Knapsack::Item& item : items) {
    if (item.size <= shape.spare) ranked_.push_back({0, item});
    high = std::max<double>(high, item.profit);
  }
  double low = high * kNegligible;
  for (int step = 0; step < kRateBisections; ++step) {
    const double rate = std::sqrt(low * high);
    (rank_at(rate, shape.count) <= shape.spare ? high : low) = rate;
  }
  const bool fits = rank_at(high, shape.count) <= shape.spare;
  const auto taken = std::span(ranked_).first(shape.count);
  const double place = std::ranges::min(taken, {}, &Ranked::value).value;
  double slack = fits ? (high * shape.spare) + 0.5 : 1e30;
  for (const Ranked& ranked : taken) slack -= high * ranked.item.size;

  double most = slack;
  for (const Ranked& ranked : taken) most += ranked.item.profit;

  // Items from `first` to `last` go to the table, and those before are taken.
  const auto boundary = ranked_.begin() + shape.count;
  auto first =
      std::partition(ranked_.begin(), boundary, [&](const Ranked& ranked) { return ranked.value - place > slack; });
  auto last =
      std::partition(boundary, ranked_.end(), [&](const Ranked& ranked) { return place - ranked.value <= slack; });
  std::ranges::sort(first, last, std::greater{},
                    [](const Ranked& ranked) { return std::pair(ranked.value, ranked.item.label); });
  double spare = shape.spare;
  for (auto at = ranked_.begin(); at != first; ++at) spare -= at->item.size;
  bool is_exact = true;
  while (fits && static_cast<double>((last - first) * (boundary - first + 1)) * (spare + 1) > kMostCoreCells) {
    is_exact = false;
    if (boundary - first > last - boundary) {
      spare -= (first++)->item.size;
    } else {
      --last;
    }
  }
  std::int32_t settled = 0;
  core_.clear();
  for (auto at = ranked_.begin(); at != last; ++at) {
    const Knapsack::Item& item = at->item;
    if (at < first) {
      packed.push_back(item.label);
      settled += item.profit;
      shape.spare -= item.size;
      --shape.count;
    } else {
      core_.push_back(item);
    }
  }
  std::erase_if(core_, [&](const Knapsack::Item& item) { return item.size > shape.spare; });
  const int capacity = lay_out(shape);
  settled += table_.solve(core_, capacity, labels_);
  work_ += table_.cells() / 8;
  packed.insert(packed.end(), labels_.begin(), labels_.end());
  return is_exact ? settled : static_cast<std::int32_t>(std::min(most, 1e9));
}

std::int32_t CountedKnapsack::solve(std::span<const Knapsack::Item> items, Capacity shape, std::vector<int>& packed) {
  packed.clear();
  const std::int32_t full = shape.is_tight ? solve_full(items, shape, packed) : 0;
  if (shape.is_tight && !shape.allows_fewer) return full;
  const int count = shape.count - (shape.is_tight ? 1 : 0);
  const std::int32_t loose = take_most_valuable(items, count);
  if (loose <= full) return full;
  packed.clear();
  for (const Ranked& ranked : std::span(ranked_).first(count)) packed.push_back(ranked.item.label);
  return loose;
}

std::int32_t CountedKnapsack::analyse(std::span<const Knapsack::Item> items, Capacity shape,
                                      std::vector<Knapsack::Alternatives>& alternatives) {
  std::int32_t full = 0;
  core_.clear();
  if (shape.is_tight) {
    for (int at = 0; at < std::ssize(items); ++at) {
      if (items[at].size <= shape.spare) core_.push_back({items[at].size, items[at].profit, at});
    }
    const int capacity = lay_out(shape);
    full = table_.analyse(core_, capacity, of_core_);
    work_ += table_.cells() / 8;
  }
  alternatives.assign(items.size(), {Knapsack::kOverfull, full});
  for (std::size_t at = 0; at < core_.size(); ++at) alternatives[core_[at].label] = of_core_[at];
  const int count = shape.count - (shape.is_tight ? 1 : 0);
  if (count == 0 || (shape.is_tight && !shape.allows_fewer)) return full;

  const std::int32_t loose = take_most_valuable(items, count);
  const std::int32_t last_in = std::ranges::min(std::span(ranked_).first(count), {}, &Ranked::value).item.profit;
  const std::int32_t first_out = count < std::ssize(items) ? ranked_[count].item.profit : 0;
  for (std::size_t at = 0; at < items.size(); ++at) {
    auto& [with, without] = alternatives[at];
    with = std::max(with, loose - std::max(last_in - items[at].profit, 0));
    without = std::max(without, loose - std::max(items[at].profit - first_out, 0));
  }
  return std::max(full, loose);
}

}  // namespace loadstone
