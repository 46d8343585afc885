#include "io/table/layout/named_columns.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "io/formats/format.h"
#include "io/table/labels.h"
#include "io/table/layout/column_finder.h"
#include "io/table/layout/column_roles.h"
#include "io/table/layout/evidence.h"
#include "io/table/layout/guess_columns.h"
#include "io/table/layout/log_columns.h"
#include "io/text/headings.h"
#include "io/text/lines.h"
#include "io/text/text.h"
#include "io/text/values/moments.h"
#include "io/text/values/quantities.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

/// The two names in a lone --time-column START..END, unless that is a heading; else the time columns as they are.
std::vector<std::string> named_times(const ReadOptions& options, const std::vector<std::string>& headings) {
  if (options.time_column.size() != 1) return options.time_column;
  const std::string& name = options.time_column[0];
  const std::size_t dots = name.find("..");
  if (dots == std::string::npos || !columns_with_heading(headings, name).empty()) return {name};
  return {name.substr(0, dots), name.substr(dots + 2)};
}

void set_first_and_more(const std::vector<std::size_t>& columns, std::optional<std::size_t>& first,
                        std::vector<std::size_t>& more) {
  if (columns.empty()) return;
  first = columns.front();
  more.assign(columns.begin() + 1, columns.end());
}

/// A role that the format stated lapses if its column is given another.
ColumnFinder apply_names(Columns& layout, std::size_t width, const ReadOptions& options, const Source& source) {
  ColumnFinder finder(layout, width, source);
  const std::vector<std::size_t> jobs = finder.take("--job-column", options.job_column);
  const std::vector<std::size_t> machines = finder.take("--machine-column", options.machine_column);
  std::vector<std::size_t> times = finder.take("--time-column", named_times(options, layout.headings));
  if (times.size() > options.time_column.size()) {
    layout.start_column = times.front();
    times.erase(times.begin());
  }
  if (!options.size_column.empty()) layout.size_column = finder.take("--size-column", {options.size_column}).front();
  if (layout.job_column && finder.is_taken(*layout.job_column)) layout.job_column.reset();
  if (layout.machine_column && finder.is_taken(*layout.machine_column)) layout.machine_column.reset();
  std::erase_if(layout.time_columns, [&](std::size_t column) { return finder.is_taken(column); });
  set_first_and_more(jobs, layout.job_column, layout.more_job_columns);
  set_first_and_more(machines, layout.machine_column, layout.more_machine_columns);
  if (!times.empty()) layout.time_columns = times;
  layout.is_chosen = !times.empty();
  return finder;
}

std::vector<std::size_t> without_rule_columns(std::vector<std::size_t> columns, const Columns& layout) {
  for (const std::size_t column : rule_columns(layout)) std::erase(columns, column);
  return columns;
}

void finish_layout(Columns& layout, std::size_t width, const ReadOptions& options, const Source& source) {
  if (layout.time_columns.empty())
    source.fail(layout.header_line, "no column is left for the times; give ⟦--time-column⟧");
  if (layout.machine_column) {
    if (!layout.job_column) source.fail(layout.header_line, "no column seems to name the jobs; give ⟦--job-column⟧");
    if (options.transpose) source.fail(0, "⟦--transpose⟧ is for wide tables, which have no ⟦--machine-column⟧");
    layout.form = Columns::Form::kLong;
  }
  layout.width = width;
  std::vector<bool> is_time(width);
  for (const std::size_t column : layout.time_columns) is_time[column] = true;
  layout.ignored_columns.clear();
  for (std::size_t column = 0; column < width; ++column) {
    if (!is_time[column] && !names_job(layout, column)) layout.ignored_columns.push_back(column);
  }
}

