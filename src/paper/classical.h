#pragma once

#include "base/limits.h"
#include "problem/incumbent.h"
#include "problem/problem.h"

namespace loadstone {

/// The two (1 + epsilon) schemes that the paper compares with. For a target T, both guess every heavy assignment
/// and leave the short pairs to the LP; neither has a prediction or a dual bound to narrow the guessing.
enum class ClassicalScheme {
  kLenstraShmoysTardos,  // Machine by machine, every set of long jobs: (n + 1)^(m / epsilon) guesses at most.
  kMordechai,            // Pair by pair, every subset of the k heavy pairs: 2^k guesses at most.
};

/// Bisects on T around the scheme. Returns whether it finished, and so is within 1 + epsilon of the optimum.
bool run_classical_scheme(const Problem& problem, ClassicalScheme scheme, double epsilon, Incumbent& best,
                          Limits& limits);

}  // namespace loadstone
