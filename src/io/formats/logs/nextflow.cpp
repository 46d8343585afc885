// The trace file of `nextflow run -with-trace`: a row for each attempt at a task. A job is a task.
#include "io/formats/format.h"
#include "io/formats/logs/headed_log.h"
#include "io/formats/text_grid.h"
#include "io/text/text.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

bool is_nextflow_header(const HeadedLog& log) {
  const bool has_own_field = log.column({"native_id", "%cpu", "peak_rss"}) ||
                             (log.column({"hash"}) && log.column({"task_id", "status"})) ||
                             (log.column({"realtime"}) && log.column({"task_id", "hash", "status", "process"}));
  return has_own_field && log.column({"realtime", "duration"}) && log.column({"name", "process", "task_id"}) &&
         !log.has_machine_column();
}

class NextflowTrace {
 public:
  NextflowTrace(const HeadedLog& log, const Source& source) : log_(log), source_(source) {}

  [[nodiscard]] std::unique_ptr<Table> read() const {
    NameIndex completed;
    bool is_raw = true;
    log_.scan(source_, [&](const HeadedLog::Row& cells, std::size_t /*line*/) {
      if (has_completed(cells)) completed.find_or_add(name_of(cells));
      is_raw = is_raw && !has_unit(cells[time_]);
    });
    auto table =
        std::make_unique<TextGrid>(TableTraits{.format = is_raw ? "raw Nextflow trace, in ms" : "Nextflow trace",
                                               .repeats = Repeats::kLatest,
                                               .seconds_per_unit = is_raw ? 1e-3 : 1});
    std::vector<std::string> headings = log_.headings();
    headings.emplace_back("job");
    table->state_jobs(headings, headings.size() - 1, time_);

    NameIndex names;
    std::vector<std::string> first_ids;
    RowTally untimed;
    RowTally failed;
    RowTally namesakes;
    log_.scan(source_, [&](const HeadedLog::Row& cells, std::size_t line) {
      std::string name = name_of(cells);
      if (!has_completed(cells) && completed.find(name) != NameIndex::kAbsent) return;  // It was tried again.
      if (means_cannot_run(cells[time_])) {
        untimed.add(name, line);
        return;
      }
      if (!has_completed(cells)) {
        failed.add(name, line);
      } else {
        // Two tasks may have one tag, and both are work to be done.
        const std::string id = id_ ? cells[*id_] : fmt::to_string(line);
        const int index = names.find_or_add(name);
        if (index == std::ssize(first_ids)) first_ids.push_back(id);
        if (first_ids[index] != id) {
          namesakes.add(name, line);
          name += " #" + id;
        }
      }
      for (std::size_t column = 0; column < cells.size(); ++column) table->add_cell(column, cells[column]);
      table->add_cell(cells.size(), name);
      table->end_row(line);
    });
    untimed.warn(source_, "task", "with no time", "left out");
    failed.warn(source_, "attempt", "at tasks that never completed", "read with the time so far");
    if (log_.column({"name"}))
      namesakes.warn(source_, "task", "named like an earlier one", "kept apart; ⟦--job-column name⟧ joins them");
    return table;
  }

 private:
  [[nodiscard]] bool has_completed(const HeadedLog::Row& cells) const {
    return !status_ || cells[*status_] == "COMPLETED" || cells[*status_] == "CACHED";
  }
  /// As Nextflow makes a name, if the trace leaves that field out.
  [[nodiscard]] std::string name_of(const HeadedLog::Row& cells) const {
    if (!tag_ || means_cannot_run(cells[*tag_])) return cells[name_];
    return fmt::format("{} ({})", cells[name_], cells[*tag_]);
  }

  const HeadedLog& log_;
  const Source& source_;
  std::size_t name_ = log_.column({"name", "process", "task_id"}).value_or(0);
  std::size_t time_ = log_.column({"realtime", "duration"}).value_or(0);  // A duration includes the wait in the queue.
  std::optional<std::size_t> tag_ = log_.column({"name"}) ? std::nullopt : log_.column({"tag"});
  std::optional<std::size_t> status_ = log_.column({"status"});
  std::optional<std::size_t> id_ = log_.column({"task_id", "hash"});
};

std::unique_ptr<Table> open_nextflow(InputFile& file) {
  const std::optional<HeadedLog> log = HeadedLog::find(file.data, is_nextflow_header);
  if (!log) file.source.fail(0, "expected the headings of a Nextflow trace, such as task_id, name and realtime");
  return NextflowTrace(*log, file.source).read();
}

}  // namespace

Format nextflow_format() {
  return {
      .names = {"nextflow"},
      .recognises = [](const InputFile& file) { return HeadedLog::find(file.data, is_nextflow_header).has_value(); },
      .open = open_nextflow};
}

}  // namespace loadstone
