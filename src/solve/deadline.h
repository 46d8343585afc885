#pragma once

#include "solve/phases.h"

namespace loadstone {

/// Finds the fewest copies that meet Options::deadline, if there is one, then runs `solver` on that fleet.
Result solve_by_deadline(const Instance& instance, const Options& options, const Solver& solver);

}  // namespace loadstone
