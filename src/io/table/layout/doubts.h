#pragma once

// Doubts that only the times themselves can raise.

#include "io/table/times/raw_times.h"

namespace loadstone {

/// Refuses a table without jobs, unless its header was surely understood.
void judge_empty_table(const Table& table, const Columns& columns, const Source& source);

/// One column of bare numbers may be a matrix, or may start with its own sizes, which are then taken off.
void judge_bare_list(RawTimes& times, const ReadOptions& options, const Source& source);

/// Warns if zeros seem to stand for pairs that cannot run.
void judge_zeros(const RawTimes& times, const Source& source);

/// Warns if a guessed column of times seems to hold counts since 1970.
void judge_moments(const RawTimes& times, const Source& source);

/// Warns if a guessed column of times is headed as memory is.
void judge_sizes(const Columns& columns, const Source& source);

/// Warns if a guessed column of machines seems only to record where each job happened to run.
void judge_machine_column(const RawTimes& times, const Columns& columns, const Source& source);

}  // namespace loadstone
