#pragma once

#include <cstddef>

namespace loadstone {

// Far above real use; past one, input is refused before memory is spent. docs/formats.md lists them.
inline constexpr std::size_t kMaxJobs = 50'000'000;
inline constexpr std::size_t kMaxMachines = 100'000;
inline constexpr std::size_t kMaxCells = 2'000'000'000;
inline constexpr std::size_t kMaxEstimatedCells = 50'000'000;
inline constexpr std::size_t kMaxNameBytes = 4096;
inline constexpr std::size_t kMaxResources = 64;
inline constexpr int kMaxThreads = 1024;

// Leave room to multiply a time by a machine's weight without overflow or underflow.
inline constexpr double kMaxTotalTime = 1e150;
inline constexpr double kMinPositiveTime = 1e-100;

/// Throws InputError if a table of this shape is past the limits.
void check_shape(std::size_t jobs, std::size_t machines, std::size_t cells);

}  // namespace loadstone
