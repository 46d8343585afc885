#pragma once

#include "solve/phases.h"

namespace loadstone {

/// Runs `solver` with each group as one job, if there are groups, and answers for the jobs.
Result solve_by_groups(const Instance& instance, const Options& options, const Solver& solver);

}  // namespace loadstone
