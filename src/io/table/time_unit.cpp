#include "io/table/time_unit.h"

#include <algorithm>

#include "io/text/values/quantities.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

/// "Time (min)", "seconds", and for a lone column, "wall_ms". A machine may well be named "h" or "gpu_s".
double unit_in_heading(std::string_view heading, bool is_alone) {
  constexpr std::size_t kShortestSureWord = 5;
  if (const std::size_t bracket = heading.find_first_of("(["); bracket != std::string_view::npos)
    return seconds_in_unit(heading.substr(bracket));
  const std::string_view last = heading.substr(heading.find_last_of("_ .") + 1);
  return last.size() >= kShortestSureWord || (is_alone && last != heading) ? seconds_in_unit(last) : 0;
}

}  // namespace

double seconds_per_unit(const Table& table, const Columns& columns) {
  const std::vector<std::size_t>& timed = columns.time_columns;
  if (table.traits().seconds_per_unit > 0 && !columns.is_chosen) return table.traits().seconds_per_unit;
  if (timed.empty() || columns.form == Columns::Form::kMatrix) return 0;
  for (const StoredRow& row : table.head()) {
    // Durations, and the moments whose differences are times, are read in seconds.
    const auto is_duration = [&](std::size_t column) {
      return has_unit(row.cell(column)) || row.cell(column).find(':') != std::string_view::npos;
    };
    if (row.line >= columns.first_line && !row.cell(0).starts_with('#') && std::ranges::any_of(timed, is_duration))
      return 1;
  }
  const auto unit = [&](std::size_t column) {
    return column < columns.headings.size() ? unit_in_heading(columns.headings[column], timed.size() == 1) : 0;
  };
  const double first = unit(timed.front());
  return std::ranges::all_of(timed, [&](std::size_t column) { return unit(column) == first; }) ? first : 0;
}

}  // namespace loadstone
