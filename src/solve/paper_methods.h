#pragma once

// The paper's methods answer unpolished. A greedy schedule, made first, or a complete prediction stands in only if a
// limit stops one.

#include "solve/run.h"

namespace loadstone {

Ending run_paper_algorithm(const Run& run);
Ending run_guided_completion(const Run& run, double target);

}  // namespace loadstone
