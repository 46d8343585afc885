#pragma once

#include <loadstone/read.h>

#include <span>
#include <vector>

namespace loadstone {

/// Gives each setup its time on each type: from the options, or else from those that a format `stated`. Throws
/// InputError, naming the setup, if it has none.
void time_setups(std::vector<Setup>& setups, const Instance& instance, const ReadOptions& options,
                 std::span<const SetupTime> stated);

/// The file that --setup-times names; empty if it gives one time for all, or nothing.
std::filesystem::path setup_times_file(const ReadOptions& options);

}  // namespace loadstone
