#include "io/table/layout/guess_columns.h"

#include <algorithm>
#include <span>
#include <utility>

#include "io/table/layout/column_roles.h"
#include "io/table/layout/evidence.h"
#include "io/table/layout/head_rows.h"
#include "io/text/headings.h"
#include "io/text/text.h"
#include "io/text/values/quantities.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

std::vector<std::string> cells_in_column(Rows rows, std::size_t column) {
  std::vector<std::string> cells;
  for (const StoredRow& row : rows) cells.emplace_back(row.cell(column));
  return cells;
}

/// Beside plain numbers, "2d" and "3d" are names.
bool holds_names_like_units(Rows data, std::size_t column) {
  const auto with_unit = [&](std::size_t at) {
    return std::ranges::count_if(data, [&](const StoredRow& row) { return has_unit(row.cell(at)); });
  };
  return with_unit(column) > 0 && with_unit(column + 1) == 0 && holds_numbers(data, column + 1);
}

Columns layout_under_header(Rows rows, const ReadOptions& options, const Source& source) {
  const StoredRow& header = rows.front();
  const Rows data = rows.subspan(1);
  const std::size_t first = first_used_column(rows);
  Columns layout{.first_line = header.line + 1, .header_line = header.line, .headings = header.cells};

  // The columns that could hold the names.
  std::vector<std::size_t> naming;
  for (std::size_t column = first; column < used_width(header); ++column) {
    const std::string_view cell = header.cell(column);
    const bool leads = column == first + naming.size();
    const bool is_corner =
        column == first &&
        (heading_of(cell) == Heading::kBlank || names_rows(cell, options.transpose) || heads_ids(cell) ||
         (quantity_of(cell) < Quantity::kPartOfTime && holds_names_like_units(data, column)));
    const bool follows_index =
        leads && std::ranges::none_of(naming, [&](std::size_t before) { return holds_words(data, before); });
    const bool only_a_name = heading_of(cell) == Heading::kLabel || lowercase(cell) == "job";
    if (is_corner || (only_a_name && (leads || naming.empty())) ||
        (holds_words(data, column) && (follows_index || names_rows(cell, options.transpose)))) {
      naming.push_back(column);
    }
  }
  if (!naming.empty()) {
    choose_job_columns(layout, naming, data, source);
  } else if (used_width(header) > first + 1) {
    if (const auto doubt = doubt_about_first_column(header.cell(first), cells_in_column(data, first),
                                                    "give " + column_options("--job-column", layout, {first})))
      source.warn(header.line, *doubt);
  }
  if (layout.job_column && !options.transpose && heading_of(header.cell(*layout.job_column)) == Heading::kMachine) {
    source.warn(header.line,
                fmt::format("the rows are headed {}, but are read as jobs; if they are machines, give ⟦--transpose⟧",
                            quote(header.cell(*layout.job_column))));
  }
  for (std::size_t column = first; column < used_width(header); ++column) {
    const bool is_blank = heading_of(header.cell(column)) == Heading::kBlank;
    if (names_job(layout, column)) continue;
    if (std::ranges::find(naming, column) != naming.end()) {
      layout.ignored_columns.push_back(column);
      if (!is_blank)
        source.warn(header.line,
                    fmt::format("column {} is ignored: another holds the names; to join them, give {}",
                                quote(header.cell(column)),
                                column_options("--job-column", layout, {layout.job_column.value_or(0), column})));
    } else if (heading_of(header.cell(column)) == Heading::kNote &&
               std::ranges::none_of(data, [&](const StoredRow& row) { return is_number(row.cell(column)); })) {
      layout.ignored_columns.push_back(column);
      source.warn(header.line, fmt::format("column {} is ignored as notes", quote(header.cell(column))));
    } else if (!is_blank) {
      layout.time_columns.push_back(column);
    }
  }
  if (!options.transpose) judge_time_columns(layout, data, options, source);
  name_time_columns(layout);
  return layout;
}

Columns layout_without_header(Rows rows, char separator, const ReadOptions& options, const Source& source) {
  Columns layout{.first_line = rows.front().line};
  std::size_t first = first_used_column(rows);
  if (options.format != "matrix" && (holds_words(rows, first) || holds_names_like_units(rows, first))) {
    layout.job_column = first++;
    source.warn(layout.first_line,
                "no header found, so the columns are numbered; if this line is the header, give ⟦--format wide⟧");
  }
  // A column that is empty from top to bottom is padding. In a text file the first row sets the width.
  std::size_t width = 0;
  for (const StoredRow& row : rows) width = std::max(width, used_width(row));
  if (separator != 0) width = std::min(width, rows.front().cells.size());
  for (std::size_t column = first; column < width; ++column) layout.time_columns.push_back(column);
  constexpr std::size_t kFewestInALoneRow = 3;
  if (rows.size() == 1 && !layout.job_column && layout.time_columns.size() >= kFewestInALoneRow && !options.transpose &&
      options.format != "matrix" && !options.shape) {
    layout.rows_are_machines = options.fleet.count.has_value();
    source.warn(
        layout.first_line,
        layout.rows_are_machines
            ? "the one row is read as a list of jobs, as by ⟦--transpose⟧; if it is one job, give ⟦--format matrix⟧"
            : "the one row is read as one job; if it is a list of jobs, give ⟦--transpose⟧ ⟦--count MACHINES⟧");
  }
  return layout;
}

