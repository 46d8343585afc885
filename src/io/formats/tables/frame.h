#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "io/formats/table.h"

namespace loadstone {

/// A column of a DataFrame. A cell is `texts[code]` where its code is not negative, or else its number; NaN is empty.
struct FrameColumn {
  std::string heading;
  const double* numbers = nullptr;  // One a row, `stride` apart, or null.
  std::ptrdiff_t stride = 1;
  bool is_whole = false;                // As a name, 3 is then "3" and not "3.0".
  const std::int32_t* codes = nullptr;  // One a row, or null.
  std::vector<std::string> texts{};
};

/// The table that the frame's CSV would give, with the headings on line 1. The columns must outlive it.
std::unique_ptr<Table> frame_table(std::span<const FrameColumn> columns, std::size_t rows);

}  // namespace loadstone
