#pragma once

#include <loadstone/solve.h>

#include <functional>

#include "base/limits.h"
#include "base/thread_pool.h"
#include "problem/incumbent.h"
#include "problem/reduction.h"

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
  ThreadPool& threads;
  Limits& limits;

  [[nodiscard]] bool is_good_enough() const { return best.is_optimal() || best.gap() <= options.gap; }
  [[nodiscard]] bool is_over() const { return is_good_enough() || limits.exhausted(); }
};

/// How a method ended.
struct Outcome {
  bool finished = false;
  bool guarantee_holds = false;
  /// For a method that stops a little short of the limit, to tidy up.
  std::optional<StopReason> limit_met{};
};

/// Checks the options, runs the method on the reduced problem, and builds the result.
Result run_method(const Instance& instance, const Options& options, const std::function<Outcome(const Run&)>& method);

}  // namespace loadstone
