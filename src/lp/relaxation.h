#pragma once

#include <memory>
#include <span>
#include <vector>

#include "lp/load_lp.h"
#include "lp/smoothing.h"
#include "problem/problem.h"

namespace loadstone {

/// A whole problem's LP, solved by degrees: it can stop at any time with a valid bound and usable weights, and go on
/// later. Smoothing comes first where it pays, then the simplex.
///
/// Slices of jobs that could never fit whole weaken the bound and mislead the weights, so pairs above a threshold
/// near the optimum are left out. A schedule either keeps to the threshold, and so to the LP's bound, or is longer.
class Relaxation {
 public:
  explicit Relaxation(const Problem& problem);

  /// Finds starting weights, as refine() otherwise would. It needs no schedule, so it can run beside the first one.
  void warm_up(Limits& limits);

  /// Works until it is finished, `slice` is spent, or its bound reaches `enough`. Returns a proved bound, at least
  /// `known_bound`. The proof of it is charged to `whole`.
  double refine(double known_bound, double enough, double makespan, Limits& slice, Limits& whole);
  [[nodiscard]] bool is_finished() const { return is_finished_; }

  /// The best so far.
  [[nodiscard]] std::span<const double> weights() const { return best_weights_; }

  /// The longest pair allowed when the best weights were found.
  [[nodiscard]] double threshold() const { return best_threshold_; }

  /// The rounding of the LP's solution; empty while there is none.
  [[nodiscard]] Assignment rounded() const;
  /// The LP's value, not rounded up to the grid, or the best bound on it so far.
  [[nodiscard]] double value() const { return is_solved_ ? lp_.value() : best_value_; }

 private:
  void smooth(double known_bound, double makespan, Limits& slice);
  void pivot(double known_bound, Limits& slice);

  const Problem& problem_;
  Residual residual_;
  std::unique_ptr<Smoothing> smoothing_;
  LoadLp lp_;
  std::vector<double> best_weights_;
  double best_threshold_ = kNoThreshold;
  double best_value_ = 0;
  int solves_ = 0;
  bool is_solved_ = false;
  bool is_finished_ = false;
};

}  // namespace loadstone
