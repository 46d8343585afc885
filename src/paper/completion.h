#pragma once

#include "lp/load_lp.h"
#include "lp/rounding.h"
#include "problem/problem.h"

namespace loadstone {

/// Which candidates may be skipped. Both rules rest on this: a rounded schedule is feasible for its own LP.
struct Pruning {
  /// 0 skips only what cannot beat the best schedule. A positive value is a floor under tau, and also skips what
  /// the theorem does not need: a candidate whose promise, LP value + tau, the best schedule already keeps.
  double promised_loss = 0;
};

/// Steps 3 and 4 of Algorithm 1, for one thread: with some jobs fixed, solve the residual LP at every threshold,
/// round, and keep the best schedule.
class Completion {
 public:
  Completion(const Problem& problem, double heavy_threshold, Pruning pruning);

  /// Returns false if the LP shows that nothing with these jobs fixed is worth trying. `settled`, if given, gets for
  /// each job a machine on which fixing it too would change none of the LPs' solutions, or else kNoMachine.
  bool complete(const Assignment& fixed, const Basis& start, Limits& limits, Assignment* settled = nullptr);

  /// A candidate whose LP value exceeds this is skipped.
  [[nodiscard]] double cutoff() const;
  /// Forgets the schedule found, and looks only for ones better than `makespan`.
  void aim_below(double makespan);
  /// Empty if none was better.
  [[nodiscard]] const Assignment& found() const { return found_; }
  /// Whether a limit or the simplex ever cut a completion short.
  [[nodiscard]] bool was_cut_short() const { return cut_short_; }

  /// Of the last completion's LP at the largest threshold.
  [[nodiscard]] const Basis& basis() const { return basis_; }
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }

 private:
  void round_and_keep(const Residual& residual);
  bool may_round_well();
  void keep_unmoved(Assignment& settled) const;
  void keep_shorter_than(double longest, Assignment& settled) const;

  const Problem& problem_;
  double heavy_threshold_;
  Pruning pruning_;
  LoadLp lp_;
  Rounding rounding_;
  Basis basis_;
  std::vector<double> weights_;
  std::vector<double> split_time_;  // By type: its shares of split jobs.
  std::vector<double> at_home_;     // By split job: 1 until its home has been counted.
  std::vector<double> soonest_;     // By split job: how far past the level it must end, if whole.
  double makespan_ = kCannotRun;
  Assignment found_;
  bool cut_short_ = false;
};

}  // namespace loadstone
