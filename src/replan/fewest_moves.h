#pragma once

#include "solve/run.h"

namespace loadstone {

/// From `best`, which ends by the target, to a schedule that does so in as few moves as it can find. `unmoved` has no
/// moves, and `bound` is a lower bound. The run must have a cap on moves, which it ignores.
Ending run_fewest_moves(const Run& run, const Assignment& best, const Assignment& unmoved, double target, double bound);

}  // namespace loadstone
