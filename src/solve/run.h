#pragma once

#include <loadstone/solve.h>

#include "engine/shared_state.h"
#include "problem/reduction.h"

namespace loadstone {

/// What every method works with.
struct Run : SharedState {
  const Problem& problem;
  const Instance& instance;
  const Options& options;
  const Reduction& reduction;
  /// In the problem's terms, with an entry for every job.
  const Assignment& prediction;

  /// Runs a stage, and enters its time and work in the ledger.
  template <typename Stage>
  void stage(std::string_view name, const Stage& step) const {
    best.ledger().measure(name, limits, step);
  }
};

/// How a method ended.
struct Ending {
  bool finished = false;
  bool guarantee_holds = false;
  /// For a method that stops a little short of the limit, to tidy up.
  std::optional<StopReason> limit_met{};
};

}  // namespace loadstone
