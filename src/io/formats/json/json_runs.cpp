#include "io/formats/json/json_runs.h"

#include <algorithm>
#include <utility>

#include "io/formats/runs.h"

namespace loadstone {
namespace {

/// A mean and a deviation are not runs. The mean serves only where the runs themselves were not kept.
void drop_statistics(std::vector<JsonRun>& runs) {
  const auto is_statistic = [](const JsonRun& run) { return !run.statistic.empty(); };
  const bool has_runs = !std::ranges::all_of(runs, is_statistic);
  std::erase_if(runs, [&](const JsonRun& run) { return is_statistic(run) && (has_runs || run.statistic != "mean"); });
}

void add_up_pieces(std::vector<JsonRun>& runs) {
  NameIndex seen;
  std::vector<std::size_t> places;
  std::vector<JsonRun> whole;
  for (JsonRun& run : runs) {
    if (run.adds_to_namesake) {
      const int number = seen.find_or_add(run.mark + '\n' + run.job);
      if (number == std::ssize(places)) places.push_back(whole.size());
      if (places[number] < whole.size()) {
        JsonRun& first = whole[places[number]];
        const bool lacks_a_phase = run.is_phase && run.time.has_value() != first.time.has_value();
        if (run.time) first.time = first.time.value_or(0) + *run.time;
        // A test whose setup skips is skipped; one that only some browser skips is not.
        const bool is_worse = outcome_of(run.status) < outcome_of(first.status);
        if (is_worse == run.is_phase) first.status = run.status;
        if (lacks_a_phase && outcome_of(first.status) > Outcome::kCutShort) first.status = "interrupted";
        continue;
      }
    }
    whole.push_back(std::move(run));
  }
  runs = std::move(whole);
}

/// A log of events names a job when it starts, and again with its time.
void drop_announcements(std::vector<JsonRun>& runs) {
  NameIndex known;
  for (const JsonRun& run : runs) {
    if (run.time) known.find_or_add(run.job);
  }
  // Where each job has its phases, other events are about other things, such as the folders that were searched.
  if (std::ranges::any_of(runs, &JsonRun::is_phase))
    std::erase_if(runs, [](const JsonRun& run) { return !run.is_phase && !run.time; });
  std::erase_if(runs, [&](const JsonRun& run) {
    const int before = known.size();
    return !run.time && known.find_or_add(run.job) < before;
  });
}

}  // namespace

std::string_view status_of(const JsonOutline::Entry& record) {
  std::string_view status;
  for (const JsonOutline::Field& field : record.fields) {
    const bool is_status = field.meaning.role == FieldRole::kStatus || field.meaning.role == FieldRole::kFlag;
    if (is_status && outcome_of(field.text) < outcome_of(status)) status = field.text;
  }
  return status;
}

std::unique_ptr<Table> table_of_runs(std::vector<JsonRun> runs, const std::string& time_heading,
                                     const std::string& group_heading) {
  drop_statistics(runs);
  add_up_pieces(runs);
  drop_announcements(runs);
  NameIndex jobs;
  NameIndex marked;
  for (const JsonRun& run : runs) {
    jobs.find_or_add(run.job);
    marked.find_or_add(run.mark + '\n' + run.job);
  }
  // A service lists its newest run first.
  if (jobs.size() < std::ssize(runs)) std::ranges::stable_sort(runs, {}, &JsonRun::start);

  auto table = std::make_unique<GridTable>();
  table->set_traits(
      {.format = "JSON report", .repeats = marked.size() == std::ssize(runs) ? Repeats::kLatest : Repeats::kRefuse});
  Columns columns{.form = Columns::Form::kLong, .job_column = 0, .time_columns = {1}};
  if (!time_heading.empty()) columns.column_names = {time_heading};
  columns.headings = {"job", time_heading.empty() ? "time" : time_heading, "file", "status", "job_scope"};
  columns.runs.status = 3;
  if (!group_heading.empty()) columns.headings.push_back(group_heading);
  columns.width = columns.headings.size();
  table->state_columns(std::move(columns));
  for (const JsonRun& run : runs) {
    table->add_cell(0, run.job);
    if (run.time) table->add_cell(1, fmt::format("{:.15g}", *run.time));
    table->add_cell(2, run.file);
    table->add_cell(3, run.status.empty() ? "completed" : run.status);
    table->add_cell(4, run.scope);
    if (!group_heading.empty()) table->add_cell(5, run.group);
    table->end_row(run.line);
  }
  return table;
}

}  // namespace loadstone
