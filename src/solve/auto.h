#pragma once

#include "solve/run.h"

namespace loadstone {

/// The default algorithm: a greedy schedule at once, the LP, the paper's search as far as its theorem needs, then
/// local search and branch and bound on all threads.
Ending run_auto(const Run& run);

}  // namespace loadstone
