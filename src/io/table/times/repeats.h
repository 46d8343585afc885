#pragma once

#include <optional>
#include <string_view>

#include "io/table/times/raw_times.h"

namespace loadstone {

/// The value of --repeats; nothing if it is empty.
std::optional<Repeats> parse_repeats(std::string_view name);

/// Turns a matrix into the pairs that can run.
void make_sparse(RawTimes& times);

/// Leaves one time for each pair. A cell that cannot run is no measurement, and counts only if there is no other.
/// So it is with a run that did not complete. The pieces of a job add up, unless more runs of them are yet to come.
void combine_repeats(RawTimes& times, Repeats how, bool keeps_pieces = false);

/// Gives each pair that has no facts those of a completed run.
void complete_runs(std::vector<LoggedRun>& runs, std::span<const Pair> pairs);

}  // namespace loadstone