/// A format such as {"job": {"key": 1}} gives a row for each key. To the user, the keys are the columns.
void choose_keys(Columns& layout, const Table& table, const ReadOptions& options, const Source& source) {
  NameIndex keys;
  const auto add_key = [&](std::string_view key) { return key.empty() ? 0 : keys.find_or_add(key); };
  const std::size_t key_column = layout.machine_column.value_or(1);
  if (options.time_column.empty()) {
    for (const StoredRow& row : table.head()) add_key(row.cell(key_column));
  } else {
    table.scan([&](const Record& record) { return add_key(record.cell(key_column)) >= 0; });
  }
  Columns by_key{.headings = keys.names()};
  if (options.time_column.empty()) {
    by_key.time_columns.resize(keys.size());
    std::iota(by_key.time_columns.begin(), by_key.time_columns.end(), 0);
    judge_time_columns(by_key, {}, options, source);
    if (by_key.ignored_columns.empty()) return;
  } else {
    by_key.time_columns = ColumnFinder(by_key, keys.size(), source).take("--time-column", options.time_column);
    layout.is_chosen = true;
  }
  for (const std::size_t key : by_key.time_columns) layout.machine_keys.push_back(by_key.headings[key]);
}

Columns rename_stated(const Table& table, Columns layout, const ReadOptions& options, const Source& source) {
  const bool names_only_times =
      options.job_column.empty() && options.machine_column.empty() && options.size_column.empty();
  if (layout.machine_column && layout.headings.empty() && names_only_times && !options.transpose) {
    choose_keys(layout, table, options, source);
    return layout;
  }
  const bool is_matrix = layout.form == Columns::Form::kMatrix;
  if (!names_columns(options) && (!is_matrix || rule_column_names(options).empty())) return layout;
  if (is_matrix) {
    layout.headings = layout.column_names;
    layout.time_columns.resize(layout.width);
    std::iota(layout.time_columns.begin(), layout.time_columns.end(), 0);
  }
  std::size_t width = std::max(layout.width, layout.headings.size());
  for (const std::size_t column : layout.time_columns) width = std::max(width, column + 1);
  const std::vector<std::size_t> stated_times = layout.time_columns;
  apply_names(layout, width, options, source).find_labels(layout, options);
  if (!layout.is_chosen) layout.time_columns = without_rule_columns(layout.time_columns, layout);
  if (is_matrix && layout.job_column) layout.form = Columns::Form::kWide;
  finish_layout(layout, width, options, source);
  if (layout.time_columns != stated_times) name_time_columns(layout);
  return layout;
}

/// The first row that has all the headings that the options name.
std::optional<std::size_t> row_with_headings(Rows head, const ReadOptions& options) {
  std::vector<std::string> names{options.size_column, options.group_by};
  const std::vector<std::string> times = named_times(options, head.front().cells);
  const std::vector<std::string> of_rules = rule_column_names(options);
  for (const auto* more : {&options.job_column, &options.machine_column, &times, &of_rules})
    names.insert(names.end(), more->begin(), more->end());
  std::erase_if(names, [](const std::string& name) { return name.empty() || parse_count(name); });
  if (is_part_of_name(options.group_by)) names.erase(std::ranges::find(names, options.group_by));
  const auto row = std::ranges::find_if(head, [&](const StoredRow& one) {
    return std::ranges::none_of(names,
                                [&](const std::string& name) { return columns_with_heading(one.cells, name).empty(); });
  });
  return names.empty() || row == head.end() ? std::nullopt : std::optional<std::size_t>(row - head.begin());
}

