#pragma once

#include <optional>
#include <string_view>

#include "io/table/raw_times.h"

namespace loadstone {

/// The value of --repeats; nothing if it is empty.
std::optional<Repeats> parse_repeats(std::string_view name);

/// Turns a matrix into the pairs that can run.
void make_sparse(RawTimes& times);

/// Leaves one time for each pair. A cell that cannot run is no measurement, and counts only if there is no other.
void combine_repeats(RawTimes& times, Repeats how);

}  // namespace loadstone
