#include "io/table/layout/head_rows.h"

#include <algorithm>

#include "io/text/headings.h"
#include "io/text/text.h"
#include "io/text/values/quantities.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

/// Whether there are several cells from this column on, and all are words.
bool is_all_words(const StoredRow& row, std::size_t first) {
  const std::size_t width = used_width(row);
  return width > first + 1 && std::ranges::all_of(std::span(row.cells).subspan(first, width - first), is_word);
}

bool is_row_of_units(const StoredRow& row) {
  const auto is_unit = [](const std::string& cell) { return seconds_in_unit(cell) > 0; };
  // A row of dashes with no name says that there are no units.
  const bool has_units = std::ranges::any_of(row.cells, is_unit) || row.cell(0).empty();
  return has_units && std::ranges::all_of(row.cells, [&](const std::string& cell) {
           const std::string word = lowercase(cell);
           return is_unit(cell) || means_cannot_run(cell) || word == "unit" || word == "units" ||
                  (cell.starts_with('(') && cell.ends_with(')')) || (cell.starts_with('[') && cell.ends_with(']'));
         });
}

void require_one_unit(const StoredRow& units, const Source& source) {
  const std::string* first = nullptr;
  for (const std::string& cell : units.cells) {
    if (seconds_in_unit(cell) == 0) continue;
    if (first == nullptr) first = &cell;
    if (seconds_in_unit(cell) != seconds_in_unit(*first)) {
      source.fail(units.line, fmt::format("the columns are in different units, {} and {}; convert them to one",
                                          quote(*first), quote(cell)));
    }
  }
}

bool has_repeated_cell(const StoredRow& row) {
  NameIndex seen;
  for (const std::string& cell : row.cells) {
    if (const int known = seen.size(); !cell.empty() && seen.find_or_add(cell) < known) return true;
  }
  return false;
}

/// A group's name stands over its first column only, and is needed only if the lower headings repeat.
void join_headings(const StoredRow& upper, StoredRow& lower) {
  const bool needs_groups = has_repeated_cell(lower);
  lower.cells.resize(std::max(lower.cells.size(), upper.cells.size()));
  std::string_view group;
  for (std::size_t column = 0; column < lower.cells.size(); ++column) {
    std::string& cell = lower.cells[column];
    if (!upper.cell(column).empty()) group = upper.cell(column);
    if (cell.empty()) {
      cell = upper.cell(column);
    } else if (needs_groups && !group.empty() && !names_rows(cell, false)) {
      cell = fmt::format("{}::{}", group, cell);
    }
  }
}

}  // namespace

bool is_word(std::string_view cell) { return !is_time_like(cell); }

std::size_t filled_cells(const StoredRow& row) { return row.cells.size() - std::ranges::count(row.cells, ""); }

std::size_t used_width(const StoredRow& row) {
  std::size_t width = row.cells.size();
  while (width > 0 && row.cells[width - 1].empty()) --width;
  return width;
}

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
  // Over plain numbers, "2d" and "3d" are names.
  const bool has_names_like_units = rows.size() > 1 && std::ranges::any_of(rest, has_unit) &&
                                    std::ranges::none_of(rows.subspan(1), [](const StoredRow& one) {
                                      return std::ranges::any_of(std::span(one.cells).subspan(1), has_unit);
                                    });
  if (has_names_like_units || std::ranges::any_of(rest, is_word)) return !is_number(row.cell(first));
  if (rest.empty()) return is_word(row.cell(first)) && !holds_words(rows.subspan(1), first);
  if (heading_of(row.cell(first)) != Heading::kBlank) return false;
  // A blank corner over numbers: machines named by number, as pandas writes them, or a pair that cannot run.
  return holds_words(rows.subspan(1), first) ||
         (counts_up(rest.size(), [&](std::size_t at) { return rest[at]; }) && column_counts_up(rows.subspan(1), first));
}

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
    if (header && is_row_of_units(row)) continue;
    header = at;
    const auto names_them = [&](const std::string& cell) { return names_rows(cell, options.transpose); };
    if (std::ranges::any_of(row.cells, names_them)) break;
    // A blank corner marks the header, unless this row only groups the headings of the next.
    if (lead(row) > body_start && (at + 1 == rows.size() || !is_all_words(rows[at + 1], body_start))) break;
  }
  if (header) return *header;

  // Otherwise notes may stand over a header of numbers, or over a bare matrix.
  const auto notes = static_cast<std::size_t>(std::ranges::find_if_not(rows, is_note) - rows.begin());
  if (notes == rows.size()) return 0;
  return std::ranges::none_of(rows[notes].cells, is_word) || is_header(rows.subspan(notes), options) ? notes : 0;
}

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

bool holds_numbers(Rows rows, std::size_t column) {
  return !holds_words(rows, column) &&
         std::ranges::any_of(rows, [&](const StoredRow& row) { return is_number(row.cell(column)); });
}

std::size_t count_distinct(Rows rows, const std::vector<std::size_t>& columns) {
  NameIndex seen;
  for (const StoredRow& row : rows) {
    std::string key;
    for (const std::size_t column : columns) key.append(row.cell(column)).push_back('\0');
    seen.find_or_add(key);
  }
  return seen.size();
}

void settle_header(std::vector<StoredRow>& rows, std::size_t header, const Source& source) {
  if (header > 0 && has_repeated_cell(rows[header]) && filled_cells(rows[header - 1]) > 1)
    join_headings(rows[header - 1], rows[header]);
  rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(header));
  const std::size_t first = first_used_column(rows);
  while (rows.size() > 2 && std::ranges::none_of(rows[1].cells, is_number)) {
    StoredRow& next = rows[1];
    const bool is_lower_header =
        next.cell(first).empty() && !rows[2].cell(first).empty() && is_all_words(next, first + 1);
    // pandas writes the name of its index on a row of its own.
    const bool names_index =
        rows[0].cell(first).empty() && filled_cells(next) == 1 && names_rows(next.cell(first), false);
    if (is_row_of_units(next)) {
      require_one_unit(next, source);
      next.cells = std::move(rows[0].cells);
    } else if (is_lower_header || names_index) {
      join_headings(rows[0], next);
    } else {
      break;
    }
    rows.erase(rows.begin());
  }
}

}  // namespace loadstone
