#include "io/table/layout/evidence.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "io/table/layout/column_roles.h"
#include "io/text/headings.h"
#include "io/text/text.h"
#include "io/text/values/moments.h"
#include "io/text/values/quantities.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

std::string last_word_of(std::string_view heading) {
  const std::vector<std::string> words = words_of_heading(heading);
  return words.empty() ? "" : words.back();
}

bool is_status(std::string_view cell) {
  return is_word(cell) &&
         (outcome_of(cell) != Outcome::kCompleted ||
          is_listed(" ok pass passed success successful succeeded complete completed done finished executed ",
                    lowercase(cell)));
}

}  // namespace

bool holds_flags(const Columns& layout, Rows data, std::size_t column) {
  const auto is_flag = [&](const StoredRow& row) {
    return !status_of_flag(heading_at(layout, column), row.cell(column)).empty();
  };
  return std::ranges::any_of(data, is_flag) && std::ranges::all_of(data, [&](const StoredRow& row) {
           return is_flag(row) || means_cannot_run(row.cell(column));
         });
}

bool holds_statuses(const Columns& layout, Rows data, std::size_t column) {
  const std::string_view heading = heading_at(layout, column);
  if (heads_exit_codes(heading)) return holds_numbers(data, column);
  if (holds_flags(layout, data, column)) return true;
  const auto known = std::ranges::count_if(data, [&](const StoredRow& row) { return is_status(row.cell(column)); });
  if (is_listed(" status state result outcome conclusion verdict ", last_word_of(heading))) return known > 0;
  return known > 0 && known == std::ssize(data) && !names_part_of_job(heading) && column > 0 &&
         heading_of(heading) != Heading::kMachine;
}

bool holds_moments(const Columns& layout, Rows data, std::size_t column) {
  std::vector<long double> counts;
  for (const StoredRow& row : data) {
    const std::string_view cell = row.cell(column);
    if (is_missing_moment(cell) || cell == "0") continue;
    if (is_date(cell)) return true;
    const std::optional<long double> count = parse_epoch(cell);
    if (!count) return false;
    counts.push_back(*count);
  }
  if (counts.empty()) return false;
  const std::string_view heading = heading_at(layout, column);
  if (moment_of_heading(heading).kind != MomentHeading::Kind::kNone) return true;
  return are_close_moments(counts) && (quantity_of(heading) < Quantity::kPartOfTime || lowercase(heading) == "time");
}

bool holds_ids(const Columns& layout, Rows data, std::size_t column) {
  return heads_ids(heading_at(layout, column)) && holds_numbers(data, column);
}

bool may_hold_names(const Columns& layout, Rows data, std::size_t column) {
  const auto is_name = [&](const StoredRow& row) {
    return is_word(row.cell(column)) && !is_listed(" [list] true false ", lowercase(row.cell(column)));
  };
  return 2 * std::ranges::count_if(data, is_name) > std::ssize(data) &&
         heading_of(heading_at(layout, column)) != Heading::kNote && !holds_statuses(layout, data, column) &&
         !holds_moments(layout, data, column);
}

std::optional<std::size_t> status_column(const Columns& layout, Rows data, const std::vector<std::size_t>& columns) {
  std::optional<std::size_t> best;
  std::tuple<bool, bool, bool> best_merit;
  for (const std::size_t column : columns) {
    if (!holds_statuses(layout, data, column)) continue;
    // GitHub's "status" is "completed" whatever the "conclusion".
    const bool tells_of_faults = std::ranges::any_of(
        data, [&](const StoredRow& row) { return outcome_of(row.cell(column)) != Outcome::kCompleted; });
    const std::tuple merit{!holds_flags(layout, data, column), tells_of_faults,
                           is_listed(" conclusion result outcome ", last_word_of(heading_at(layout, column)))};
    if (best && merit <= best_merit) continue;
    best = column;
    best_merit = merit;
  }
  return best;
}

std::optional<std::size_t> most_telling_column(const Columns& layout, Rows data,
                                               const std::vector<std::size_t>& columns) {
  std::optional<std::size_t> best;
  std::tuple<bool, std::size_t, bool> best_merit;
  for (const std::size_t column : columns) {
    if (!may_hold_names(layout, data, column)) continue;
    const std::string heading = lowercase(heading_at(layout, column));
    // These differ from run to run of one job, or say where it ran.
    const bool is_of_the_run = std::ranges::any_of(words_of_heading(heading_at(layout, column)), [](const auto& word) {
      return is_listed(
          " url link sha hash commit uuid guid message output log thread worker host hostname user owner author actor ",
          word);
    });
    const std::tuple merit{!is_of_the_run, count_distinct(data, {column}), heading.ends_with("name")};
    if (best && merit <= best_merit) continue;
    best = column;
    best_merit = merit;
  }
  const auto is_id = [&](std::size_t column) { return holds_ids(layout, data, column); };
  return std::get<0>(best_merit) || std::ranges::none_of(columns, is_id) ? best : std::nullopt;
}

std::optional<std::size_t> column_out_of_scale(const Columns& layout, Rows data) {
  constexpr std::size_t kMostColumnsToCompare = 30;
  constexpr std::size_t kRowsToCompare = 15;
  constexpr double kFarApart = 200;
  if (layout.time_columns.size() > kMostColumnsToCompare) return std::nullopt;
  struct Scale {
    double median;
    bool is_whole;
    std::size_t column;
  };
  std::vector<Scale> scales;
  for (const std::size_t column : layout.time_columns) {
    std::vector<double> values;
    for (const StoredRow& row : data.first(std::min(data.size(), kRowsToCompare))) {
      const double value = TimeReader(std::nullopt).read(row.cell(column), 0).value_or(0);
      if (value > 0 && std::isfinite(value)) values.push_back(value);
    }
    if (values.size() < 3) continue;
    std::ranges::sort(values);
    const bool is_whole = std::ranges::all_of(values, [](double value) { return value == std::floor(value); });
    scales.push_back({values[values.size() / 2], is_whole, column});
  }
  if (scales.size() < 2) return std::nullopt;
  std::ranges::sort(scales, {}, &Scale::median);
  // Of two columns, nothing but its size says which is the stranger: counts are small, and ids are large.
  constexpr double kLargeId = 1e6;
  const Scale& top = scales.back();
  const bool is_top_apart = top.is_whole && top.median > kFarApart * scales[scales.size() - 2].median;
  // A first column of order numbers has a warning of its own.
  if (is_top_apart && !layout.job_column && top.column == layout.time_columns.front()) {
    std::vector<std::string> cells;
    for (const StoredRow& row : data) cells.emplace_back(row.cell(top.column));
    return looks_like_identifiers(cells) ? std::nullopt : std::optional(top.column);
  }
  if (is_top_apart && (scales.size() > 2 || top.median >= kLargeId)) return top.column;
  if (scales[0].is_whole && scales[0].median * kFarApart < scales[1].median) return scales[0].column;
  return is_top_apart ? std::optional(top.column) : std::nullopt;
}

}  // namespace loadstone
