#pragma once

#include <loadstone/instance.h>

#include <cstddef>
#include <memory>

#include "io/formats/table.h"

namespace loadstone {

/// A NumPy array, or a DataFrame of plain numbers, as a table. Nothing is copied or turned into text.
std::unique_ptr<Table> array_table(BorrowedTimes times, std::size_t width, Names names);

}  // namespace loadstone
