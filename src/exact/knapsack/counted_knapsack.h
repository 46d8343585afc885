#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "exact/knapsack/knapsack.h"

namespace loadstone {

/// The knapsack problem where times are large and alike. At most k jobs then fit, and k of them fit if their
/// *excesses* over the shortest time are within a small *spare*. A table over the count and the excess is far finer
/// than one over times. Any set of fewer jobs is taken to fit.
class CountedKnapsack {
 public:
  /// An item's size is its excess.
  struct Capacity {
    int count = 0;
    int spare = 0;
    /// If not, `spare` is ignored.
    bool is_tight = false;
    bool allows_fewer = true;
  };

  /// As Knapsack's, but the profits may be upper bounds. At least `count` items must fit together.
  std::int32_t solve(std::span<const Knapsack::Item> items, Capacity shape, std::vector<int>& packed);
  std::int32_t analyse(std::span<const Knapsack::Item> items, Capacity shape,
                       std::vector<Knapsack::Alternatives>& alternatives);

  std::size_t take_work() { return std::exchange(work_, 0); }

 private:
  struct Ranked {
    double value;
    Knapsack::Item item;
  };

  std::int32_t take_most_valuable(std::span<const Knapsack::Item> items, int count);
  std::int64_t rank_at(double rate, int count);
  std::int32_t solve_full(std::span<const Knapsack::Item> items, Capacity shape, std::vector<int>& packed);
  int lay_out(Capacity shape);

  Knapsack table_;
  std::vector<Ranked> ranked_;
  std::vector<Knapsack::Item> core_;
  std::vector<int> labels_;
  std::vector<Knapsack::Alternatives> of_core_;
  std::size_t work_ = 0;
};

}  // namespace loadstone
