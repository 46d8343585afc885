// Slurm's sacct, with bars (--parsable, --parsable2) or in columns. A job is a Slurm job or array task, and not a step.
#include <algorithm>

#include "io/formats/format.h"
#include "io/formats/headed_log.h"
#include "io/formats/text_grid.h"
#include "io/text/lines.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

bool is_sacct_header(const HeadedLog& log) {
  const bool is_as_written = log.separator() == '|' || log.separator() == 0;
  const bool has_time = log.column({"elapsed", "elapsedraw"}).has_value();
  const bool has_own_field = log.column({"state", "exitcode", "partition", "alloccpus", "maxrss", "ncpus", "nnodes",
                                         "nodelist", "totalcpu", "cputime", "elapsedraw", "jobidraw"})
                                 .has_value();
  const bool has_both_names = log.column({"jobid"}) && log.column({"jobname"});
  return log.column({"jobid", "jobidraw", "jobname"}) && !log.has_machine_column() &&
         (is_as_written ? has_time || has_own_field : has_time && (has_own_field || has_both_names));
}

/// Slurm writes [DD-[HH:]]MM:SS, so two fields are minutes and seconds.
void add_missing_hours(std::string& cell) {
  const std::size_t start = cell.find('-') + 1;
  const std::size_t colon = cell.find(':');
  if (colon != std::string::npos && colon > start && colon - start <= 2 && colon == cell.rfind(':') &&
      cell.find_first_not_of("0123456789:.-") == std::string::npos)
    cell.insert(start, colon - start == 1 ? "0:0" : "0:");
}

std::unique_ptr<Table> open_sacct(InputFile& file) {
  const Source& source = file.source;
  const std::optional<HeadedLog> log = HeadedLog::find(file.data, is_sacct_header);
  const auto time = log ? log->column({"elapsed", "elapsedraw"}) : std::nullopt;
  if (!log || (!time && file.options.time_column.empty())) {
    source.fail(
        log ? log->header_line() : 0,
        "expected sacct's headings JobID and Elapsed; run sacct --parsable2 --format JobID,JobName,Elapsed,State");
  }
  const std::optional<std::size_t> id = log->column({"jobid", "jobidraw"});
  const std::size_t job = id.value_or(log->column({"jobname"}).value_or(0));
  const std::optional<std::size_t> state = log->column({"state"});
  auto table = std::make_unique<TextGrid>(TableTraits{"Slurm sacct", id ? Repeats::kLatest : Repeats::kRefuse});
  table->state_jobs(log->headings(), job, time.value_or(job));

  NameIndex jobs;
  RowTally waiting;
  RowTally unfinished;
  RowTally unnumbered_steps;
  log->scan(source, [&](HeadedLog::Row& cells, std::size_t line) {
    const std::string_view name = cells[job];
    const auto [owner, step] = split_at_last(name, id ? "." : "");
    const bool is_step = step == "batch" || step == "extern";
    if (is_step && !id) unnumbered_steps.add(name, line);
    // A numbered step that was asked for without its job is all there is of that job.
    if (is_step || (!owner.empty() && (!parse_count(step) || jobs.find(owner) != NameIndex::kAbsent))) return;
    if (log->separator() == 0 && name.ends_with('+') && name.find('[') == std::string_view::npos)
      source.fail(line, fmt::format("sacct has cut {} short; run it with --parsable2", quote(name)));
    jobs.find_or_add(name);
    const std::string_view status = state ? std::string_view(cells[*state]) : std::string_view();
    if (status.starts_with("PEND") || (id && name.find('[') != std::string_view::npos)) {
      waiting.add(name, line);
      return;
    }
    if (!status.empty() && !status.starts_with("COMPL")) unfinished.add(name, line);
    for (std::size_t column = 0; column < cells.size(); ++column) {
      add_missing_hours(cells[column]);
      table->add_cell(column, cells[column]);
    }
    table->end_row(line);
  });
  waiting.warn(source, "job", "still pending", "left out");
  unfinished.warn(source, "job", "that did not complete",
                  "read with the time so far; sacct --state CD leaves these out");
  unnumbered_steps.warn(source, "step", "left out", "without JobID, other steps are read as jobs; run sacct with -X");
  return table;
}

}  // namespace

Format sacct_format() {
  return {.names = {"sacct"},
          .recognises = [](const InputFile& file) { return HeadedLog::find(file.data, is_sacct_header).has_value(); },
          .open = open_sacct};
}

}  // namespace loadstone
