#pragma once

#include <memory>

#include "io/formats/json_tree.h"
#include "io/formats/table.h"

namespace loadstone {

/// An array of objects as a table: the keys are its header. Lines may repeat, so the header is put on line 0.
std::unique_ptr<Table> table_of_records(const JsonTree& tree, const JsonTree::Value& array, const Source& source);

}  // namespace loadstone
