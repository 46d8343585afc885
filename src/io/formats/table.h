#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/source.h"

namespace loadstone {

/// A row that is not empty. Its cells are trimmed and unquoted, and last only until the next row.
struct Record {
  std::span<const std::string_view> cells;
  std::size_t line = 0;

  [[nodiscard]] std::string_view cell(std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }
};

/// A row that owns its cells.
struct StoredRow {
  std::vector<std::string> cells;
  std::size_t line = 0;

  [[nodiscard]] std::string_view cell(std::size_t column) const {
    return column < cells.size() ? std::string_view(cells[column]) : std::string_view();
  }
};

/// Rows of text cells, from any kind of file. Times, predictions, pins and schedules are all read through this.
class Table {
 public:
  using Visitor = std::function<bool(const Record&)>;

  Table() = default;
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;
  virtual ~Table() = default;

  /// Calls `visit` for each row until it returns false.
  virtual void scan(const Visitor& visit) const = 0;
  /// The character between cells. 0 for a grid of typed cells, in which a row may end early and a point is
  /// always a decimal point.
  [[nodiscard]] virtual char separator() const { return 0; }
  /// How many rows of this width to make room for; 0 if that is not known.
  [[nodiscard]] virtual std::size_t most_rows(std::size_t /*width*/) const { return 0; }

  /// The first rows: enough to tell the layout from.
  [[nodiscard]] std::vector<StoredRow> head() const;
};

/// A table built in memory, cell by cell.
class GridTable final : public Table {
 public:
  /// Columns must rise within a row.
  void add_cell(std::size_t column, std::string_view text);
  void end_row(std::size_t line);
  [[nodiscard]] bool empty() const { return rows_.empty(); }

  void scan(const Visitor& visit) const override;

 private:
  struct Cell {
    std::size_t column;
    std::size_t text_end;
  };
  struct RowEnd {
    std::size_t cells_end;
    std::size_t line;
  };

  std::string text_;
  std::vector<Cell> cells_;
  std::vector<RowEnd> rows_;
};

}  // namespace loadstone
