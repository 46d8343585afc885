#pragma once

// The inner loops of plain_rows.cpp, compiled for each kind of processor and chosen at run time.

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace loadstone {

/// Reading a cell may touch this many bytes before its end.
inline constexpr std::size_t kBytesBeforeCellEnd = 24;

/// Writes the offset of each separator in the line, and returns how many there are. `offsets` needs room for one a
/// byte, and eight more. Bytes up to `readable_end` may be touched.
std::size_t find_separators(std::string_view line, const char* readable_end, char separator, std::uint32_t* offsets);

/// Reads cells that are empty, or are digits with at most one decimal mark after the first, until one is not. Returns
/// how many it has read. A cell starts after the offset before its own in `ends`, and so ends[-1] must exist.
std::size_t read_simple_cells(const char* line, const std::uint32_t* ends, char decimal, std::span<double> times);

}  // namespace loadstone
