#pragma once

#include <loadstone/proof.h>

#include "problem/problem.h"

namespace loadstone {

/// Bounds that need no LP: the largest base load, the average load, and by pigeonhole, that some machine takes
/// k + 1 of the k x machines + 1 longest jobs.
double counting_bound(const Problem& problem);

/// The first and the last of those, as prices.
Proof counting_proof(const Problem& problem);

}  // namespace loadstone
