// JSON Lines: a record or a row a line, read as a JSON list of them would be. So are values that span lines, as jq
// writes them.
#include "io/formats/json/json_shapes.h"

namespace loadstone {
namespace {

std::unique_ptr<Table> open_json_lines(InputFile& file) {
  const auto tree = std::make_shared<const JsonTree>(JsonTree::of_sequence(std::move(file.data), file.source));
  std::unique_ptr<Table> table = table_of_report(*tree, file);
  if (!table) table = table_of_list(tree, tree->root(), "", file);
  TableTraits traits = table->traits();
  traits.format = "JSON Lines";
  table->set_traits(std::move(traits));
  return table;
}

}  // namespace

Format json_lines_format() {
  return {.names = {"jsonl"},
          .may_hold_a_plan = true,
          .recognises = [](const InputFile& file) { return looks_like_json_sequence(file.data); },
          .open = open_json_lines};
}

}  // namespace loadstone
