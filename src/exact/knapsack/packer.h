#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "exact/knapsack/knapsack.h"

namespace loadstone {

/// The knapsack problem on exact sizes of any magnitude, at a cost that does not depend on their unit. A table over
/// sizes rounded down to a few hundred cells bounds what the remaining items can add, and guides a depth-first search.
class Packer {
 public:
  /// All profits together must stay below this.
  static constexpr double kMostProfit = 1e9;

  struct Item {
    std::int64_t size = 0;
    std::int32_t profit = 0;
    int label = 0;  // Neighbours with the same label are interchangeable.
  };
  /// Gets a set's labels, profit and idle room. Returns whether to go on.
  using SetVisitor = std::function<bool(std::span<const int>, std::int64_t, std::int64_t)>;

  /// Fill this, then call prepare(). Large items are best last.
  std::vector<Item> items;

  /// Drops the items that do not fit. With `for_best_only`, also settles those that any best set takes or leaves.
  void prepare(std::int64_t room, bool for_best_only = false);

  /// Looks for the best set, in at most `steps`. Returns an upper bound on the best profit, which is found() unless
  /// the steps ran out.
  std::int64_t maximise(std::int64_t steps);
  /// The most that a set can be worth whose last item is this one.
  [[nodiscard]] std::int64_t promise_from(std::size_t last) const {
    return items[last].profit + profit_bound(last, room_ - items[last].size);
  }
  /// Finds a good set whose last item is this one.
  void complete_from(std::size_t last);
  [[nodiscard]] std::int64_t found() const { return found_; }
  [[nodiscard]] const std::vector<int>& labels() const { return best_; }

  /// Visits every set with at least this profit. Returns false if it was stopped, or the steps ran out.
  bool enumerate(std::int64_t least_profit, std::int64_t steps, const SetVisitor& visit);

  /// Work since the last call.
  std::uint64_t take_work() { return std::exchange(work_, 0); }

 private:
  void settle_clear_items();
  void follow_table(std::size_t count, std::int64_t room);
  bool descend(std::size_t count, std::int64_t room, std::int64_t profit);
  [[nodiscard]] std::int64_t profit_bound(std::size_t count, std::int64_t room) const {
    return table_.best(count, static_cast<int>(room >> shift_));
  }

  Knapsack table_;
  std::vector<Knapsack::Item> coarse_;
  std::vector<std::pair<float, int>> by_density_;
  std::int64_t room_ = 0;
  int shift_ = 0;
  std::vector<int> settled_;
  std::int64_t settled_profit_ = 0;

  std::vector<int> path_;
  std::vector<int> best_;
  std::int64_t found_ = 0;
  std::int64_t wanted_ = 0;
  std::int64_t steps_left_ = 0;
  const SetVisitor* visit_ = nullptr;
  std::uint64_t work_ = 0;
};

}  // namespace loadstone
