#include "io/table/layout/column_finder.h"

#include <algorithm>
#include <utility>

#include "io/formats/format.h"
#include "io/table/labels.h"
#include "io/text/lines.h"
#include "io/text/text.h"
#include "model/name_index.h"

namespace loadstone {

std::vector<std::size_t> columns_with_heading(const std::vector<std::string>& headings, std::string_view name) {
  std::vector<std::size_t> found;
  const std::string sought = lowercase(trim(name));
  for (int looseness = 0; looseness < 3 && found.empty() && !sought.empty(); ++looseness) {
    for (std::size_t column = 0; column < headings.size(); ++column) {
      std::string_view heading = headings[column];
      if (looseness == 2) heading = trim(heading.substr(0, heading.find_first_of("([")));
      if (looseness == 0 ? heading == name : lowercase(heading) == sought) found.push_back(column);
    }
  }
  return found;
}

std::vector<std::size_t> ColumnFinder::take(std::string_view flag, const std::vector<std::string>& names) {
  std::vector<std::size_t> columns;
  for (const std::string& name : names) {
    const std::size_t column = columns.emplace_back(find(flag, name));
    if (taken_[column]) source_.fail(line_, fmt::format("⟦{}⟧: the column {} is named twice", flag, quote(name)));
    taken_[column] = true;
  }
  return columns;
}

void ColumnFinder::find_labels(Columns& layout, const ReadOptions& options) const {
  // A test's file or class may be told from its name, in place of a column.
  const auto find_unless_in_names = [&](std::string_view flag, const std::string& name) -> std::optional<std::size_t> {
    if (name.empty() || (is_part_of_name(name) && columns_with_heading(headings_, name).empty())) return std::nullopt;
    return find(flag, name);
  };
  layout.group_column = find_unless_in_names("--group-by", options.group_by);
  layout.needs_column = find_unless_in_names("--setup-by", options.setup_by);
  layout.demand_columns.clear();
  for (const std::string& name : resource_names(options)) {
    const bool is_summed = std::ranges::count(options.capacity, name, &ResourceLimit::resource) > 0;
    layout.demand_columns.push_back(find(is_summed ? "--capacity" : "--must-fit", name));
  }
  layout.apart_columns.clear();
  for (const std::string& name : options.apart) layout.apart_columns.push_back(find("--apart", name));
}

std::size_t ColumnFinder::find(std::string_view flag, const std::string& name) const {
  const std::vector<std::size_t> headed = columns_with_heading(headings_, name);
  const std::size_t number = parse_count(name).value_or(0);
  const bool is_place = number >= 1 && number <= taken_.size();
  // Machines are often headed by numbers; columns of names are not.
  if (is_place && (headed.size() != 1 || flag != "--time-column")) return number - 1;
  if (headed.size() == 1) {
    if (is_place && headed[0] != number - 1)
      source_.warn(line_, fmt::format("⟦{} {}⟧ is taken as the heading of column {}", flag, name, headed[0] + 1));
    return headed[0];
  }
  if (!headed.empty()) {
    source_.fail(line_, fmt::format("⟦{}⟧: {} heads both column {} and column {}; give the number", flag, quote(name),
                                    headed[0] + 1, headed[1] + 1));
  }
  if (headings_.empty()) {
    source_.fail(line_,
                 fmt::format("⟦{}⟧: there is no column {}; this table has no headings, so give a number from 1 to {}",
                             flag, quote(name), taken_.size()));
  }
  constexpr std::size_t kMostOffered = 30;
  NameIndex known;
  std::string offered;
  for (const std::string& heading : headings_) {
    if (heading.empty()) continue;
    known.find_or_add(heading);
    if (std::cmp_less_equal(known.size(), kMostOffered)) offered += quote(heading) + ", ";
  }
  source_.fail(line_, fmt::format("⟦{}⟧: there is no column {} among {}or the numbers 1 to {}{}", flag, quote(name),
                                  offered, taken_.size(), suggestion(name, known)));
}

}  // namespace loadstone
