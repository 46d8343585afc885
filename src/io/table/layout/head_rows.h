#pragma once

// Looking at the first rows of a table, to find its header.

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/table.h"

namespace loadstone {

using Rows = std::span<const StoredRow>;

bool is_word(std::string_view cell);
std::size_t filled_cells(const StoredRow& row);
std::size_t used_width(const StoredRow& row);
/// The first column that any of the rows uses: a sheet's table need not start in column A.
std::size_t first_used_column(Rows rows);
bool holds_words(Rows rows, std::size_t column);
bool holds_numbers(Rows rows, std::size_t column);
/// How many of the rows differ in these columns.
std::size_t count_distinct(Rows rows, const std::vector<std::size_t>& columns);

/// Whether cell(0), cell(1), ... read 0, 1, ... or 1, 2, ...
template <typename CellAt>
bool counts_up(std::size_t count, const CellAt& cell) {
  const std::size_t start = count > 0 && cell(0) == "1" ? 1 : 0;
  for (std::size_t at = 0; at < count; ++at) {
    if (cell(at) != std::to_string(start + at)) return false;
  }
  return count > 0;
}

bool column_counts_up(Rows rows, std::size_t column);
bool names_rows(std::string_view cell, bool transposed);
/// Of the first of the rows.
bool is_header(Rows rows, const ReadOptions& options);

/// How many rows above the table are titles, notes or comments.
std::size_t count_title_rows(Rows rows, const ReadOptions& options);
/// numpy.savetxt writes its header after "# ".
void uncomment_header(std::vector<StoredRow>& head, char separator);
/// R's write.table leaves out the heading over its row names.
void restore_corner(std::vector<StoredRow>& rows, const ReadOptions& options);

/// Removes the rows above `header`, and makes one row of a header of several: a row of groups over it, or of units
/// or further headings under it. Its line is then that of the last.
void settle_header(std::vector<StoredRow>& rows, std::size_t header, const Source& source);

}  // namespace loadstone