std::optional<Columns> long_layout_by_headings(Rows rows, const ReadOptions& options, const Source& source) {
  const StoredRow& header = rows.front();
  const auto columns_headed = [&](Heading heading) {
    std::vector<std::size_t> columns;
    for (std::size_t column = 0; column < header.cells.size(); ++column) {
      if (heading_of(header.cells[column]) == heading) columns.push_back(column);
    }
    return columns;
  };
  std::vector<std::size_t> jobs = columns_headed(Heading::kJob);
  if (jobs.empty()) jobs = columns_headed(Heading::kLabel);
  const std::vector<std::size_t> machines = columns_headed(Heading::kMachine);
  const std::vector<std::size_t> times = columns_headed(Heading::kTime);
  if (jobs.empty() || machines.empty() || times.empty()) return std::nullopt;
  // Machines may be called "Server" and "P". Then the one holds numbers, and no job comes twice.
  const Rows data = rows.subspan(1);
  const auto is_surely_time = [&](std::size_t column) { return heads_the_time(header.cells[column]); };
  const auto may_name_machines = [&](std::size_t column) {
    return lowercase(header.cells[column]).starts_with("machine") || !holds_numbers(data, column);
  };
  if (options.format != "long" && std::ranges::none_of(times, is_surely_time) &&
      std::ranges::none_of(machines, may_name_machines) && count_distinct(data, jobs) == data.size()) {
    return std::nullopt;
  }
  Columns layout{.form = Columns::Form::kLong,
                 .first_line = header.line + 1,
                 .header_line = header.line,
                 .width = header.cells.size(),
                 .headings = header.cells};
  const auto only_one = [&](const std::vector<std::size_t>& columns, std::string_view word) {
    const auto exact =
        std::ranges::find(columns, word, [&](std::size_t column) { return lowercase(header.cells[column]); });
    if (exact == columns.end() && columns.size() > 1) {
      const std::string flag = fmt::format("--{}-column", word);
      source.fail(
          header.line,
          fmt::format("both {} and {} could be the {} column; give {} or {}{}", quote(header.cells[columns[0]]),
                      quote(header.cells[columns[1]]), word, column_options(flag, layout, {columns[0]}),
                      column_options(flag, layout, {columns[1]}), word == "time" ? "" : ", or both to join them"));
    }
    return exact == columns.end() ? columns.front() : *exact;
  };
  layout.job_column = only_one(jobs, "job");
  layout.machine_column = only_one(machines, "machine");
  layout.time_columns = {only_one(times, "time")};
  return layout;
}

/// Nothing if this is not a long table, unless the options say that it is.
std::optional<Columns> find_long_layout(std::vector<StoredRow> head, bool has_keys, const ReadOptions& options,
                                        const Source& source) {
  if (options.format == "wide" || options.format == "matrix") return std::nullopt;
  if (!has_keys) {
    const std::size_t titles = count_title_rows(head, options);
    if (is_header(Rows(head).subspan(titles), options)) {
      settle_header(head, titles, source);
    } else {
      head.erase(head.begin(), head.begin() + static_cast<std::ptrdiff_t>(titles));
    }
  }
  const Rows rows = head;
  if (auto layout = long_layout_by_headings(rows, options, source)) return layout;

  // Headings that we do not know, or none: three columns, of which two hold words, and some word comes twice.
  const std::size_t first = first_used_column(rows);
  const bool has_header =
      has_keys || is_word(rows.front().cell(first + 2)) || names_rows(rows.front().cell(first), false);
  const Rows data = rows.subspan(has_header ? 1 : 0);
  const bool is_indexed_wide = heading_of(rows.front().cell(first)) == Heading::kBlank || column_counts_up(data, first);
  const bool fits = used_width(rows.front()) == first + 3 && holds_words(data, first + 1) &&
                    !holds_words(data, first + 2) && !is_indexed_wide;
  const auto repeats = [&](std::size_t column) {
    return std::ranges::any_of(data, [&](const StoredRow& row) {
      return &row != data.data() && row.cell(column) == data.front().cell(column);
    });
  };
  Columns layout{.form = Columns::Form::kLong,
                 .first_line = rows.front().line + (has_header ? 1 : 0),
                 .job_column = first,
                 .machine_column = first + 1,
                 .time_columns = {first + 2},
                 .width = rows.front().cells.size()};
  if (has_header) layout.headings = rows.front().cells;
  if (options.format == "long") return layout;
  if (fits && holds_statuses(layout, data, first + 1)) {
    layout.runs.status = std::exchange(layout.machine_column, std::nullopt);
    return layout;
  }
  if (!fits || !(repeats(first) || repeats(first + 1))) return std::nullopt;
  if (has_header && names_part_of_job(rows.front().cell(first + 1))) return std::nullopt;
  source.warn(rows.front().line,
              fmt::format("read as the columns job, machine, time; to be sure, give {} {}, or if both name the job, {}",
                          column_options("--job-column", layout, {first}),
                          column_options("--machine-column", layout, {first + 1}),
                          column_options("--job-column", layout, {first, first + 1})));
  return layout;
}

