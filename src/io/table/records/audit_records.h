#pragma once

#include <loadstone/audit.h>

#include <span>

#include "io/table/input_paths.h"

namespace loadstone {

/// Whether these are the records of all shards of one run, in which each selected test ran once.
Audit audit_records(std::span<const InputPath> files, const ReadOptions& options);

}  // namespace loadstone
