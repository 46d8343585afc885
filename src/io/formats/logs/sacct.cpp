// Slurm's sacct, with bars (--parsable, --parsable2) or in columns. A job is a Slurm job or array task, and not a step.
#include <algorithm>
#include <map>

#include "io/formats/format.h"
#include "io/formats/logs/headed_log.h"
#include "io/formats/text_grid.h"
#include "io/text/lines.h"
#include "io/text/text.h"
#include "io/text/values/amounts.h"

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

/// The count of one resource in "cpu=32,gres/gpu:a100=4,node=1" or "gpu:4"; 0 if it is not there.
std::size_t count_of_resource(std::string_view resources, std::string_view name) {
  const std::size_t start = resources.find(name);
  if (start == std::string_view::npos) return 0;
  resources.remove_prefix(start);
  return parse_count(split_at_last(resources.substr(0, resources.find(',')), "=:").second).value_or(0);
}

class SacctReader {
 public:
  SacctReader(const HeadedLog& log, const InputFile& file) : log_(log), options_(file.options), source_(file.source) {}

  std::unique_ptr<Table> read() {
    auto table = std::make_unique<TextGrid>(TableTraits{
        .format = "Slurm sacct", .repeats = id_ ? Repeats::kLatest : Repeats::kRefuse, .seconds_per_unit = 1});
    const std::size_t width = log_.headings().size();
    std::vector<std::string> headings = log_.headings();
    headings.emplace_back("ArrayTask");
    table->state_jobs(headings, job_, log_.column({"elapsed", "elapsedraw"}).value_or(job_),
                      {.status = state_, .piece = width});
    const bool needs_cluster = has_several_clusters() && !is_among(cluster_.value_or(0), options_.job_column);
    std::vector<std::size_t> naming{job_};
    for (std::size_t column = 0; column < width; ++column) {
      if (is_among(column, options_.job_column) || is_among(column, options_.machine_column)) naming.push_back(column);
    }
    find_demands(needs_cluster);
    log_.scan(source_, [&](HeadedLog::Row& cells, std::size_t line) {
      const std::string task(id_ ? split_at_last(cells[job_], "_").second : "");
      const bool is_task = id_ && task != cells[job_];
      if (needs_cluster) cells[job_].insert(0, cells[*cluster_] + "::");
      if (!is_job_that_ran(cells, line)) return;
      for (const std::size_t column : demands_) complete_demand(cells, column, line);
      for (const std::size_t column : naming) reject_cut_name(cells[column], line);
      if (holds_several_machines(cells)) wide_.add(cells[job_], line);
      for (std::size_t column = 0; column < width; ++column) {
        add_missing_hours(cells[column]);
        table->add_cell(column, cells[column]);
      }
      if (is_task) table->add_cell(width, task);
      table->end_row(line);
    });
    waiting_.warn(source_, "job", "still pending", "left out");
    unnumbered_steps_.warn(source_, "step", "left out",
                           "without JobID, other steps are read as jobs; run sacct with -X");
    wide_.warn(source_, "job", "that held several GPUs or nodes", "each is planned as if it took one machine");
    return table;
  }

 private:
  [[nodiscard]] bool is_among(std::size_t column, const std::vector<std::string>& names) const {
    return std::ranges::any_of(names, [&](const std::string& name) {
      return lowercase(name) == lowercase(log_.headings()[column]) || name == std::to_string(column + 1);
    });
  }

  /// What a job used, such as MaxRSS, is on the rows of its steps. The largest counts.
  void find_demands(bool needs_cluster) {
    for (std::size_t column = 0; column < log_.headings().size(); ++column) {
      if (is_among(column, resource_names(options_))) demands_.push_back(column);
    }
    if (demands_.empty() || !id_) return;
    const auto size = [](const std::string& cell) { return parse_amount(cell).value_or(Amount{-1}).value; };
    log_.scan(source_, [&](const HeadedLog::Row& cells, std::size_t /*line*/) {
      const std::string job =
          (needs_cluster ? cells[*cluster_] + "::" : "") + cells[job_].substr(0, cells[job_].find('.'));
      for (const std::size_t column : demands_) {
        std::string& most = most_of_steps_[{job, column}];
        if (most.empty() || size(cells[column]) > size(most)) most = cells[column];
      }
    });
  }