/// Leaves only the data in `head`.
Columns take_header(std::vector<StoredRow>& head, const Table& table, const ReadOptions& options,
                    const Source& source) {
  if (!table.traits().has_keys && !table.starts_with_header()) {
    uncomment_header(head, table.separator());
    const std::size_t titles = count_title_rows(head, options);
    const Rows rows = Rows(head).subspan(titles);
    // A title may hold one of the names too, so the likely header has the first claim.
    std::optional<std::size_t> named =
        row_with_headings(rows.first(1), options) ? titles : row_with_headings(head, options);
    const auto has_word_over_numbers = [&] {
      for (std::size_t column = 0; column < rows.front().cells.size(); ++column) {
        if (is_word(rows.front().cell(column)) && holds_numbers(rows.subspan(1), column)) return true;
      }
      return rows.size() == 1 && std::ranges::none_of(rows.front().cells, is_number);
    };
    const bool is_all_text = std::ranges::none_of(rows.front().cells, is_number);
    if (!named && options.format != "matrix" &&
        (options.format == "wide" || has_word_over_numbers() ||
         (is_header(rows, options) && (is_all_text || std::ranges::count_if(rows.front().cells, is_word) < 2)))) {
      named = titles;
    }
    if (!named) {
      head.erase(head.begin(), head.begin() + static_cast<std::ptrdiff_t>(titles));
      return {.first_line = head.front().line};
    }
    settle_header(head, *named, source);
    if (table.separator() != 0) restore_corner(head, options);
  }
  Columns layout{
      .first_line = head.front().line + 1, .header_line = head.front().line, .headings = std::move(head.front().cells)};
  head.erase(head.begin());
  return layout;
}

void guess_machine_column(Columns& layout, std::vector<std::size_t>& spare, Rows data, const Source& source) {
  const auto count_headed = [&](Heading kind) {
    return std::ranges::count_if(spare,
                                 [&](std::size_t column) { return heading_of(heading_at(layout, column)) == kind; });
  };
  // In a wide table, a machine may be headed "GPU" or "Server".
  const bool may_be_numbered = layout.time_columns.size() == 1 || count_headed(Heading::kTime) > 0;
  std::vector<std::size_t> found;
  for (const std::size_t column : spare) {
    const std::string_view heading = heading_at(layout, column);
    const bool is_numbered = may_be_numbered && lowercase(heading).starts_with("machine");
    const bool repeats_jobs =
        may_be_numbered && layout.job_column && count_distinct(data, job_columns(layout)) < data.size();
    const bool repeats = may_be_numbered && 2 * count_distinct(data, {column}) <= data.size();
    // pytest's "nodeid" names a test, and a workflow's "resources" are what a job asked for.
    const std::string_view first = data.empty() ? "" : data.front().cell(column);
    if (first.starts_with('{') || (lowercase(heading) == "nodeid" && first.find("::") != std::string_view::npos))
      continue;
    if (heading_of(heading) == Heading::kMachine &&
        (holds_words(data, column) || is_numbered || repeats_jobs || repeats))
      found.push_back(column);
  }
  if (found.empty()) return;
  const auto exact =
      std::ranges::find(found, "machine", [&](std::size_t column) { return lowercase(heading_at(layout, column)); });
  if (exact == found.end() && found.size() > 1) {
    source.fail(layout.header_line,
                fmt::format("two columns could name the machines; give {} or {}, or ⟦--format wide⟧ for neither",
                            column_options("--machine-column", layout, {found[0]}),
                            column_options("--machine-column", layout, {found[1]})));
  }
  layout.machine_column = exact == found.end() ? found.front() : *exact;
  std::erase(spare, *layout.machine_column);
}

