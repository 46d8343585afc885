#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "io/formats/table.h"

namespace loadstone {

/// A row a job (or a machine, if transposed) and a column a machine. A bare matrix has no names on either side.
struct WideLayout {
  std::size_t first_line = 0;  // Of the data.
  std::size_t header_line = 0;
  std::optional<std::size_t> name_column;
  std::vector<std::size_t> time_columns;
  std::vector<std::string> column_names;     // One a time column, or none.
  std::vector<std::size_t> ignored_columns;  // May hold anything. All other columns must be empty.
};

/// A row a pair.
struct LongLayout {
  std::size_t first_line = 0;
  std::size_t job_column = 0;
  std::size_t machine_column = 0;
  std::size_t time_column = 0;
  std::size_t width = 0;
};

// Both work from a table's head, and warn of what they skip or assume.

/// Nothing if this is not a long table, unless the options say that it is.
std::optional<LongLayout> find_long_layout(const std::vector<StoredRow>& head, const ReadOptions& options,
                                           const Source& source);
WideLayout find_wide_layout(std::vector<StoredRow> head, char separator, const ReadOptions& options,
                            const Source& source);

}  // namespace loadstone
