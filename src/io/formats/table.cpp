#include "io/formats/table.h"

#include "io/text/text.h"

namespace loadstone {

std::vector<StoredRow> Table::head() const {
  constexpr std::size_t kMostRows = 200;
  constexpr std::size_t kMostCells = 1'000'000;
  std::vector<StoredRow> rows;
  std::size_t cells = 0;
  scan([&](const Record& record) {
    rows.push_back({{record.cells.begin(), record.cells.end()}, record.line});
    cells += record.cells.size();
    return rows.size() < kMostRows && cells < kMostCells;
  });
  return rows;
}

void GridTable::add_cell(std::size_t column, std::string_view text) {
  if (trim(text).empty()) return;
  text_ += trim(text);
  cells_.push_back({column, text_.size()});
}

void GridTable::end_row(std::size_t line) {
  if (cells_.size() > (rows_.empty() ? 0 : rows_.back().cells_end)) rows_.push_back({cells_.size(), line});
}

void GridTable::scan(const Visitor& visit) const {
  std::vector<std::string_view> row;
  std::size_t next_cell = 0;
  std::size_t text_start = 0;
  for (const auto& [cells_end, line] : rows_) {
    row.assign(cells_[cells_end - 1].column + 1, {});
    for (; next_cell < cells_end; ++next_cell) {
      const auto [column, text_end] = cells_[next_cell];
      row[column] = std::string_view(text_).substr(text_start, text_end - text_start);
      text_start = text_end;
    }
    if (!visit({row, line})) return;
  }
}

}  // namespace loadstone
