#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "io/formats/format.h"

namespace loadstone {

/// The cells of one sheet that are not empty, and what its layout does to them.
struct SheetCells {
  static constexpr std::size_t kMostColumns = 16384;  // XFD

  struct Cell {
    std::size_t column = 0;
    std::string text;
    bool is_typed = false;  // Stored as a number.
  };
  struct Row {
    std::size_t line = 0;
    std::vector<Cell> cells;  // By rising column.
  };
  /// Both ends are included.
  struct Range {
    std::size_t first_line = 0;
    std::size_t last_line = 0;
    std::size_t first_column = 0;
    std::size_t last_column = 0;
  };

  std::vector<Row> rows;  // By rising line.
  std::vector<Range> merged;
  std::vector<bool> is_hidden = std::vector<bool>(kMostColumns);  // By column.
  std::vector<std::pair<std::size_t, std::string>> doubts;        // Lines and warnings, in case this sheet is chosen.

  [[nodiscard]] bool holds_numbers() const;
};

/// A merged cell holds for its whole range, and hidden columns of numbers are left out, with a warning.
std::unique_ptr<Table> table_of_sheet(SheetCells sheet, const InputFile& file);

}  // namespace loadstone
