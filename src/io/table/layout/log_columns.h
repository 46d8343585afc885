#pragma once

// A log has a row a run: one time, or a start and an end, among statuses, dates and ids. Its other numbers are no
// machines.

#include <vector>

#include "io/table/layout/head_rows.h"

namespace loadstone {

/// Whether one of the first rows has a heading of a time or a start. Quick, and true of every log.
bool may_be_log(const Table& table);

/// Whether these columns are those of a log.
bool is_log(const Columns& layout, Rows data, const std::vector<std::size_t>& columns);

/// Chooses a log's time among the spare columns. False if they are not those of a log.
bool choose_log_time(Columns& layout, Rows data, const std::vector<std::size_t>& spare, const Source& source);

/// Forgets a guessed column of machines that only says where each job happened to run.
void drop_column_of_hosts(Columns& layout, const Table& table, const Source& source);

/// A trace has a row for a span, and one for each span within it.
void warn_of_nested_rows(const Columns& layout, Rows data, const Source& source);

}  // namespace loadstone
