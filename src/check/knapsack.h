#pragma once

// The checker's own knapsack, in whole numbers throughout.

#include <algorithm>
#include <cstdint>
#include <vector>

#include "check/decimal_scale.h"

namespace loadstone::checker {

using Price = std::int64_t;

/// A job with a price above 0, or a set of jobs.
struct Item {
  Wide weight = 0;
  Price price = 0;

  bool operator==(const Item&) const = default;
};

inline bool is_denser(const Item& one, const Item& other) {
  return one.price * other.weight > other.price * one.weight;
}

/// The items are densest first. `base` is the price of those already taken, whose weight is off the capacity.
struct KnapsackProblem {
  std::vector<Item> items{};
  Wide capacity = 0;
  Price base = 0;
};

/// Where the best price lies. `low` is always that of a real set.
struct Range {
  Price low = 0;
  Price high = 0;
};

/// An allowance of work. A unit is one cell of a table, or about a nanosecond.
struct Work {
  std::int64_t left = 0;

  bool spend(std::int64_t units) { return (left -= units) >= 0; }
};

/// The densest items that fit together: those before `end`.
struct Prefix {
  std::size_t end = 0;
  Item sum{};
};

Prefix prefix_of(const KnapsackProblem& knapsack);

/// Narrows the range until it is no wider than `tolerance`, or the work is spent.
void narrow(KnapsackProblem knapsack, Range& range, Price tolerance, Work& work);

}  // namespace loadstone::checker
