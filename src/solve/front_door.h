#pragma once

#include <loadstone/solve.h>

#include <functional>

#include "model/budget.h"
#include "model/incumbent.h"
#include "model/reduction.h"
#include "model/team.h"

namespace loadstone {

/// What every method works with.
struct Run {
  const Instance& instance;
  const Options& options;
  const Reduction& reduction;
  const Problem& problem;
  /// In the problem's terms, with an entry for every job.
  const Assignment& prediction;
  Incumbent& best;
  Team& team;
  Budget& budget;
};

/// How a method ended.
struct Outcome {
  bool finished = false;
  bool guarantee_holds = false;
};

/// Checks the options, runs the method on the reduced problem, and builds the result.
Result run_method(const Instance& instance, const Options& options, const std::function<Outcome(const Run&)>& method);

}  // namespace loadstone
