#pragma once

// Three exact searches, for a knapsack whose weights are above 0 and whose items each fit, but not all together.

#include "check/knapsack.h"

namespace loadstone::checker {

/// What is known of a knapsack. Sets whose price does not pass the bar may be ignored, and the bar never falls.
class Goal {
 public:
  Goal(Range& range, Price tolerance) : range_(range), tolerance_(tolerance) {}

  [[nodiscard]] Price bar() const { return range_.low + tolerance_; }
  [[nodiscard]] bool is_met() const { return range_.high <= bar(); }
  /// A set of this price fits.
  void reach(Price price) { range_.low = std::max(range_.low, price); }
  /// No set that passes the bar is dearer than this.
  void cap(Price price) { range_.high = std::min(range_.high, std::max(price, bar())); }

 private:
  Range& range_;
  Price tolerance_;
};

/// Lists the undominated sets that differ from the fractional fill in ever more items round its split (Pisinger).
void search_core(const KnapsackProblem& knapsack, Goal& goal, Work& work);

/// The best price for each capacity. Does nothing unless the work allows all of it.
void search_table(const KnapsackProblem& knapsack, Goal& goal, Work& work);

/// Depth first over the heavy items, bounded by a table of rounded weights, to meet a list of the light items' sets.
void search_tree(const KnapsackProblem& knapsack, Goal& goal, Work& work);

}  // namespace loadstone::checker
