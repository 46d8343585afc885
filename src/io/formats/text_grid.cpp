#include "io/formats/text_grid.h"

#include "io/text/text.h"

namespace loadstone {

void TextGrid::state_jobs(std::vector<std::string> headings, std::size_t job_column, std::size_t time_column,
                          RunColumns runs) {
  Columns columns{.form = Columns::Form::kLong, .time_columns = {time_column}, .width = headings.size()};
  columns.job_column = job_column;
  columns.headings = std::move(headings);
  columns.runs = std::move(runs);
  grid_.state_columns(std::move(columns));
}

void TextGrid::add_cell(std::size_t column, std::string_view text, bool is_typed) {
  if (trim(text).empty()) return;
  grid_.add_cell(column, text);
  is_typed_.push_back(is_typed);
  has_typed_cells_ = has_typed_cells_ || is_typed;
}

void TextGrid::add_row(std::span<const std::string_view> cells, std::size_t line) {
  for (std::size_t column = 0; column < cells.size(); ++column) add_cell(column, cells[column]);
  end_row(line);
}

void TextGrid::scan(const Visitor& visit) const {
  if (!has_typed_cells_) {
    grid_.scan(visit);
    return;
  }
  std::vector<CellFacts> facts;
  std::size_t next = 0;
  grid_.scan([&](const Record& record) {
    facts.clear();
    for (const std::string_view cell : record.cells) facts.push_back({record.line, !cell.empty() && is_typed_[next++]});
    return visit({record.cells, record.line, facts});
  });
}

void RowTally::add(std::string_view name, std::size_t line) {
  if (count_++ > 0) return;
  first_name_ = name;
  first_line_ = line;
}

void RowTally::warn(const Source& source, std::string_view noun, std::string_view doubt,
                    std::string_view consequence) const {
  if (count_ == 0) return;
  source.warn(first_line_,
              fmt::format("{} {} (first: {}); {}", counted(count_, noun), doubt, quote(first_name_), consequence));
}

}  // namespace loadstone
