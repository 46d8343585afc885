#include <algorithm>

#include "io/formats/json_records.h"
#include "io/formats/json_tree.h"
#include "io/table/pair_list.h"
#include "io/table/raw_times.h"
#include "io/text/text.h"
#include "io/text/time_cell.h"
#include "model/size_limits.h"

namespace loadstone {
namespace {

using Kind = JsonTree::Kind;
using Value = JsonTree::Value;

class JsonTimes {
 public:
  JsonTimes(const JsonTree& tree, const ReadOptions& options, const Source& source)
      : tree_(tree), transposed_(options.transpose), source_(source), strings_(options.decimal) {}

  /// Rows of times, with lists of names for either side or not.
  RawTimes from_rows(const Value& rows, const std::optional<Value>& row_names,
                     const std::optional<Value>& column_names) {
    RawTimes times{.names = {names_in(row_names), names_in(column_names)}};
    times.columns = times.names.machines.size();
    for (const Value& row : tree_.children(rows)) {
      const std::vector<Value> cells = row.is_scalar() ? std::vector{row} : tree_.children(row);
      const std::string name =
          times.rows < times.names.jobs.size() ? times.names.jobs[times.rows] : fmt::format("J{}", times.rows + 1);
      if (times.columns == 0) times.columns = cells.size();
      if (row.kind == Kind::kObject || cells.size() != times.columns) {
        source_.fail(row.line,
                     fmt::format("the row of {} must be a list of {}", quote(name), counted(times.columns, "time")));
      }
      for (std::size_t at = 0; at < cells.size(); ++at) {
        times.matrix.push_back(time_in(
            cells[at], name, times.names.machines.empty() ? fmt::format("M{}", at + 1) : times.names.machines[at]));
      }
      ++times.rows;
    }
    if (row_names && times.names.jobs.size() != times.rows) {
      source_.fail(rows.line, fmt::format("{} of times for {} in {}", counted(times.rows, "row"),
                                          counted(times.names.jobs.size(), "name"), quote(row_names->key)));
    }
    strings_.must_read_again(source_, false);
    return times;
  }

  /// {"job": {"machine": time}}, {"job": [time, ...]} or {"job": time}.
  RawTimes from_jobs(const Value& jobs) {
    PairList list(source_, transposed_);
    const std::vector<Value> entries = tree_.children(jobs);
    for (const Value& entry : entries) {
      const int known = list.num_jobs();
      const int job = list.add_job(entry.key, entry.line);
      if (job < known)
        source_.fail(entry.line, fmt::format("job {} is also on line {}", quote(entry.key), list.line_of_job(job)));
      if (entry.kind != entries.front().kind && !(entry.is_scalar() && entries.front().is_scalar())) {
        source_.fail(entry.line, fmt::format("job {} is not written in the same form as the first, {}",
                                             quote(entry.key), quote(entries.front().key)));
      }
      const std::vector<Value> cells = entry.is_scalar() ? std::vector{entry} : tree_.children(entry);
      if (entry.kind == Kind::kArray && cells.size() != tree_.children(entries.front()).size()) {
        source_.fail(entry.line, fmt::format("job {} has another number of times than {}", quote(entry.key),
                                             quote(entries.front().key)));
      }
      for (std::size_t at = 0; at < cells.size(); ++at) {
        const std::string machine =
            entry.kind == Kind::kObject ? std::string(cells[at].key) : fmt::format("M{}", at + 1);
        list.add(job, machine, time_in(cells[at], entry.key, machine), cells[at].line);
      }
    }
    strings_.must_read_again(source_, false);
    return list.finish();
  }

 private:
  double time_in(const Value& cell, std::string_view row, std::string_view column) {
    const std::optional<double> time =
        cell.is_scalar() ? (cell.kind == Kind::kString ? strings_ : numbers_).read(cell.text, cell.line) : std::nullopt;
    if (time) return *time;
    source_.fail(cell.line,
                 describe_cell(row, column, transposed_) + ": " +
                     (cell.is_scalar() ? TimeReader::fault(cell.text) : "a list or an object is not a time"));
  }

  [[nodiscard]] std::vector<std::string> names_in(const std::optional<Value>& list) const {
    if (!list) return {};
    if (list->kind != Kind::kArray)
      source_.fail(list->line, fmt::format("{} must be a list of names", quote(list->key)));
    const std::vector<Value> names = tree_.children(*list);
    NameIndex index;
    for (const Value& name : names) {
      check_name(name.text, "entry", name.line, source_);
      if (const int known = index.size(), first = index.find_or_add(name.text); first < known) {
        source_.fail(name.line, fmt::format("the name {} is also on line {}", quote(name.text), names[first].line));
      }
    }
    return index.names();
  }

  const JsonTree& tree_;
  bool transposed_;
  const Source& source_;
  TimeReader numbers_{'.'};
  TimeReader strings_;
};

}  // namespace

RawTimes read_json_times(std::string text, const ReadOptions& options, const Source& source) {
  const JsonTree tree(std::move(text), source);
  const Value root = tree.root();
  JsonTimes reader(tree, options, source);
  if (root.is_scalar()) source.fail(root.line, "expected a JSON object or list of times");
  if (root.kind == Kind::kArray) {
    const std::vector<Value> rows = tree.children(root);
    if (!rows.empty() && rows.front().kind == Kind::kObject)
      return read_table_times(*table_of_records(tree, root, source), options, source);
    return reader.from_rows(root, std::nullopt, std::nullopt);
  }
  if (const auto format = tree.member(root, "format"); format && format->text.starts_with("loadstone-result/")) {
    source.fail(0, "this is a result, which holds no times; give it as --prediction");
  }
  if (const auto times = tree.member(root, "times"); times && times->kind == Kind::kArray) {
    for (const Value& member : tree.children(root)) {
      if (member.key != "times" && member.key != "jobs" && member.key != "machines")
        source.warn(member.line, quote(member.key) + " is ignored");
    }
    return reader.from_rows(*times, tree.member(root, options.transpose ? "machines" : "jobs"),
                            tree.member(root, options.transpose ? "jobs" : "machines"));
  }
  // As pandas writes with orient="split".
  if (const auto data = tree.member(root, "data"); data && data->kind == Kind::kArray && tree.member(root, "columns")) {
    return reader.from_rows(*data, tree.member(root, "index"), tree.member(root, "columns"));
  }
  if (const auto jobs = tree.member(root, "jobs");
      jobs && jobs->kind == Kind::kArray && tree.member(root, "machines")) {
    source.fail(jobs->line, "there are 'jobs' and 'machines', but no list of rows named 'times'");
  }
  return reader.from_jobs(root);
}

}  // namespace loadstone
