#pragma once

// Passes over one job's times, in vector code chosen for this processor at run time.

#include <algorithm>
#include <span>

#include "model/time_table.h"

namespace loadstone {

/// How many rows ahead a pass over a large table asks for its memory.
inline constexpr int kRowsAhead = 6;

/// Starts to load the row, if there is one. The processor sees for itself that a long row goes on.
[[gnu::always_inline]] inline void prefetch_row(const TimeTable& times, int job) {
  constexpr int kTimesPerLine = 8;
  constexpr int kMostTimes = 256;
  if (job >= times.num_jobs()) return;
  const Row row = times.row(job);
  for (int at = 0; at < std::min(row.size, kMostTimes); at += kTimesPerLine) __builtin_prefetch(row.time + at);
}

struct RowSummary {
  double shortest = kCannotRun;
  double longest = 0;  // Of those that can run.
  bool has_nan = false;
  bool has_missing = false;
};

RowSummary summary_of(std::span<const double> times);

/// Whether each time that can run is the nearest double to a whole number over `scale`. It may deny a very long one.
bool are_whole_when_scaled(std::span<const double> times, double scale);

/// Adds 1 to the count beside each time that is kCannotRun.
void count_missing(std::span<const double> times, double* counts);

/// The first position at which start + time is least. `start` is by type.
int earliest_finish(const Row& row, std::span<const double> start);

}  // namespace loadstone
