#pragma once

#include "io/formats/table.h"

namespace loadstone {

/// The seconds in a table's unit of time, where its format, its first cells or its headings say; else 0.
double seconds_per_unit(const Table& table, const Columns& columns);

}  // namespace loadstone
