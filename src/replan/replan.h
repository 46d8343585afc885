#pragma once

#include "solve/solve_problem.h"

namespace loadstone {

/// Solves with the plan pinned, then freely, and then saves as many moves as the slack allows.
Solution solve_with_few_moves(const Instance& instance, const Options& options, Context& context, ReplanReport& report);

}  // namespace loadstone
