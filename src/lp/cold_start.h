#pragma once

#include <vector>

#include "lp/residual.h"

namespace loadstone {

/// Whether the table is so tall that the LP of a sample of its jobs gives the starting weights.
bool starts_from_a_sample(const TimeTable& times);

/// Positive weights near the best, so that the simplex needs few pivots and short lists.
std::vector<double> starting_weights(const TimeTable& times, const Fleet& fleet, const Residual& residual,
                                     Limits& limits);

}  // namespace loadstone