void guess_job_columns(Columns& layout, std::vector<std::size_t>& spare, Rows data, const ReadOptions& options,
                       const Source& source) {
  // With no headings, the first column of words is the likeliest, even if its names repeat.
  const auto worded = std::ranges::find_if(spare, [&](std::size_t column) { return holds_words(data, column); });
  const std::optional<std::size_t> telling =
      layout.headings.empty() && worded != spare.end() ? *worded : most_telling_column(layout, data, spare);
  // From the surest sign of a name to the least sure.
  const std::array<std::function<bool(std::size_t)>, 5> signs{
      [&](std::size_t column) { return lowercase(heading_at(layout, column)) == "job"; },
      [&](std::size_t column) {
        const std::string_view heading = heading_at(layout, column);
        return (names_rows(heading, options.transpose) || names_part_of_job(heading)) && holds_words(data, column);
      },
      [&](std::size_t column) { return heading_of(heading_at(layout, column)) == Heading::kJob; },
      [&](std::size_t column) { return column == telling; },
      [&](std::size_t column) {
        const Heading heading = heading_of(heading_at(layout, column));
        const bool is_corner = heading == Heading::kBlank && !layout.headings.empty() && holds_numbers(data, column);
        const bool is_label = heading == Heading::kLabel || holds_ids(layout, data, column);
        return is_label ||
               (holds_words(data, column) && holds_moments(layout, data, column) && column == 0 &&
                moment_of_heading(heading_at(layout, column)).kind != MomentHeading::Kind::kStart) ||
               (column == spare.front() && (is_corner || layout.machine_column));
      }};
  for (const auto& sign : signs) {
    const auto found = std::ranges::find_if(spare, sign);
    if (found == spare.end()) continue;
    choose_job_columns(layout, {*found}, data, source);
    std::erase_if(spare, [&](std::size_t column) { return names_job(layout, column); });
    return;
  }
}

void guess_time_columns(Columns& layout, std::vector<std::size_t> spare, Rows data, const ReadOptions& options,
                        const Source& source) {
  std::erase_if(spare, [&](std::size_t column) {
    const Heading heading = heading_of(heading_at(layout, column));
    const bool is_index = heading == Heading::kLabel || (heading == Heading::kBlank && !layout.headings.empty());
    return is_index || holds_words(data, column) ||
           (layout.machine_column && (holds_ids(layout, data, column) || holds_moments(layout, data, column))) ||
           ((layout.machine_column || heading == Heading::kNote) && !data.empty() && !holds_numbers(data, column));
  });
  if (!layout.machine_column || spare.size() < 2) {
    layout.time_columns = std::move(spare);
    if (!layout.headings.empty() && !options.transpose) judge_time_columns(layout, data, options, source);
    return;
  }
  const std::optional<std::size_t> best = options.rates ? std::nullopt : best_time_column(layout, spare);
  if (!best) {
    source.fail(layout.header_line, fmt::format("{} could each hold the times; name one with ⟦--time-column⟧",
                                                list_headings(layout, spare)));
  }
  layout.time_columns = {*best};
}

std::vector<std::size_t> every_column(const Columns& layout) {
  std::vector<std::size_t> columns(layout.headings.size());
  std::iota(columns.begin(), columns.end(), 0);
  return columns;
}

bool reads_as_log(const Table& table, const ReadOptions& options, const Source& source) {
  if (options.transpose || options.rates || options.format == "matrix" || !may_be_log(table)) return false;
  std::vector<StoredRow> data = table.head();
  const Columns layout = take_header(data, table, options, {source.name});
  return is_log(layout, data, every_column(layout));
}

