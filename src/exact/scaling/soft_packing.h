#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "exact/scaling/set_odds.h"
#include "problem/problem.h"
#include "problem/ticks.h"

namespace loadstone {

/// The configuration LP, smoothed by entropy, at sizes where a master LP would be too slow. Each job has a price, and
/// each machine draws a set that fits, with odds of e to the set's price. A job that is drawn less often than the
/// others grows dearer, as in Sinkhorn's scaling. The higher all prices are, the *colder* the packing: machines keep to
/// their best sets, the prices near the LP's dual, and the draws near its solution.
///
/// Odds only advise. A bound is proved apart from them, by knapsacks on whole prices.
class SoftPacking {
 public:
  /// Targets may be up to the ceiling, and are expected near the bound.
  SoftPacking(const Problem& problem, std::span<const double> weights, double bound, double ceiling, Limits& limits);

  static bool pays_on(const Problem& problem);
  /// Whether each type's copies are so many that they share one table.
  [[nodiscard]] bool is_pooled() const { return is_pooled_; }

  /// Moves the prices once. `coldness` and `momentum` are from 0 to 1. Returns how many times over the machines drew
  /// the unplaced jobs, by price: below 1, the target seems too low.
  double sweep(double target, double coldness, double momentum, Random& random, Limits& limits);

  /// The best bound from `low` to `high` that the prices are found to prove, or else one of 0.
  Proof prove(double low, double high, Limits& limits);

  /// Gives this share of the empty machines a drawn set, the most certain first. Returns whether both jobs and empty
  /// machines are left.
  bool fill(double share, Random& random, Limits& limits);
  /// Returns the jobs that fill() has placed, and empties the machines.
  Assignment take_schedule();

 private:
  /// Neighbouring machines of one type and base load.
  struct Bin {
    std::unique_ptr<SetOdds> sets;
    std::int64_t base;
    int first;
    int copies;
    int empty;
  };

  void sort_jobs();
  void cool(double factor);
  bool refutes(std::int64_t capacity, bool is_guess, Limits& limits);

  const Problem& problem_;
  Ticks ticks_;
  bool is_pooled_;
  std::int64_t cell_;                          // In ticks.
  std::vector<int> jobs_;                      // Sort by sort, the shortest first.
  std::vector<int> first_job_;                 // By sort: its place in `jobs_`.
  std::vector<std::vector<SizedSort>> sorts_;  // By type.
  SortPrices prices_;
  std::vector<double> velocity_;
  std::vector<double> prices_before_filling_;
  double worth_before_filling_ = 1;
  std::vector<Bin> bins_;
  Assignment schedule_;
  std::int64_t capacity_ = 0;  // The last sweep's target, in ticks.
  double worth_ = 1;           // The highest price of a job or a machine's sets.
  double cooled_ = 1;          // Since the last sweep.
};

}  // namespace loadstone
