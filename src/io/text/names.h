#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "io/text/source.h"

namespace loadstone {

/// Fails for an empty or overlong name.
void check_name(std::string_view name, std::string_view kind, std::size_t line, const Source& source);

/// "job 'a' on machine 'b'", given a row's and a column's name.
std::string describe_cell(std::string_view row, std::string_view column, bool transposed);

/// The name at this place in the list; if the list is empty, "J1" or "M1" for place 0.
std::string name_or_number(std::span<const std::string> names, std::size_t at, char letter);

/// As the other describe_cell(), given the places of the row and the column in lists that may be empty.
std::string describe_cell(std::span<const std::string> rows, std::size_t row, std::span<const std::string> columns,
                          std::size_t column, bool transposed);

}  // namespace loadstone
