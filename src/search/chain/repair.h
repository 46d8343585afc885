#pragma once

#include <memory>
#include <span>

#include "base/random.h"
#include "engine/engine.h"
#include "problem/move_rule.h"

namespace loadstone {

/// Local search that charges for each job moved from the prediction. All of it must outlive what is made from it.
struct Repair {
  const Problem& problem;
  std::span<const double> weights;
  const MoveRule& rule;
  /// The LP's bound, which says how much slack a target leaves.
  double bound;

  /// From the predicted schedule to one within the target, in few moves. Returns the best that it met.
  Assignment reach(const Assignment& predicted, double target, Random& random, Limits& limits) const;

  /// From a schedule within the target to another, with as few moves as it can find. One quick pass is made
  /// whatever the limits.
  Assignment undo_moves(Assignment schedule, const Assignment& predicted, double target, Random& random,
                        Limits& limits) const;

  /// Lowers the makespan within a cap on moves. `predicted` and the incumbent must keep the cap.
  [[nodiscard]] std::unique_ptr<Engine> make_capped_search(const Assignment& predicted, std::size_t cap,
                                                           Random random) const;
};

}  // namespace loadstone