/// "machine, job 1, job 2".
bool heads_machines_then_jobs(const StoredRow& header) {
  const std::size_t first = first_used_column({&header, 1});
  if (heading_of(header.cell(first)) != Heading::kMachine || used_width(header) < first + 3) return false;
  return std::ranges::all_of(std::span(header.cells).subspan(first + 1), [](const std::string& cell) {
    const std::string stem = lowercase(cell.substr(0, cell.find_first_of(" _-#0123456789")));
    const Heading heading = heading_of(stem);
    return cell.empty() || heading == Heading::kTotal ||
           ((heading == Heading::kJob || stem == "j") && stem.size() < cell.size());
  });
}

Columns layout_of_header(Rows rows, const ReadOptions& options, const Source& source) {
  if (options.transpose || options.format == "wide" || !heads_machines_then_jobs(rows.front()))
    return layout_under_header(rows, options, source);
  source.warn(
      rows.front().line,
      "the headings say that the rows are machines, so they are read as by ⟦--transpose⟧; if they are jobs, give "
      "⟦--format wide⟧");
  Columns layout = layout_under_header(rows, {.transpose = true}, source);
  layout.rows_are_machines = true;
  return layout;
}

Columns find_wide_layout(std::vector<StoredRow> head, char separator, const ReadOptions& options,
                         const Source& source) {
  uncomment_header(head, separator);
  const std::size_t titles = count_title_rows(head, options);
  for (const StoredRow& title : Rows(head).first(titles)) {
    const bool could_be_data =
        std::ranges::any_of(title.cells, is_number) || filled_cells(title) == filled_cells(head[titles]);
    if (could_be_data && filled_cells(title) > 1 && separator != kWhitespace && !title.cell(0).starts_with('#')) {
      source.warn(title.line, "skipped as a title, above the table");
    }
  }
  const Rows rows = Rows(head).subspan(titles);
  if (options.format == "matrix") return layout_without_header(rows, separator, options, source);

  const StoredRow& top = rows.front();
  const bool is_pandas_header = separator == ',' && top.cells.size() > 2 && top.cells[0] == "0" && rows.size() > 1 &&
                                counts_up(top.cells.size(), [&](std::size_t at) { return top.cell(at); });
  if (is_pandas_header && options.format != "wide") {
    source.warn(top.line, "read as a header that numbers the columns; if these are times, give ⟦--format matrix⟧");
  } else if (options.format != "wide" && !is_header(rows, options)) {
    return layout_without_header(rows, separator, options, source);
  }
  settle_header(head, titles, source);
  if (separator != 0) restore_corner(head, options);
  return layout_of_header(head, options, source);
}

}  // namespace

Columns guess_columns(const Table& table, const ReadOptions& options, const Source& source) {
  std::vector<StoredRow> head = table.head();
  if (head.empty()) source.fail(0, "there is no table here: the file is empty");
  const bool has_keys = table.traits().has_keys || table.starts_with_header();
  std::optional<Columns> columns = find_long_layout(head, has_keys, options, source);
  if (!columns) {
    return has_keys ? layout_of_header(head, options, source)
                    : find_wide_layout(std::move(head), table.separator(), options, source);
  }
  if (options.transpose)
    source.fail(0,
                "⟦--transpose⟧ is for wide tables, and this is a long one; give ⟦--job-column⟧ and ⟦--machine-column⟧");
  return std::move(*columns);
}

bool is_plain_frame(const std::vector<std::string>& headings, std::string_view last_label) {
  const auto could_name_machine = [](const std::string& cell) {
    const Heading heading = heading_of(cell);
    return quantity_of(cell) == Quantity::kName &&
           (heading == Heading::kOther || heading == Heading::kMachine || heading == Heading::kTime);
  };
  return heading_of(last_label) != Heading::kTotal && std::ranges::all_of(headings, could_name_machine);
}

std::optional<std::string> doubt_about_first_column(std::string_view heading, const std::vector<std::string>& cells,
                                                    std::string_view remedy) {
  if (!looks_like_identifiers(cells)) return std::nullopt;
  return fmt::format("column {} counts up from row to row, but is read as times; if it holds names, {}", quote(heading),
                     remedy);
}

}  // namespace loadstone
