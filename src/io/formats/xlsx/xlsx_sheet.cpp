#include "io/formats/xlsx/xlsx_sheet.h"

#include <algorithm>

#include "io/formats/text_grid.h"
#include "io/text/text.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

using SheetCell = SheetCells::Cell;
using SheetRow = SheetCells::Row;

bool holds_a_number(const SheetCell& cell) { return cell.is_typed || is_number(cell.text); }

/// Rows and columns that hold nothing of their own are only layout, and stay empty. A word spreads only down to rows
/// of data, since any other is a title or a heading.
void spread_merged_cells(SheetCells& sheet, const InputFile& file) {
  if (sheet.merged.empty()) return;
  std::vector<bool> is_data;
  std::vector<bool> is_used(SheetCells::kMostColumns);
  for (const SheetRow& row : sheet.rows) {
    for (const SheetCell& cell : row.cells) is_used[cell.column] = true;
    is_data.push_back(file.content == Content::kPlan || std::ranges::any_of(row.cells, holds_a_number));
  }
  std::vector<std::vector<SheetCell>> copies(sheet.rows.size());
  std::size_t bytes = 0;
  for (const SheetCells::Range& range : sheet.merged) {
    auto row = std::ranges::lower_bound(sheet.rows, range.first_line, {}, &SheetRow::line);
    if (row == sheet.rows.end() || row->line != range.first_line) continue;
    const auto cell = std::ranges::lower_bound(row->cells, range.first_column, {}, &SheetCell::column);
    if (cell == row->cells.end() || cell->column != range.first_column) continue;
    const bool is_word = !holds_a_number(*cell);
    const std::size_t last_column = is_word ? range.first_column : range.last_column;
    for (; row != sheet.rows.end() && row->line <= range.last_line; ++row) {
      for (std::size_t column = range.first_column; column <= last_column; ++column) {
        bytes += sizeof(SheetCell) + cell->text.size();
        if (bytes > kMaxUnpackedBytes)
          file.source.fail(row->line, fmt::format("merged cells unfold past the limit of {} bytes", kMaxUnpackedBytes));
        const auto at = row - sheet.rows.begin();
        if (is_used[column] && (!is_word || is_data[at])) copies[at].push_back({column, cell->text, cell->is_typed});
      }
    }
  }
  for (std::size_t at = 0; at < copies.size(); ++at) {
    if (copies[at].empty()) continue;
    // The copies go first, so that they replace any value that the merge hides.
    std::vector<SheetCell>& cells = sheet.rows[at].cells;
    cells.insert(cells.begin(), copies[at].begin(), copies[at].end());
    std::ranges::stable_sort(cells, {}, &SheetCell::column);
    cells.erase(std::ranges::unique(cells, {}, &SheetCell::column).begin(), cells.end());
  }
}

void drop_hidden_numbers(SheetCells& sheet, const Source& source) {
  std::vector<bool> is_dropped(SheetCells::kMostColumns);
  std::vector<const SheetCell*> top(SheetCells::kMostColumns);
  std::vector<std::string> names;
  for (const SheetRow& row : sheet.rows) {
    for (const SheetCell& cell : row.cells) {
      if (!sheet.is_hidden[cell.column] || is_dropped[cell.column]) continue;
      if (top[cell.column] == nullptr) top[cell.column] = &cell;
      if (!holds_a_number(cell)) continue;
      is_dropped[cell.column] = true;
      names.push_back(quote(top[cell.column]->text));
    }
  }
  if (names.empty()) return;
  source.warn(0, fmt::format("{} left out (first: {}); to read one, unhide it or name it with ⟦--time-column⟧",
                             counted(names.size(), "hidden column"), names.front()));
  for (SheetRow& row : sheet.rows)
    std::erase_if(row.cells, [&](const SheetCell& cell) { return static_cast<bool>(is_dropped[cell.column]); });
}

}  // namespace

bool SheetCells::holds_numbers() const {
  return std::ranges::any_of(rows, [](const Row& row) { return std::ranges::any_of(row.cells, holds_a_number); });
}

std::unique_ptr<Table> table_of_sheet(SheetCells sheet, const InputFile& file) {
  if (file.content == Content::kTimes) {
    for (const auto& [line, doubt] : sheet.doubts) file.source.warn(line, doubt);
  }
  spread_merged_cells(sheet, file);
  if (file.content == Content::kTimes && file.options.time_column.empty()) drop_hidden_numbers(sheet, file.source);
  auto table = std::make_unique<TextGrid>(TableTraits{"xlsx"});
  for (const SheetRow& row : sheet.rows) {
    for (const SheetCell& cell : row.cells) table->add_cell(cell.column, cell.text, cell.is_typed);
    table->end_row(row.line);
  }
  return table;
}

}  // namespace loadstone
