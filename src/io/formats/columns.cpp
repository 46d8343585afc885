#include "io/formats/columns.h"

#include <fmt/format.h>

#include "io/text/text.h"

namespace loadstone {
namespace {

/// "column 2", or "columns 2-4 and 6".
std::string column_runs(const std::vector<std::size_t>& columns) {
  std::vector<std::string> runs;
  for (std::size_t first = 0, last = 0; first < columns.size(); first = ++last) {
    while (last + 1 < columns.size() && columns[last + 1] == columns[last] + 1) ++last;
    runs.push_back(first == last ? fmt::to_string(columns[first] + 1)
                                 : fmt::format("{}-{}", columns[first] + 1, columns[last] + 1));
  }
  return fmt::format("column{} {}", columns.size() == 1 ? "" : "s", fmt::join(runs, " and "));
}

}  // namespace

std::string to_string(const Columns& columns) {
  if (columns.form == Columns::Form::kMatrix) return "matrix: " + counted(columns.width, "column") + " of times";
  std::vector<std::string> roles;
  if (columns.job_column) roles.push_back("jobs in " + column_runs({*columns.job_column}));
  if (columns.machine_column) roles.push_back("machines in " + column_runs({*columns.machine_column}));
  if (!columns.time_columns.empty()) roles.push_back("times in " + column_runs(columns.time_columns));
  if (!columns.ignored_columns.empty()) roles.push_back(column_runs(columns.ignored_columns) + " ignored");
  return fmt::format("{}: {}", columns.form == Columns::Form::kWide ? "wide" : "long", fmt::join(roles, ", "));
}

}  // namespace loadstone
