#include "io/formats/json/json_shapes.h"
#include "io/formats/text_grid.h"
#include "io/text/values/time_cell.h"

namespace loadstone {

bool starts_with_a_name(const JsonTree& tree, const JsonTree::Value& row) {
  const std::optional<JsonTree::Value> first = tree.first_child(row);
  return row.kind == JsonTree::Kind::kArray && first && first->kind == JsonTree::Kind::kString &&
         !is_time_like(first->text);
}

std::unique_ptr<Table> table_of_named_rows(const JsonTree& tree, const JsonTree::Value& list, const Source& source) {
  const std::vector<JsonTree::Value> rows = tree.children(list);
  const std::vector<JsonTree::Value> first = tree.children(rows.front());
  const bool has_pairs = first.size() == 2 && is_time_like(first[1].text);
  auto table = std::make_unique<TextGrid>(TableTraits{has_pairs ? "JSON list of names and times" : "JSON rows"});
  if (has_pairs) table->state_jobs({"name", "time"});
  for (std::size_t at = 0; at < rows.size(); ++at) {
    const std::vector<JsonTree::Value> cells = tree.children(rows[at]);
    if (rows[at].kind != JsonTree::Kind::kArray || cells.size() != first.size())
      source.fail(rows[at].line, fmt::format("expected a list of {} values, like the first", first.size()));
    for (std::size_t column = 0; column < cells.size(); ++column) {
      const JsonTree::Value& cell = cells[column];
      if (!cell.is_scalar()) source.fail(cell.line, "a list or an object is neither a name nor a time");
      table->add_cell(column, cell.text, cell.kind == JsonTree::Kind::kNumber);
    }
    // A header is told from the data by its line, and all rows may be on one.
    table->end_row(has_pairs || at > 0 ? rows[at].line : 0);
  }
  return table;
}

}  // namespace loadstone
