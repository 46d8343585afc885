#pragma once

#include <cstddef>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/table.h"

namespace loadstone {

/// As GridTable, for a format whose cells may be text, and so may have either decimal mark.
class TextGrid final : public Table {
 public:
  explicit TextGrid(TableTraits traits) { set_traits(std::move(traits)); }

  /// States that a row is one job with one time. Options may choose other columns by their headings.
  void state_jobs(std::vector<std::string> headings, std::size_t job_column = 0, std::size_t time_column = 1,
                  RunColumns runs = {});

  /// Columns must rise within a row. A typed cell is a number with a decimal point.
  void add_cell(std::size_t column, std::string_view text, bool is_typed = false);
  void end_row(std::size_t line) { grid_.end_row(line); }
  void add_row(std::span<const std::string_view> cells, std::size_t line);
  void add_row(std::initializer_list<std::string_view> cells, std::size_t line) { add_row(std::span(cells), line); }
  [[nodiscard]] bool empty() const { return grid_.empty(); }

  void scan(const Visitor& visit) const override;
  [[nodiscard]] const Columns* stated_columns() const override { return grid_.stated_columns(); }

 private:
  GridTable grid_;
  std::vector<bool> is_typed_;  // One for each cell that is not empty.
  bool has_typed_cells_ = false;
};

/// Counts the rows that share a doubt, for one warning about them all.
class RowTally {
 public:
  void add(std::string_view name, std::size_t line);
  /// "2 tests with no time (first: 'x')", and then the consequence; nothing if no row was added.
  void warn(const Source& source, std::string_view noun, std::string_view doubt, std::string_view consequence) const;

 private:
  std::size_t count_ = 0;
  std::size_t first_line_ = 0;
  std::string first_name_;
};

}  // namespace loadstone
