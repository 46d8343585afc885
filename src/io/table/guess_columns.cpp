#include "io/table/guess_columns.h"

#include <algorithm>
#include <span>

#include "io/text/headings.h"
#include "io/text/text.h"
#include "io/text/time_cell.h"

namespace loadstone {
namespace {

using Rows = std::span<const StoredRow>;

bool is_word(std::string_view cell) { return !is_time_like(cell); }

std::size_t filled_cells(const StoredRow& row) { return row.cells.size() - std::ranges::count(row.cells, ""); }

std::size_t used_width(const StoredRow& row) {
  std::size_t width = row.cells.size();
  while (width > 0 && row.cells[width - 1].empty()) --width;
  return width;
}

/// The first column that any of the rows uses: a sheet's table need not start in column A.
std::size_t first_used_column(Rows rows) {
  std::size_t first = rows.front().cells.size();
  for (const StoredRow& row : rows) {
    const auto filled = std::ranges::find_if_not(row.cells, &std::string::empty);
    first = std::min(first, static_cast<std::size_t>(filled - row.cells.begin()));
  }
  return first;
}

bool holds_words(Rows rows, std::size_t column) {
  return 2 * std::ranges::count_if(rows, [&](const StoredRow& row) { return is_word(row.cell(column)); }) >
         std::ssize(rows);
}

/// Whether cell(0), cell(1), ... read 0, 1, ... or 1, 2, ...
template <typename CellAt>
bool counts_up(std::size_t count, const CellAt& cell) {
  const std::size_t start = count > 0 && cell(0) == "1" ? 1 : 0;
  for (std::size_t at = 0; at < count; ++at) {
    if (cell(at) != std::to_string(start + at)) return false;
  }
  return count > 0;
}

bool column_counts_up(Rows rows, std::size_t column) {
  return counts_up(rows.size(), [&](std::size_t at) { return rows[at].cell(column); });
}

bool names_rows(std::string_view cell, bool transposed) {
  const Heading heading = heading_of(cell);
  return heading == Heading::kJob || heading == Heading::kLabel || (transposed && heading == Heading::kMachine);
}

bool is_header(Rows rows, const ReadOptions& options) {
  const std::size_t first = first_used_column(rows);
  const StoredRow& row = rows.front();
  if (names_rows(row.cell(first), options.transpose)) return true;
  const auto rest = std::span(row.cells).subspan(first + 1, std::max(used_width(row), first + 1) - first - 1);
  if (std::ranges::any_of(rest, is_word)) return !is_number(row.cell(first));
  if (rest.empty()) return is_word(row.cell(first)) && !holds_words(rows.subspan(1), first);
  if (heading_of(row.cell(first)) != Heading::kBlank) return false;
  // A blank corner over numbers: machines named by number, as pandas writes them, or a pair that cannot run.
  return holds_words(rows.subspan(1), first) ||
         (counts_up(rest.size(), [&](std::size_t at) { return rest[at]; }) && column_counts_up(rows.subspan(1), first));
}

/// How many rows above the table are titles, notes or comments.
std::size_t count_title_rows(Rows rows, const ReadOptions& options) {
  const Rows body = rows.last((rows.size() + 1) / 2);
  const std::size_t body_start = first_used_column(body);
  std::size_t body_width = 0;
  for (const StoredRow& row : body) body_width = std::max(body_width, used_width(row));
  const auto lead = [](const StoredRow& row) { return first_used_column({&row, 1}); };
  const auto is_note = [&](const StoredRow& row) {
    const bool is_comment = row.cell(lead(row)).starts_with("# ") && used_width(row) != body_width;
    const bool is_sparse = filled_cells(row) == 1 || 2 * filled_cells(row) <= body_width - body_start;
    return is_word(row.cell(lead(row))) &&
           (is_comment || (is_sparse && lead(row) <= body_start && body_width > body_start + 1));
  };

  // Above the first row of times, a row of words that spans the table is the header: the first that names a job
  // column, or else the last.
  std::optional<std::size_t> header;
  for (std::size_t at = 0; at < rows.size(); ++at) {
    const StoredRow& row = rows[at];
    const bool has_numbers = std::ranges::any_of(row.cells, is_number);
    if (has_numbers && !is_note(row)) break;
    if (has_numbers || is_note(row) || used_width(row) + 1 < body_width) continue;
    header = at;
    const auto names_them = [&](const std::string& cell) { return names_rows(cell, options.transpose); };
    if (lead(row) > body_start || std::ranges::any_of(row.cells, names_them)) break;
  }
  if (header) return *header;

  // Otherwise notes may stand over a header of numbers, or over a bare matrix.
  const auto notes = static_cast<std::size_t>(std::ranges::find_if_not(rows, is_note) - rows.begin());
  if (notes == rows.size()) return 0;
  return std::ranges::none_of(rows[notes].cells, is_word) || is_header(rows.subspan(notes), options) ? notes : 0;
}

/// numpy.savetxt writes its header after "# ".
void uncomment_header(std::vector<StoredRow>& head, char separator) {
  const auto last_comment =
      std::ranges::find_if(head, [](const StoredRow& row) { return !row.cell(0).starts_with('#'); });
  if (last_comment == head.begin() || last_comment == head.end()) return;
  std::vector<std::string>& cells = std::prev(last_comment)->cells;
  if (separator == kWhitespace && cells[0] == "#" && cells.size() == last_comment->cells.size() + 1) {
    cells.erase(cells.begin());
  } else if (cells[0].starts_with("# ") && cells.size() == last_comment->cells.size()) {
    cells[0].erase(0, 2);
  }
}

/// R's write.table leaves out the heading over its row names.
void restore_corner(std::vector<StoredRow>& rows, const ReadOptions& options) {
  std::vector<std::string>& header = rows.front().cells;
  const Rows data = Rows(rows).subspan(1);
  const auto is_one_longer = [&](const StoredRow& row) { return row.cells.size() == header.size() + 1; };
  const auto fills_last = [&](const StoredRow& row) { return !row.cell(header.size()).empty(); };
  if (header[0].empty() || !std::ranges::all_of(data, is_one_longer) || std::ranges::none_of(data, fills_last)) return;
  const bool has_row_names = names_rows(header[0], options.transpose)
                                 ? holds_words(data, 1)
                                 : holds_words(data, 0) || column_counts_up(data, 0);
  if (has_row_names) header.insert(header.begin(), "");
}

std::vector<std::string> cells_in_column(Rows rows, std::size_t column) {
  std::vector<std::string> cells;
  for (const StoredRow& row : rows) cells.emplace_back(row.cell(column));
  return cells;
}

/// The first with words in it, unless those are a customer's or a product's and another column numbers the jobs.
std::size_t choose_name_column(const std::vector<std::size_t>& naming, const StoredRow& header, Rows data) {
  const auto worded = std::ranges::find_if(naming, [&](std::size_t column) { return holds_words(data, column); });
  if (worded == naming.end()) return naming.back();
  const auto of_jobs =
      std::ranges::find(naming, Heading::kJob, [&](std::size_t at) { return heading_of(header.cell(at)); });
  return of_jobs != naming.end() && heading_of(header.cell(*worded)) == Heading::kOther ? *of_jobs : *worded;
}

void warn_of_doubtful_machines(const Columns& layout, const Source& source) {
  const auto& names = layout.column_names;
  const auto time = std::ranges::find_if(names, heads_the_time);
  const bool has_one_time = std::ranges::count_if(names, heads_the_time) == 1;
  for (const std::string& name : names) {
    const Heading heading = heading_of(name);
    if (heading == Heading::kProperty) {
      source.warn(layout.header_line,
                  fmt::format("column {} is read as a machine's times; delete it if it is not", quote(name)));
    } else if (has_one_time && heading == Heading::kOther) {
      source.warn(layout.header_line,
                  fmt::format("columns {} and {} are read as two machines; delete any that is not one", quote(*time),
                              quote(name)));
      return;
    }
  }
}

Columns layout_under_header(Rows rows, const ReadOptions& options, const Source& source) {
  const StoredRow& header = rows.front();
  const Rows data = rows.subspan(1);
  const std::size_t first = first_used_column(rows);
  Columns layout{.first_line = header.line + 1, .header_line = header.line};

  // The columns that could hold the names.
  std::vector<std::size_t> naming;
  for (std::size_t column = first; column < used_width(header); ++column) {
    const std::string_view cell = header.cell(column);
    const bool leads = column == first + naming.size();
    const bool is_corner =
        column == first && (heading_of(cell) == Heading::kBlank || names_rows(cell, options.transpose));
    const bool follows_index =
        leads && std::ranges::none_of(naming, [&](std::size_t before) { return holds_words(data, before); });
    const bool only_a_name = heading_of(cell) == Heading::kLabel || lowercase(cell) == "job";
    if (is_corner || (only_a_name && (leads || naming.empty())) ||
        (holds_words(data, column) && (follows_index || names_rows(cell, options.transpose)))) {
      naming.push_back(column);
    }
  }
  if (!naming.empty()) {
    layout.job_column = choose_name_column(naming, header, data);
  } else if (used_width(header) > first + 1) {
    if (const auto doubt = doubt_about_first_column(header.cell(first), cells_in_column(data, first), "head it 'job'"))
      source.warn(header.line, *doubt);
  }
  if (layout.job_column && !options.transpose && heading_of(header.cell(*layout.job_column)) == Heading::kMachine) {
    source.warn(header.line,
                fmt::format("the rows are headed {}, but are read as jobs; if they are machines, give --transpose",
                            quote(header.cell(*layout.job_column))));
  }
  for (std::size_t column = first; column < used_width(header); ++column) {
    const bool is_blank = heading_of(header.cell(column)) == Heading::kBlank;
    if (column == layout.job_column) continue;
    if (std::ranges::find(naming, column) != naming.end()) {
      layout.ignored_columns.push_back(column);
      if (!is_blank)
        source.warn(header.line,
                    fmt::format("column {} is ignored: another holds the names", quote(header.cell(column))));
    } else if (heading_of(header.cell(column)) == Heading::kNote &&
               std::ranges::none_of(data, [&](const StoredRow& row) { return is_number(row.cell(column)); })) {
      layout.ignored_columns.push_back(column);
      source.warn(header.line, fmt::format("column {} is ignored as notes", quote(header.cell(column))));
    } else if (!is_blank) {
      layout.time_columns.push_back(column);
      layout.column_names.emplace_back(header.cell(column));
    }
  }
  if (!options.transpose) warn_of_doubtful_machines(layout, source);
  return layout;
}

Columns layout_without_header(Rows rows, char separator, const ReadOptions& options, const Source& source) {
  Columns layout{.first_line = rows.front().line};
  std::size_t first = first_used_column(rows);
  if (options.format != "matrix" && holds_words(rows, first)) {
    layout.job_column = first++;
    source.warn(layout.first_line,
                "no header found, so the columns are numbered; if this line is the header, give --format wide");
  }
  // A column that is empty from top to bottom is padding. In a text file the first row sets the width.
  std::size_t width = 0;
  for (const StoredRow& row : rows) width = std::max(width, used_width(row));
  if (separator != 0) width = std::min(width, rows.front().cells.size());
  for (std::size_t column = first; column < width; ++column) layout.time_columns.push_back(column);
  return layout;
}

std::optional<Columns> long_layout_by_headings(Rows rows, const Source& source) {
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
  const auto only_one = [&](const std::vector<std::size_t>& columns, std::string_view word) {
    const auto exact =
        std::ranges::find(columns, word, [&](std::size_t column) { return lowercase(header.cells[column]); });
    if (exact == columns.end() && columns.size() > 1) {
      source.fail(header.line,
                  fmt::format("both {} and {} could be the {} column; head the right one '{}'",
                              quote(header.cells[columns[0]]), quote(header.cells[columns[1]]), word, word));
    }
    return exact == columns.end() ? columns.front() : *exact;
  };
  return Columns{.form = Columns::Form::kLong,
                 .first_line = header.line + 1,
                 .header_line = header.line,
                 .job_column = only_one(jobs, "job"),
                 .machine_column = only_one(machines, "machine"),
                 .time_columns = {only_one(times, "time")},
                 .width = header.cells.size()};
}

/// Nothing if this is not a long table, unless the options say that it is.
std::optional<Columns> find_long_layout(const std::vector<StoredRow>& head, const ReadOptions& options,
                                        const Source& source) {
  if (options.format == "wide" || options.format == "matrix") return std::nullopt;
  const Rows rows = Rows(head).subspan(count_title_rows(head, options));
  if (const auto layout = long_layout_by_headings(rows, source)) return layout;

  // Headings that we do not know, or none: three columns, of which two hold words, and some word comes twice.
  const std::size_t first = first_used_column(rows);
  const bool has_header = is_word(rows.front().cell(first + 2)) || names_rows(rows.front().cell(first), false);
  const Rows data = rows.subspan(has_header ? 1 : 0);
  const bool is_indexed_wide = heading_of(rows.front().cell(first)) == Heading::kBlank || column_counts_up(data, first);
  const bool fits = used_width(rows.front()) == first + 3 && holds_words(data, first + 1) &&
                    !holds_words(data, first + 2) && !is_indexed_wide;
  const auto repeats = [&](std::size_t column) {
    return std::ranges::any_of(data, [&](const StoredRow& row) {
      return &row != data.data() && row.cell(column) == data.front().cell(column);
    });
  };
  if (options.format != "long") {
    if (!fits || !(repeats(first) || repeats(first + 1))) return std::nullopt;
    source.warn(rows.front().line, "read as the columns job, machine, time; head them so, in any order, to be sure");
  }
  return Columns{.form = Columns::Form::kLong,
                 .first_line = rows.front().line + (has_header ? 1 : 0),
                 .job_column = first,
                 .machine_column = first + 1,
                 .time_columns = {first + 2},
                 .width = rows.front().cells.size()};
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
  head.erase(head.begin(), head.begin() + static_cast<std::ptrdiff_t>(titles));
  if (options.format == "matrix") return layout_without_header(head, separator, options, source);

  const StoredRow& top = head.front();
  const bool is_pandas_header = separator == ',' && top.cells.size() > 2 && top.cells[0] == "0" && head.size() > 1 &&
                                counts_up(top.cells.size(), [&](std::size_t at) { return top.cell(at); });
  if (is_pandas_header && options.format != "wide") {
    source.warn(top.line, "read as a header that numbers the columns; if these are times, give --format matrix");
  } else if (options.format != "wide" && !is_header(head, options)) {
    return layout_without_header(head, separator, options, source);
  }
  if (separator != 0) restore_corner(head, options);
  return layout_under_header(head, options, source);
}

}  // namespace

Columns guess_columns(const Table& table, const ReadOptions& options, const Source& source) {
  std::vector<StoredRow> head = table.head();
  if (head.empty()) source.fail(0, "there is no table here: the file is empty");
  std::optional<Columns> columns = find_long_layout(head, options, source);
  if (table.starts_with_header() && !columns) return layout_under_header(head, options, source);
  if (table.starts_with_header()) columns->first_line = head.front().line + 1;
  if (!columns) return find_wide_layout(std::move(head), table.separator(), options, source);
  if (options.transpose)
    source.fail(0, "--transpose is for wide tables, and this is a long one; head its columns job, machine, time");
  return std::move(*columns);
}

bool is_plain_frame(const std::vector<std::string>& headings, std::string_view last_label) {
  const auto could_name_machine = [](const std::string& cell) {
    const Heading heading = heading_of(cell);
    return heading == Heading::kOther || heading == Heading::kMachine ||
           (heading == Heading::kTime && !heads_the_time(cell));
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
