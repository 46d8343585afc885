#include "paper/lst.h"

#include <algorithm>

#include "lp/load_lp.h"
#include "lp/rounding.h"

namespace loadstone {
namespace {

double shortest_above(const TimeTable& times, double threshold, Limits& limits) {
  double next = kCannotRun;
  for (int job = 0; job < times.num_jobs(); ++job) {
    const Row row = times.row(job);
    if (!limits.spend(row.size)) return threshold;
    for (const double time : std::span(row.time, row.size)) {
      if (time > threshold) next = std::min(next, time);
    }
  }
  return next;
}

}  // namespace

// The classical bisection runs over whole numbers. Here both ends snap to times or LP values, of which there are
// finitely many, so it ends exactly whatever the unit.
bool run_lst(const Problem& problem, Incumbent& best, Limits& limits) {
  LoadLp lp(problem.times, problem.fleet);
  Rounding rounding(problem.times, problem.fleet);
  Residual residual{.fixed_load = problem.base_load};
  double too_low = problem.shortest.empty() ? 0 : std::ranges::max(problem.shortest);
  double enough = kCannotRun;
  best.raise_bound(too_low, "longest job");
  bool finished = false;
  while (!finished && lp.solve(residual, limits) == LpStatus::kOptimal) {
    if (const double target = std::max(lp.value(), lp.longest_pair()); target < enough) {
      enough = target;
      rounding.round(lp, residual);
    }
    // An optimal schedule either keeps to the threshold or uses a longer pair.
    const double longer =
        residual.threshold < kNoThreshold ? shortest_above(problem.times, residual.threshold, limits) : kCannotRun;
    best.raise_bound(std::min(longer, certified_bound(problem.times, problem.fleet, residual, lp.weights(), limits)),
                     "lp");
    too_low = std::max(too_low, std::min(longer, lp.value()));
    finished = enough <= too_low * (1 + kPerturbation);
    residual.threshold = too_low + ((enough - too_low) / 2);
  }
  if (enough < kCannotRun) best.offer(rounding.assignment(), "lst");
  return finished;
}

}  // namespace loadstone
