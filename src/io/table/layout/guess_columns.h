#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/table.h"

namespace loadstone {

/// Works from the head of a table of times, and warns of what it skips or assumes.
Columns guess_columns(const Table& table, const ReadOptions& options, const Source& source);

/// Whether a DataFrame of numbers with these labels leaves nothing to guess, and so can be read as an array.
bool is_plain_frame(const std::vector<std::string>& headings, std::string_view last_label);

/// A warning, if a first column that is read as times looks like order numbers.
std::optional<std::string> doubt_about_first_column(std::string_view heading, const std::vector<std::string>& cells,
                                                    std::string_view remedy);

}  // namespace loadstone
