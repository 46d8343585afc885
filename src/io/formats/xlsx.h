#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "io/formats/table.h"

namespace loadstone {

inline bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

/// One sheet of an xlsx workbook, as a table whose lines are its row numbers. `sheet` is a name or a number from 1;
/// empty takes the only visible sheet that holds data. Formulas give their cached values, and durations seconds.
std::unique_ptr<Table> read_sheet(std::string_view bytes, const std::string& sheet, const Source& source);

}  // namespace loadstone
