#pragma once

#include <memory>
#include <string_view>

#include "io/formats/table.h"

namespace loadstone {

/// Stands for any run of spaces and tabs.
inline constexpr char kWhitespace = ' ';

/// Text as a table, quoted as in RFC 4180. The separator is that of a "sep=" line, or else whichever of tab,
/// semicolon, bar, comma and whitespace splits the first rows best. The text and the source must outlive it.
std::unique_ptr<Table> delimited_table(std::string_view text, const Source& source);

}  // namespace loadstone
