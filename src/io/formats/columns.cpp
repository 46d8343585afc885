#include "io/formats/columns.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <span>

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

std::vector<std::size_t> first_and_more(std::optional<std::size_t> first, std::vector<std::size_t> more) {
  if (first) more.insert(more.begin(), *first);
  return more;
}

std::string name_columns(const Columns& columns, const std::vector<std::size_t>& some) {
  std::vector<std::string> names;
  for (const std::size_t column : some) {
    if (column >= columns.headings.size() || columns.headings[column].empty()) return column_runs(some);
    names.push_back(quote(columns.headings[column]));
  }
  return short_list(names);
}

}  // namespace

std::vector<std::size_t> job_columns(const Columns& columns) {
  return first_and_more(columns.job_column, columns.more_job_columns);
}

std::vector<std::size_t> machine_columns(const Columns& columns) {
  return first_and_more(columns.machine_column, columns.more_machine_columns);
}

std::vector<std::size_t> rule_columns(const Columns& columns) {
  std::vector<std::size_t> all = columns.demand_columns;
  all.insert(all.end(), columns.apart_columns.begin(), columns.apart_columns.end());
  if (columns.needs_column) all.push_back(*columns.needs_column);
  return all;
}

std::string short_list(const std::vector<std::string>& items) {
  constexpr std::size_t kMostListed = 6;
  if (items.size() <= kMostListed) return fmt::to_string(fmt::join(items, ", "));
  return fmt::format("{} and {} more", fmt::join(std::span(items).first(3), ", "), items.size() - 3);
}

std::string describe_times(const Columns& columns) {
  const std::string times = name_columns(columns, columns.time_columns);
  return columns.start_column ? name_columns(columns, {*columns.start_column}) + " to " + times : times;
}

std::string describe_roles(const Columns& columns, bool transposed) {
  const std::string_view rows = transposed ? "machine" : "job";
  const std::string_view across = transposed ? "job" : "machine";
  if (columns.form == Columns::Form::kMatrix && columns.time_columns.empty())
    return fmt::format("a row a {}, a column a {}", rows, across);
  const auto named = [&](const std::vector<std::size_t>& some) { return name_columns(columns, some); };
  std::string text = columns.job_column ? fmt::format("{}s from {}", rows, named(job_columns(columns)))
                                        : fmt::format("a row a {}", rows);
  if (columns.machine_column) text += fmt::format("; {}s from {}", across, named(machine_columns(columns)));
  if (!columns.machine_keys.empty()) return text + "; times from the keys " + short_list(columns.machine_keys);
  text += columns.time_columns.size() > 1 ? fmt::format("; {}s and times from ", across) : "; times from ";
  text += describe_times(columns);
  if (columns.size_column) text += "; sizes from " + named({*columns.size_column});
  if (!columns.demand_columns.empty()) text += "; demands from " + named(columns.demand_columns);
  if (!columns.apart_columns.empty()) text += "; kept apart by " + named(columns.apart_columns);
  if (columns.needs_column) text += "; setups from " + named({*columns.needs_column});
  return text;
}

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
