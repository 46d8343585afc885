#pragma once

// What counting alone shows under rules.

#include <string>

#include "rules/problem/ruled_problem.h"

namespace loadstone {

/// Why no schedule can keep the rules, in words; empty if totals and counts do not show it.
std::string find_obstacle(const RuledProblem& problem);

/// A job that cannot end within the ceiling even alone, in words; empty if there is none.
std::string find_late_job(const RuledProblem& problem);

/// A lower bound in the user's unit, from slots and apart sets that force jobs to share a machine.
double forced_sharing_bound(const RuledProblem& problem);

}  // namespace loadstone
