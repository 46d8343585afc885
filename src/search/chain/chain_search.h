#pragma once

#include <span>

#include "base/random.h"
#include "engine/engine.h"

namespace loadstone {

/// The best schedule that the chain search finds from `start` within the limits. It stops near `floor`.
Assignment polish(const Problem& problem, std::span<const double> weights, const Assignment& start, double floor,
                  Random random, Limits& limits);

}  // namespace loadstone
