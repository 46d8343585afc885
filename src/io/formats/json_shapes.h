#pragma once

// The shapes that a table takes in JSON, each in the file of its name. json.cpp tells them apart.

#include <memory>
#include <optional>
#include <string_view>

#include "io/formats/format.h"
#include "io/formats/json_tree.h"

namespace loadstone {

/// [{"job": ..., "machine": ...}, ...]. The keys are its header, which is put on line 0 since lines may repeat.
std::unique_ptr<Table> table_of_records(const JsonTree& tree, const JsonTree::Value& array, const Source& source);

/// [[time, ...], ...], with lists of names for either side or not.
std::unique_ptr<Table> table_of_rows(std::shared_ptr<const JsonTree> tree, const JsonTree::Value& rows,
                                     const std::optional<JsonTree::Value>& row_names,
                                     const std::optional<JsonTree::Value>& column_names, const InputFile& file);

/// {"job": {"machine": time}}, {"job": [time, ...]} or {"job": time}; for a plan, {"job": "machine"}.
std::unique_ptr<Table> table_of_jobs(std::shared_ptr<const JsonTree> tree, const JsonTree::Value& jobs,
                                     const InputFile& file);

inline constexpr std::string_view kNestedTimeFault = ": a list or an object is not a time";

inline CellFacts facts_of(const JsonTree::Value& cell) { return {cell.line, cell.kind != JsonTree::Kind::kString}; }

}  // namespace loadstone
