#pragma once

// The shapes that a table takes in JSON, each in the file of its name. json.cpp tells them apart.

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/format.h"
#include "io/formats/json/json_dialect.h"
#include "io/formats/json/json_tree.h"

namespace loadstone {

/// A tool's report, with its records at any depth. Null if this is a plain table, or the options say how to read it.
std::unique_ptr<Table> table_of_report(const JsonTree& tree, const InputFile& file);

/// Any list: of records, of named rows or of rows of times. `path` leads to it from the root.
std::unique_ptr<Table> table_of_list(const std::shared_ptr<const JsonTree>& tree, const JsonTree::Value& list,
                                     std::string_view path, const InputFile& file);

/// An object of jobs, or one that holds a list or an object of them at any depth.
std::unique_ptr<Table> table_in_object(const std::shared_ptr<const JsonTree>& tree, const InputFile& file);

/// [{"job": ..., "stats": {"mean": ...}}, ...], an object of such records by job, or one alone. The dotted paths are
/// its header, which is put on line 0 since lines may repeat.
std::unique_ptr<Table> table_of_records(const JsonTree& tree, const JsonTree::Value& records, std::string_view path,
                                        const InputFile& file);
/// Whether the first two members are objects with a key in common, and so are jobs and not parts of a report.
bool has_like_members(const JsonTree& tree, const std::vector<JsonTree::Value>& members);
/// As in JSON Lines of one line.
bool is_one_record(const JsonTree& tree, const JsonTree::Value& object);
/// Every column that an option names.
std::vector<std::string> named_columns(const ReadOptions& options);

/// [["job", time], ...], or any other rows as a CSV would have them. The first must start with a name.
std::unique_ptr<Table> table_of_named_rows(const JsonTree& tree, const JsonTree::Value& list, const Source& source);
bool starts_with_a_name(const JsonTree& tree, const JsonTree::Value& row);

/// [[time, ...], ...], with lists of names for either side or not.
std::unique_ptr<Table> table_of_rows(std::shared_ptr<const JsonTree> tree, const JsonTree::Value& rows,
                                     const std::optional<JsonTree::Value>& row_names,
                                     const std::optional<JsonTree::Value>& column_names, const InputFile& file);

/// {"job": {"machine": time}}, {"job": [time, ...]} or {"job": time}; for a plan, {"job": "machine"}.
std::unique_ptr<Table> table_of_jobs(std::shared_ptr<const JsonTree> tree, const JsonTree::Value& jobs,
                                     const InputFile& file);

inline std::string dotted_path(std::string_view path, std::string_view key) {
  return std::string(path).append(path.empty() || key.empty() ? "" : ".").append(key);
}

inline constexpr std::string_view kNestedTimeFault = ": a list or an object is not a time";

inline CellFacts facts_of(const JsonTree::Value& cell) { return {cell.line, cell.kind != JsonTree::Kind::kString}; }

}  // namespace loadstone
