#include <algorithm>
#include <array>
#include <utility>

#include "io/formats/json_shapes.h"
#include "io/formats/text_grid.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

/// A tool whose records hold many figures, of which one is the time. `mark` is a key that tells it from others.
struct KnownRecords {
  std::string_view format;
  std::string_view job;
  std::string_view time;
  std::string_view mark;
};

constexpr std::array kKnownRecords{KnownRecords{"hyperfine JSON", "command", "mean", "stddev"},
                                   KnownRecords{"pytest-benchmark JSON", "fullname", "stats.mean", "stats.rounds"},
                                   KnownRecords{"RSpec JSON", "id", "run_time", "full_description"}};

class RecordFlattener {
 public:
  using Kind = JsonTree::Kind;
  using Value = JsonTree::Value;

  RecordFlattener(const JsonTree& tree, std::string_view path, const InputFile& file)
      : tree_(tree), prefix_(path.empty() ? "" : fmt::format("{}.", path)), file_(file) {
    for (const std::string& column : named_columns(file.options)) {
      named_.push_back(column);
      if (!prefix_.empty() && column.starts_with(prefix_)) named_.push_back(column.substr(prefix_.size()));
    }
  }

  std::unique_ptr<Table> read(const Value& records) {
    const bool is_alone = records.kind == Kind::kObject && is_one_record(tree_, records);
    const bool is_keyed = records.kind == Kind::kObject && !is_alone;
    if (is_keyed) paths_.find_or_add("");
    for (const Value& record : is_alone ? std::vector{records} : tree_.children(records)) {
      if (record.kind != Kind::kObject) file_.source.fail(record.line, "expected an object, like the first");
      std::vector<Field> row;
      if (is_keyed) row.push_back({0, record.key, record.line});
      add_rows(record, "", std::move(row));
    }
    std::vector<std::string> headings = paths_.names();
    if (is_keyed) headings[0] = paths_.find("job") == NameIndex::kAbsent ? "job" : "key";
    for (std::string& heading : headings) {
      if (std::ranges::find(named_, prefix_ + heading) != named_.end()) heading.insert(0, prefix_);
    }
    return table_under(std::move(headings));
  }

 private:
  struct Field {
    int column = 0;
    std::string_view text;
    std::size_t line = 0;
    bool is_typed = false;
  };
  struct Row {
    std::size_t fields_end = 0;
    std::size_t line = 0;
  };
  using List = std::pair<std::string, Value>;

  /// One row; or, if the options name a path into a list, a row for each of its items.
  void add_rows(const Value& value, const std::string& path, std::vector<Field> row) {
    std::optional<List> list;
    add_fields(value, path, row, list);
    if (list) {
      for (const Value& item : tree_.children(list->second)) add_rows(item, list->first, row);
      return;
    }
    std::ranges::stable_sort(row, {}, &Field::column);
    if (const auto twice = std::ranges::adjacent_find(row, {}, &Field::column); twice != row.end()) {
      file_.source.fail(std::next(twice)->line,
                        fmt::format("the key {} comes twice in one object", quote(paths_.name(twice->column))));
    }
    for (const Field& field : row) bytes_ += field.text.size() + sizeof(Field);
    if (bytes_ > kMaxUnpackedBytes && has_lists_)
      file_.source.fail(value.line, fmt::format("the lists unfold past the limit of {} bytes", kMaxUnpackedBytes));
    fields_.insert(fields_.end(), row.begin(), row.end());
    rows_.push_back({fields_.size(), value.line});
  }

