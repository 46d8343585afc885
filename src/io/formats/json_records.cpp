#include <algorithm>

#include "io/formats/json_shapes.h"
#include "io/text/text.h"

namespace loadstone {

std::unique_ptr<Table> table_of_records(const JsonTree& tree, const JsonTree::Value& array, const Source& source) {
  const std::vector<JsonTree::Value> records = tree.children(array);
  auto table = std::make_unique<GridTable>();
  NameIndex keys;
  for (const JsonTree::Value& record : records) {
    if (record.kind != JsonTree::Kind::kObject)
      source.fail(record.line, "expected an object, like the first in the list");
    for (const JsonTree::Value& field : tree.children(record)) {
      if (const int known = keys.size(); keys.find_or_add(field.key) == known) table->add_cell(known, field.key);
    }
  }
  table->end_row(0);
  const auto column_of = [&](const JsonTree::Value& field) { return keys.find(field.key); };
  for (const JsonTree::Value& record : records) {
    std::vector<JsonTree::Value> fields = tree.children(record);
    std::ranges::sort(fields, {}, column_of);
    if (const auto twice = std::ranges::adjacent_find(fields, {}, column_of); twice != fields.end()) {
      source.fail(twice->line, fmt::format("the key {} comes twice in one object", quote(twice->key)));
    }
    for (const JsonTree::Value& field : fields) {
      if (!field.is_scalar())
        source.fail(field.line,
                    fmt::format("{} holds a list or an object, where a name or a time should be", quote(field.key)));
      table->add_cell(column_of(field), field.text);
    }
    table->end_row(record.line);
  }
  return table;
}

}  // namespace loadstone
