#pragma once

#include "io/formats/table.h"

namespace loadstone {

/// Whether the options name any column.
bool names_columns(const ReadOptions& options);

/// The roles that the options name. The rest are those that the format states, or else are guessed.
Columns choose_columns(const Table& table, const ReadOptions& options, const Source& source);

}  // namespace loadstone
