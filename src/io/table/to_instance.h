#pragma once

#include <loadstone/read.h>

#include "io/formats/table.h"

namespace loadstone {

/// As parse_instance(), for a table that is not a file's.
Instance to_instance(const Table& table, const ReadOptions& options, const Source& source);

}  // namespace loadstone