Columns name_and_guess(const Table& table, const ReadOptions& options, const Source& source) {
  std::vector<StoredRow> data = table.head();
  if (data.empty()) source.fail(0, "there is no table here: the file is empty");
  Columns layout = take_header(data, table, options, source);
  std::size_t width = layout.headings.size();
  if (width == 0 || table.separator() == 0) {
    for (const StoredRow& row : data) width = std::max(width, used_width(row));
  }
  const ColumnFinder finder = apply_names(layout, width, options, source);
  finder.find_labels(layout, options);
  std::vector<std::size_t> spare;
  for (std::size_t column = data.empty() || !layout.headings.empty() ? 0 : first_used_column(data); column < width;
       ++column) {
    if (!finder.is_taken(column) && column != layout.group_column) spare.push_back(column);
  }
  spare = without_rule_columns(spare, layout);
  if (!layout.machine_column && options.format != "wide" && !options.transpose)
    guess_machine_column(layout, spare, data, source);
  if (!layout.job_column) guess_job_columns(layout, spare, data, options, source);
  // The groups' column may be all that names the jobs, or a part of their names.
  const bool is_by_setup = !layout.group_column && is_part_of_name(options.setup_by);
  const auto group = is_by_setup ? layout.needs_column : layout.group_column;
  if (group && options.job_column.empty() && holds_words(data, *group)) {
    std::vector<std::size_t> key = job_columns(layout);
    std::ranges::copy(machine_columns(layout), std::back_inserter(key));
    const std::size_t without = count_distinct(data, key);
    key.push_back(*group);
    const bool is_needed =
        layout.job_column ? count_distinct(data, key) > without && (is_by_setup || is_part_of_name(options.group_by))
                          : count_distinct(data, key) == data.size();
    std::vector<std::size_t> naming = job_columns(layout);
    naming.insert(naming.begin(), *group);
    if (is_needed) set_first_and_more(naming, layout.job_column, layout.more_job_columns);
  }
  const bool is_of_runs =
      !options.rates && !options.transpose && is_log(layout, data, without_rule_columns(every_column(layout), layout));
  if (is_of_runs && options.machine_column.empty() && options.format != "long")
    drop_column_of_hosts(layout, table, source);
  if (layout.time_columns.empty() && !(is_of_runs && choose_log_time(layout, data, spare, source)))
    guess_time_columns(layout, spare, data, options, source);
  // Only a long table heeds statuses. With no machine column, it is a row a job all the same.
  if (layout.job_column && layout.time_columns.size() == 1 && !options.transpose && !layout.headings.empty()) {
    std::erase(spare, layout.time_columns[0]);
    layout.runs.status = status_column(layout, data, spare);
    std::ranges::copy_if(spare, std::back_inserter(layout.runs.flags),
                         [&](std::size_t column) { return holds_flags(layout, data, column); });
    if (layout.runs.status && !layout.machine_column) layout.form = Columns::Form::kLong;
  }
  finish_layout(layout, width, options, source);
  warn_of_nested_rows(layout, data, source);
  warn_of_mixed_units(layout, data, source);
  name_time_columns(layout);
  return layout;
}

}  // namespace

bool names_columns(const ReadOptions& options) {
  return !options.job_column.empty() || !options.machine_column.empty() || !options.time_column.empty() ||
         !options.size_column.empty();
}

Columns choose_columns(const Table& table, const ReadOptions& options, const Source& source) {
  const bool names_rule_columns = !rule_column_names(options).empty();
  if (names_rule_columns && options.transpose)
    source.fail(0, "rules need a row a job to read a column, so they cannot go with ⟦--transpose⟧");
  if (const Columns* stated = table.stated_columns()) {
    Columns layout = rename_stated(table, *stated, options, source);
    const std::size_t width = std::max(layout.width, layout.headings.size());
    ColumnFinder(layout, width, source).find_labels(layout, options);
    return layout;
  }
  const auto is_heading = [&](const std::string& name) {
    return std::ranges::any_of(table.head(),
                               [&](const StoredRow& row) { return !columns_with_heading(row.cells, name).empty(); });
  };
  if (names_rule_columns || (!options.setup_by.empty() && !options.transpose && is_heading(options.setup_by)))
    return name_and_guess(table, options, source);
  if (!options.group_by.empty() && (!is_part_of_name(options.group_by) || is_heading(options.group_by))) {
    if (options.transpose)
      source.fail(0, "⟦--group-by⟧ needs a row a job to read a column, so it cannot go with ⟦--transpose⟧");
    return name_and_guess(table, options, source);
  }
  // Rates are headed in ways that tell nothing, so only the columns of names are guessed from their headings.
  if (names_columns(options) || (options.rates && options.format.empty()) || reads_as_log(table, options, source))
    return name_and_guess(table, options, source);
  return guess_columns(table, options, source);
}

}  // namespace loadstone