  /// Before Slurm 21.08, ReqMem ends in n for each node, or c for each processor.
  void complete_demand(HeadedLog::Row& cells, std::size_t column, std::size_t line) {
    std::string& cell = cells[column];
    if (cell.empty()) cell = most_of_steps_[{cells[job_], column}];
    const std::string heading = lowercase(log_.headings()[column]);
    if (heading == "reqmem" && cell.ends_with('n')) cell.pop_back();
    const bool is_for_each = heading == "reqmem" && cell.ends_with('c');
    const std::optional<Amount> amount = parse_amount(cell.substr(0, cell.size() - (is_for_each ? 1 : 0)));
    if (!amount) return;
    if (amount->unit == SizeUnit::kNone && (heading.ends_with("rss") || heading.ends_with("vmsize")))
      cell = fmt::format("{}K", amount->value / 1024);
    if (!is_for_each) return;
    const std::optional<std::size_t> processors = log_.column({"alloccpus", "ncpus", "reqcpus"});
    const std::optional<std::size_t> count = processors ? parse_count(cells[*processors]) : std::nullopt;
    if (!count) source_.fail(line, fmt::format("{} is for each processor; have sacct list AllocCPUS too", quote(cell)));
    cell = fmt::format("{}K", amount->value / 1024 * static_cast<double>(*count));
  }

  /// A job's number is unique only within its cluster.
  [[nodiscard]] bool has_several_clusters() const {
    if (!cluster_ || !id_) return false;
    NameIndex clusters;
    log_.scan(source_,
              [&](const HeadedLog::Row& cells, std::size_t /*line*/) { clusters.find_or_add(cells[*cluster_]); });
    return clusters.size() > 1;
  }

  bool is_job_that_ran(const HeadedLog::Row& cells, std::size_t line) {
    const std::string_view name = cells[job_];
    const std::size_t number_start = id_ ? name.rfind(':') + 1 : 0;
    const std::size_t dot = id_ ? name.find('.', number_start) : std::string_view::npos;
    const std::string_view step = name.substr(dot + 1);
    const bool is_step = step == "batch" || step == "extern";
    if (is_step && !id_) unnumbered_steps_.add(name, line);
    // A numbered step that was asked for without its job is all there is of that job.
    if (is_step || (dot != std::string_view::npos &&
                    (!parse_count(step) || jobs_.find(name.substr(0, dot)) != NameIndex::kAbsent)))
      return false;
    jobs_.find_or_add(name);
    const bool is_waiting =
        (state_ && cells[*state_].starts_with("PEND")) || (id_ && name.find('[') != std::string_view::npos);
    if (is_waiting) waiting_.add(name, line);
    return !is_waiting;
  }

  void reject_cut_name(std::string_view name, std::size_t line) const {
    if (log_.separator() == 0 && name.ends_with('+'))
      source_.fail(line, fmt::format("sacct has cut {} short; run it with --parsable2", quote(name)));
  }

  [[nodiscard]] bool holds_several_machines(const HeadedLog::Row& cells) const {
    const std::string_view resources = resources_ ? std::string_view(cells[*resources_]) : "";
    return count_of_resource(resources, "gpu=") > 1 || count_of_resource(resources, "gpu:") > 1 ||
           count_of_resource(resources, "node=") > 1 || (nodes_ && parse_count(cells[*nodes_]).value_or(0) > 1);
  }

  const HeadedLog& log_;
  const ReadOptions& options_;
  const Source& source_;
  std::optional<std::size_t> id_ = log_.column({"jobid", "jobidraw"});
  std::size_t job_ = id_.value_or(log_.column({"jobname"}).value_or(0));
  std::optional<std::size_t> state_ = log_.column({"state"});
  std::optional<std::size_t> cluster_ = log_.column({"cluster"});
  std::optional<std::size_t> resources_ = log_.column({"alloctres", "reqtres", "allocgres", "reqgres"});
  std::optional<std::size_t> nodes_ = log_.column({"nnodes", "allocnodes"});
  std::vector<std::size_t> demands_;
  std::map<std::pair<std::string, std::size_t>, std::string> most_of_steps_;  // By job and column.
  NameIndex jobs_;
  RowTally waiting_;
  RowTally unnumbered_steps_;
  RowTally wide_;
};

std::unique_ptr<Table> open_sacct(InputFile& file) {
  std::optional<HeadedLog> log = HeadedLog::find(file.data, is_sacct_header);
  if (!log || (!log->column({"elapsed", "elapsedraw"}) && file.options.time_column.empty())) {
    file.source.fail(log ? log->header_line() : 0, log && log->column({"start"}) && log->column({"end"})
                                                       ? "there is no column Elapsed; give ⟦--time-column Start..End⟧"
                                                       : "expected sacct's headings JobID and Elapsed; run sacct "
                                                         "--parsable2 --format JobID,JobName,Elapsed,State");
  }
  const std::optional<std::size_t> name = log->column({"jobname"});
  if (name &&
      !log->column({"comment", "admincomment", "systemcomment", "constraints", "submitline", "workdir", "extra"}))
    log->let_hold_separators(*name);
  log->advise_on_separators(" If so, run sacct with --delimiter=';'");
  return SacctReader(*log, file).read();
}

}  // namespace

Format sacct_format() {
  return {.names = {"sacct"},
          .recognises = [](const InputFile& file) { return HeadedLog::find(file.data, is_sacct_header).has_value(); },
          .open = open_sacct};
}

}  // namespace loadstone
