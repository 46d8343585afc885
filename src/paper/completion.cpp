#include "paper/completion.h"

#include <cmath>

namespace loadstone {

Completion::Completion(const Problem& problem, double heavy_threshold, Pruning pruning)
    : problem_(problem),
      heavy_threshold_(heavy_threshold),
      pruning_(pruning),
      lp_(problem.times, problem.fleet),
      rounding_(problem.times, problem.fleet) {}

double Completion::cutoff() const {
  if (makespan_ == kCannotRun) return kCannotRun;
  return std::min(problem_.grid.just_below(makespan_), makespan_ - pruning_.promised_loss);
}

void Completion::aim_below(double makespan) {
  makespan_ = makespan;
  found_.clear();
}

bool Completion::complete(const Assignment& fixed, const Basis& start, Limits& limits) {
  const std::vector<double> fixed_load = problem_.loads(fixed);
  Residual residual{.fixed_load = fixed_load, .fixed = fixed};
  lp_.start_from(start);
  LpStatus status = lp_.solve(residual, limits, cutoff());
  basis_ = lp_.basis();
  weights_.assign(lp_.weights().begin(), lp_.weights().end());
  const bool promising = status == LpStatus::kOptimal;

  double least_threshold = heavy_threshold_;
  for (int job = 0; job < problem_.num_jobs(); ++job) {
    if (residual.is_free(job)) least_threshold = std::max(least_threshold, problem_.shortest[job]);
  }

  // Every tau in Lambda(T), from the largest down. A solution stays optimal until tau drops below its longest
  // pair, and the value only rises, so the first LP that is infeasible or cut off ends the list.
  while (status == LpStatus::kOptimal) {
    if (rounding_.round(lp_, residual) < makespan_) {
      if (const double makespan = problem_.makespan(rounding_.assignment()); makespan < makespan_) {
        makespan_ = makespan;
        found_ = rounding_.assignment();
      }
    }
    const double longest = lp_.longest_pair();
    if (longest <= least_threshold) break;
    residual.threshold = std::nextafter(longest, 0.0);
    status = lp_.solve(residual, limits, cutoff());
  }
  cut_short_ = cut_short_ || status == LpStatus::kStopped;
  return promising;
}

}  // namespace loadstone
