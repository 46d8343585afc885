#pragma once

#include <vector>

#include "lp/residual.h"

namespace loadstone {

/// Positive weights near the best, so that the simplex needs few pivots and short lists.
std::vector<double> starting_weights(const TimeTable& times, const Fleet& fleet, const Residual& residual,
                                     Limits& limits);

}  // namespace loadstone
