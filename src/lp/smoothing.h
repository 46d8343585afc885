#pragma once

#include <span>
#include <vector>

#include "lp/residual.h"

namespace loadstone {

/// Finds weights near the LP's best in a few dozen passes over the table, however many machines and ties there are.
///
/// Each job is shared among the pairs that cost within a *width* of its cheapest, the cheaper the more. Loads then
/// change smoothly with the weights, so each weight can be scaled towards its machine's balance, as in Sinkhorn's
/// algorithm. The width shrinks as the loads level out.
class Smoothing {
 public:
  Smoothing(const TimeTable& times, const Fleet& fleet);

  /// With few types the simplex needs few pivots, and is quicker alone.
  static bool pays_on(const TimeTable& times);

  /// Makes one pass, and returns the LP's bound, up to rounding, under the weights that it leaves in weights().
  /// Returns 0 if a limit is met, or a job has no pair.
  double pass(const Residual& residual, Limits& limits);

  [[nodiscard]] bool is_done() const { return is_done_; }
  /// Positive, and summing to 1 over the machines.
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }

 private:
  void move_weights();

  const TimeTable& times_;
  const Fleet& fleet_;
  std::vector<double> weights_;
  std::vector<double> load_;
  std::vector<double> velocity_;
  std::vector<double> shares_;
  double width_;
  int passes_at_width_ = 0;
  bool has_loads_ = false;
  bool is_ending_ = false;
  bool is_done_ = false;
};

}  // namespace loadstone
