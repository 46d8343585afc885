#include <utility>

#include "io/formats/json/json_shapes.h"
#include "io/text/names.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

class JsonRows final : public Table {
 public:
  using Value = JsonTree::Value;

  JsonRows(std::shared_ptr<const JsonTree> tree, const Value& rows, const std::optional<Value>& row_names,
           const std::optional<Value>& column_names, const InputFile& file)
      : tree_(std::move(tree)), rows_(tree_->children(rows)), file_(file) {
    set_traits({.format = "JSON", .has_keys = true});
    columns_.row_names = names_in(row_names);
    columns_.column_names = names_in(column_names);
    columns_.width = columns_.column_names.size();
    if (columns_.width == 0 && !rows_.empty()) columns_.width = cells_of(rows_.front()).size();
    if (row_names && columns_.row_names.size() != rows_.size()) {
      file_.source.fail(rows.line, fmt::format("{} of times for {} in {}", counted(rows_.size(), "row"),
                                               counted(columns_.row_names.size(), "name"), quote(row_names->key)));
    }
  }

  void scan(const Visitor& visit) const override {
    std::vector<std::string_view> texts(columns_.width);
    std::vector<CellFacts> facts(columns_.width);
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const std::vector<Value> cells = cells_of(rows_[row]);
      if (rows_[row].kind == JsonTree::Kind::kObject || cells.size() != columns_.width) {
        file_.source.fail(rows_[row].line, fmt::format("the row of {} must be a list of {}",
                                                       quote(name_or_number(columns_.row_names, row, 'J')),
                                                       counted(columns_.width, "time")));
      }
      for (std::size_t at = 0; at < cells.size(); ++at) {
        if (!cells[at].is_scalar()) {
          file_.source.fail(cells[at].line,
                            describe_cell(columns_.row_names, row, columns_.column_names, at, file_.options.transpose)
                                .append(kNestedTimeFault));
        }
        texts[at] = cells[at].text;
        facts[at] = facts_of(cells[at]);
      }
      if (!visit({texts, rows_[row].line, facts})) return;
    }
  }
  [[nodiscard]] const Columns* stated_columns() const override { return &columns_; }

 private:
  [[nodiscard]] std::vector<Value> cells_of(const Value& row) const {
    return row.is_scalar() ? std::vector{row} : tree_->children(row);
  }

  [[nodiscard]] std::vector<std::string> names_in(const std::optional<Value>& list) const {
    if (!list) return {};
    if (list->kind != JsonTree::Kind::kArray)
      file_.source.fail(list->line, fmt::format("{} must be a list of names", quote(list->key)));
    const std::vector<Value> names = tree_->children(*list);
    NameIndex index;
    for (const Value& name : names) {
      check_name(name.text, "entry", name.line, file_.source);
      if (const int known = index.size(), first = index.find_or_add(name.text); first < known) {
        file_.source.fail(name.line,
                          fmt::format("the name {} is also on line {}", quote(name.text), names[first].line));
      }
    }
    return index.names();
  }

  std::shared_ptr<const JsonTree> tree_;
  std::vector<Value> rows_;
  const InputFile& file_;
  Columns columns_{.form = Columns::Form::kMatrix};
};

}  // namespace

std::unique_ptr<Table> table_of_rows(std::shared_ptr<const JsonTree> tree, const JsonTree::Value& rows,
                                     const std::optional<JsonTree::Value>& row_names,
                                     const std::optional<JsonTree::Value>& column_names, const InputFile& file) {
  return std::make_unique<JsonRows>(std::move(tree), rows, row_names, column_names, file);
}

}  // namespace loadstone
