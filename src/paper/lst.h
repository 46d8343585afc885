#pragma once

#include "base/limits.h"
#include "problem/incumbent.h"
#include "problem/problem.h"

namespace loadstone {

/// The 2-approximation of Lenstra, Shmoys and Tardos: finds the least T for which the LP over pairs no longer
/// than T has value at most T, and offers that LP's rounding. T is also a lower bound. Returns false if a limit
/// was met first.
bool run_lst(const Problem& problem, Incumbent& best, Limits& limits);

}  // namespace loadstone
