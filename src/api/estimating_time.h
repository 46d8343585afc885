#pragma once

#include <loadstone/solve.h>

#include <chrono>
#include <optional>

namespace loadstone {

/// When estimating must end for a solve to have its part of the time limit. Nothing if there is no limit.
std::optional<std::chrono::steady_clock::time_point> end_of_estimating(const Options& options);

}  // namespace loadstone