  void add_fields(const Value& value, const std::string& path, std::vector<Field>& row, std::optional<List>& list) {
    if (path.size() > kMaxJsonPathBytes)
      file_.source.fail(value.line, fmt::format("a dotted path is past the limit of {} bytes", kMaxJsonPathBytes));
    if (value.kind == Kind::kObject) {
      for (const Value& member : tree_.children(value))
        add_fields(member, path.empty() ? std::string(member.key) : fmt::format("{}.{}", path, member.key), row, list);
    } else if (value.kind == Kind::kArray && is_named(path)) {
      if (list) {
        file_.source.fail(value.line, fmt::format("columns may come from one list, but not from both {} and {}",
                                                  quote(list->first), quote(path)));
      }
      list = {path, value};
      has_lists_ = true;
    } else {
      // Any other list stays as a word, so that it is neither a time nor dropped in silence.
      row.push_back({paths_.find_or_add(path), value.is_scalar() ? value.text : "[list]", value.line,
                     value.kind == Kind::kNumber});
      if (paths_.size() > kMaxJsonColumns)
        file_.source.fail(value.line, fmt::format("the records are past the limit of {} keys", kMaxJsonColumns));
    }
  }

  [[nodiscard]] bool is_named(std::string_view path) const {
    return std::ranges::any_of(named_, [&](std::string_view column) {
      return column.starts_with(path) && (column.size() == path.size() || column[path.size()] == '.');
    });
  }

  [[nodiscard]] std::unique_ptr<Table> table_under(std::vector<std::string> headings) const {
    const auto has = [&](std::string_view path) { return paths_.find(path) != NameIndex::kAbsent; };
    const auto* known = std::ranges::find_if(
        kKnownRecords, [&](const KnownRecords& tool) { return has(tool.job) && has(tool.time) && has(tool.mark); });
    auto table = std::make_unique<TextGrid>(TableTraits{.format = "JSON records", .has_keys = true});
    if (known != kKnownRecords.end() && file_.content == Content::kTimes) {
      table->set_traits({std::string(known->format)});
      table->state_jobs(std::move(headings), paths_.find(known->job), paths_.find(known->time));
    } else {
      for (std::size_t column = 0; column < headings.size(); ++column) table->add_cell(column, headings[column]);
      table->end_row(0);
    }
    add_timed_rows(*table);
    return table;
  }

  /// A log may hold records of several kinds, of which only some have the key that --time-column names.
  void add_timed_rows(TextGrid& table) const {
    std::vector<int> times;
    for (const std::string_view name : file_.options.time_column) {
      const int column = paths_.find(name);
      times.push_back(column == NameIndex::kAbsent && name.starts_with(prefix_)
                          ? paths_.find(name.substr(prefix_.size()))
                          : column);
    }
    const bool needs_time = !times.empty() && std::ranges::count(times, NameIndex::kAbsent) == 0;
    const auto is_time = [&](const Field& field) { return std::ranges::count(times, field.column) > 0; };
    RowTally untimed;
    std::size_t start = 0;
    for (const Row& row : rows_) {
      const auto fields = std::span(fields_).subspan(start, row.fields_end - start);
      start = row.fields_end;
      if (needs_time && std::ranges::none_of(fields, is_time)) {
        untimed.add(fields.empty() ? "" : fields.front().text, row.line);
        continue;
      }
      for (const Field& field : fields) table.add_cell(field.column, field.text, field.is_typed);
      table.end_row(row.line);
    }
    untimed.warn(file_.source, "record", "without the key of --time-column", "left out");
  }

  const JsonTree& tree_;
  std::string prefix_;
  const InputFile& file_;
  std::vector<std::string> named_;
  NameIndex paths_;
  std::vector<Field> fields_;
  std::vector<Row> rows_;
  std::size_t bytes_ = 0;
  bool has_lists_ = false;
};

}  // namespace

std::vector<std::string> named_columns(const ReadOptions& options) {
  std::vector<std::string> named = options.time_column;
  named.insert(named.end(), options.job_column.begin(), options.job_column.end());
  named.insert(named.end(), options.machine_column.begin(), options.machine_column.end());
  if (!options.size_column.empty()) named.push_back(options.size_column);
  return named;
}

std::unique_ptr<Table> table_of_records(const JsonTree& tree, const JsonTree::Value& records, std::string_view path,
                                        const InputFile& file) {
  return RecordFlattener(tree, path, file).read(records);
}

}  // namespace loadstone
