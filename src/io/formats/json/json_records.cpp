#include <algorithm>
#include <array>
#include <deque>
#include <utility>

#include "io/formats/json/json_shapes.h"
#include "io/formats/text_grid.h"
#include "io/text/headings.h"
#include "io/text/text.h"
#include "io/text/values/time_cell.h"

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
                                   KnownRecords{"hyperfine JSON", "command", "summary.time_wall_clock.mean", "command"},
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
    const std::vector<Value> members = is_alone ? std::vector{records} : tree_.children(records);
    const std::vector<Value> named = records.kind == Kind::kArray ? jobs_one_a_record(members) : std::vector<Value>{};
    if (!named.empty() && named.front().is_scalar()) return table_of_times(named);
    const bool is_keyed = (records.kind == Kind::kObject && !is_alone) || !named.empty();
    if (is_keyed) paths_.find_or_add("");
    for (const Value& record : named.empty() ? members : named) {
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
    std::size_t first_field = 0;
    std::size_t fields = 0;
    std::size_t line = 0;
  };
  using List = std::pair<std::string, Value>;

  /// The members of {"a": 5}, {"b": 3}, ..., whose keys name jobs and not columns. Nothing for other records.
  [[nodiscard]] std::vector<Value> jobs_one_a_record(const std::vector<Value>& records) const {
    std::vector<Value> jobs;
    NameIndex keys;
    for (const Value& record : records) {
      if (record.kind != Kind::kObject) return {};
      for (const Value& job : tree_.children(record)) {
        const bool fits = job.is_scalar() ? named_.empty() && is_time_like(job.text) : job.kind == Kind::kObject;
        if (!fits || (!jobs.empty() && job.is_scalar() != jobs.front().is_scalar())) return {};
        keys.find_or_add(jobs.emplace_back(job).key);
      }
    }
    const bool is_one_each = jobs.size() == records.size();
    const bool are_keys_new = keys.size() == std::ssize(jobs);
    if (records.size() < 2 || keys.size() < 2 || file_.content == Content::kPlan) return {};
    if (jobs.front().is_scalar()) return is_one_each || are_keys_new ? jobs : std::vector<Value>{};
    return is_one_each && has_like_members(tree_, jobs) && !is_named(jobs.front().key) ? jobs : std::vector<Value>{};
  }

  static std::unique_ptr<Table> table_of_times(const std::vector<Value>& jobs) {
    auto table = std::make_unique<TextGrid>(TableTraits{"JSON"});
    table->state_jobs({"job", "time"});
    for (const Value& job : jobs) {
      table->add_cell(0, job.key);
      table->add_cell(1, job.text, job.kind == Kind::kNumber);
      table->end_row(job.line);
    }
    return table;
  }

  /// One row; or, if the options name a path into a list, a row for each of its items.
  void add_rows(const Value& value, const std::string& path, std::vector<Field> row) {
    const std::optional<Value> inner = list_of_its_like(value, path);
    std::optional<List> list;
    if (inner) {
      for (const Value& item : tree_.children(*inner)) add_rows(item, path, row);
      for (const Value& member : tree_.children(value)) {
        if (member.index != inner->index) add_fields(member, dotted_path(path, member.key), row, list);
      }
    } else {
      add_fields(value, path, row, list);
    }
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
    rows_.push_back({fields_.size(), row.size(), value.line});
    fields_.insert(fields_.end(), row.begin(), row.end());
  }

  void add_fields(const Value& value, const std::string& path, std::vector<Field>& row, std::optional<List>& list) {
    if (path.size() > kMaxJsonPathBytes)
      file_.source.fail(value.line, fmt::format("a dotted path is past the limit of {} bytes", kMaxJsonPathBytes));
    if (value.kind == Kind::kObject) {
      for (const Value& member : tree_.children(value)) add_fields(member, dotted_path(path, member.key), row, list);
    } else if (const std::string& needs = file_.options.setup_by;
               value.kind == Kind::kArray && !needs.empty() && (path == needs || prefix_ + path == needs)) {
      std::string& joined = joined_lists_.emplace_back();
      for (const Value& item : tree_.children(value)) {
        if (!item.is_scalar()) file_.source.fail(item.line, "a list or an object is not the name of a setup");
        joined.append(item.text).append(";");
      }
      row.push_back({paths_.find_or_add(path), joined, value.line});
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

  /// Suites hold suites to any depth, and one path names them all.
  [[nodiscard]] std::optional<Value> list_of_its_like(const Value& record, const std::string& path) const {
    if (named_.empty() || record.kind != Kind::kObject) return std::nullopt;
    const std::string whole = path.empty() ? prefix_.substr(0, prefix_.size() - 1) : prefix_ + path;
    const std::string key = whole.substr(whole.rfind('.') + 1);
    const std::optional<Value> list = key.empty() ? std::nullopt : tree_.member(record, key);
    if (!list || list->kind != Kind::kArray || is_named(dotted_path(whole, key)) ||
        (!path.empty() && is_named(dotted_path(path, key))))
      return std::nullopt;
    const std::optional<Value> first = tree_.first_child(*list);
    return !first || has_like_members(tree_, {record, *first}) ? list : std::nullopt;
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
    if (is_sparse()) return sparse_table(headings);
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

  /// Whether keys come and go so that a cell for each in every row would take far longer than the file does.
  [[nodiscard]] bool is_sparse() const {
    constexpr std::size_t kCellsPerField = 64;
    constexpr std::size_t kFewCells = 100'000;
    return rows_.size() * paths_.size() > (kCellsPerField * fields_.size()) + kFewCells;
  }

  /// Only the columns that options name; or without those, a row for each time of a job on a machine.
  [[nodiscard]] std::unique_ptr<Table> sparse_table(const std::vector<std::string>& headings) const {
    std::vector<std::size_t> uses(headings.size());
    for (const Field& field : fields_) ++uses[field.column];
    if (!file_.options.time_column.empty() || file_.content == Content::kPlan)
      return table_of_common_keys(headings, uses);
    const auto name = std::ranges::find_if(fields_, [&](const Field& field) {
      return uses[field.column] == rows_.size() &&
             (heading_of(headings[field.column]) == Heading::kJob || !is_time_like(field.text));
    });
    const auto is_time = [&](const Field& field) { return field.column == name->column || is_time_like(field.text); };
    const auto heads_time = [&](const Field& field) { return heads_the_time(headings[field.column]); };
    if (name == fields_.end() || !std::ranges::all_of(fields_, is_time) || std::ranges::any_of(fields_, heads_time)) {
      const auto time = std::ranges::find_if(fields_, heads_time);
      file_.source.fail(
          0, fmt::format("{} have {} between them, too many to guess from; give ⟦--time-column {}⟧",
                         counted(rows_.size(), "record"), counted(headings.size(), "key"),
                         time == fields_.end() ? "with the key of the times" : quote(headings[time->column])));
    }
    auto table = std::make_unique<GridTable>();
    table->set_traits({.format = "JSON records", .has_keys = true});
    table->state_columns(
        {.form = Columns::Form::kLong, .job_column = 0, .machine_column = 1, .time_columns = {2}, .width = 3});
    for (const Row& row : rows_) {
      const auto fields = std::span(fields_).subspan(row.first_field, row.fields);
      const std::string_view job = std::ranges::find(fields, name->column, &Field::column)->text;
      for (const Field& field : fields) {
        if (field.column == name->column && fields.size() > 1) continue;
        table->add_cell(0, job);
        if (field.column != name->column) {
          table->add_cell(1, headings[field.column]);
          table->add_cell(2, field.text);
        }
        table->end_row(row.line);
      }
    }
    return table;
  }

  [[nodiscard]] std::unique_ptr<Table> table_of_common_keys(const std::vector<std::string>& headings,
                                                            const std::vector<std::size_t>& uses) const {
    auto table = std::make_unique<TextGrid>(TableTraits{.format = "JSON records", .has_keys = true});
    std::vector<int> places(headings.size(), NameIndex::kAbsent);
    int kept = 0;
    for (std::size_t column = 0; column < headings.size(); ++column) {
      const std::string& heading = headings[column];
      if (2 * uses[column] < rows_.size() && !is_named(heading) && heading != file_.options.group_by) continue;
      places[column] = kept;
      table->add_cell(kept++, heading);
    }
    table->end_row(0);
    add_timed_rows(*table, places);
    return table;
  }

  /// A log may hold records of several kinds, of which only some have the key that --time-column names.
  /// `places` has the table's column for each key, unless the table has them all.
  void add_timed_rows(TextGrid& table, std::span<const int> places = {}) const {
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
    for (const Row& row : rows_) {
      const auto fields = std::span(fields_).subspan(row.first_field, row.fields);
      if (needs_time && std::ranges::none_of(fields, is_time)) {
        untimed.add(fields.empty() ? "" : fields.front().text, row.line);
        continue;
      }
      for (const Field& field : fields) {
        const int column = places.empty() ? field.column : places[field.column];
        if (column != NameIndex::kAbsent) table.add_cell(column, field.text, field.is_typed);
      }
      table.end_row(row.line);
    }
    untimed.warn(file_.source, "record", "without the key of ⟦--time-column⟧", "left out");
  }

  const JsonTree& tree_;
  std::string prefix_;
  const InputFile& file_;
  std::vector<std::string> named_;
  NameIndex paths_;
  std::deque<std::string> joined_lists_;  // Of needs. Fields point into them.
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
  std::ranges::copy(rule_column_names(options), std::back_inserter(named));
  return named;
}

std::unique_ptr<Table> table_of_records(const JsonTree& tree, const JsonTree::Value& records, std::string_view path,
                                        const InputFile& file) {
  return RecordFlattener(tree, path, file).read(records);
}

}  // namespace loadstone
