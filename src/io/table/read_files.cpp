// Times from one file, or merged from several.
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "io/formats/logs/pytest_record.h"
#include "io/formats/logs/xml_report.h"
#include "io/table/input_paths.h"
#include "io/table/read_table.h"
#include "io/table/times/repeats.h"
#include "io/text/names.h"
#include "io/text/text.h"
#include "model/size_limits.h"

namespace loadstone {
namespace {

/// Whether a report in XML or JSON stops before its end, as when its runner was killed.
bool is_cut_short(std::string_view text) {
  text = trim(text);
  if (text.starts_with('<')) {
    const std::string_view root = xml_root_name(text);
    return root.empty() || text.rfind(fmt::format("</{}>", root)) == std::string_view::npos;
  }
  if (!text.starts_with('{') && !text.starts_with('[')) return text.empty();
  std::ptrdiff_t depth = 0;
  bool is_quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == '\\') ++at;
    if (letter == '"') is_quoted = !is_quoted;
    if (!is_quoted && (letter == '{' || letter == '[')) ++depth;
    if (!is_quoted && (letter == '}' || letter == ']')) --depth;
  }
  return depth > 0;
}

/// A file with one time and no name for it is a job, named by its path. Else empty.
std::string job_of_file(const InputPath& input, const TableReading& reading) {
  if (reading.times.rows != 1 || reading.names_machines) return {};
  // A rule's name is not that of one of its jobs.
  const bool is_unnamed = reading.times.names.jobs.empty() || reading.format.starts_with("Snakemake");
  if (!is_unnamed || (input.folder.empty() && !input.machine.empty())) return {};
  std::filesystem::path name = input.folder.empty() ? input.path : input.path.lexically_relative(input.folder);
  return name.replace_extension().generic_string();
}

/// Joins files by the names of their jobs and machines.
class FileMerger {
 public:
  explicit FileMerger(const ReadOptions& options) : options_(options) {}

  void add(const InputPath& input, const Source& source, bool is_alone) {
    if (options_.stop_token.stop_requested()) throw ReadStopped();
    TableReading reading = read_file_times(read_bytes(input.path), options_, source, true);
    RawTimes& times = reading.times;
    // A report's cases of one name are parts of one run, whatever is to be done with several runs.
    if (options_.repeats.empty() || (reading.repeats == Repeats::kSum && !is_alone))
      combine_repeats(times, reading.repeats, true);
    make_sparse(times);
    const std::string first_job = times.rows == 0 ? "" : name_or_number(times.names.jobs, 0, 'J');
    if (std::string job = job_of_file(input, reading); !job.empty()) times.names.jobs = {std::move(job)};
    if (times.names.jobs.empty() && times.rows > 0 && input.machine.empty() && !std::exchange(has_numbered_jobs_, true))
      source.warn(0, "the jobs have no names, so they are matched to other files' by their rows");
    const std::vector<int> machines = machines_of(reading, input.machine, source);
    std::vector<int> jobs(times.rows);
    for (std::size_t row = 0; row < times.rows; ++row)
      jobs[row] = add_job(name_or_number(times.names.jobs, row, 'J'), reading.labels);
    rules_.add_file(reading.rules, input.machine);
    for (std::size_t row = 0; row < times.rows && !reading.rules.jobs.empty(); ++row)
      add_facts(jobs[row], reading.rules, row == 0 ? first_job : name_or_number(times.names.jobs, row, 'J'), source);
    if (!times.runs.empty()) {
      complete_runs(runs_, pairs_);
      runs_.insert(runs_.end(), times.runs.begin(), times.runs.end());
    }
    for (const Pair& pair : times.pairs) pairs_.push_back({jobs[pair.job], machines[pair.machine], pair.time});
    source.blame(0, [&] { check_shape(jobs_.size(), machines_.size(), pairs_.size()); });
    states_machines_ = states_machines_ || reading.states_machines;
    formats_.find_or_add(reading.format);
    roles_.find_or_add(reading.roles);
    if (!copies_) copies_ = times.copies;
    seconds_per_unit_ = files_ == 0 || seconds_per_unit_ == reading.seconds_per_unit ? reading.seconds_per_unit : 0;
    ++files_;
  }

  TableReading finish(const Source& source) {
    if (jobs_.size() == 0 && !has_job_list(options_)) source.fail(0, "no jobs were found");
    if (!unnamed_machine_.empty() && machines_.size() > 1) {
      source.warn(0, fmt::format("the times of files that name no machine are those of a machine {}; to name it, give "
                                 "NAME=PATH",
                                 quote(unnamed_machine_)));
    }
    if (!runs_.empty()) complete_runs(runs_, pairs_);
    return {.times = {.rows = static_cast<std::size_t>(jobs_.size()),
                      .columns = static_cast<std::size_t>(machines_.size()),
                      .is_sparse = true,
                      .pairs = std::move(pairs_),
                      .names = {jobs_.names(), machines_.names()},
                      .copies = copies_,
                      .has_repeats = true,
                      .runs = std::move(runs_)},
            .repeats = Repeats::kLatest,
            .format = fmt::format("{} ({})", fmt::join(formats_.names(), " and "), counted(files_, "file")),
            .roles = fmt::format("{}{}{}", roles_.name(0), roles_.size() > 1 ? " in the first" : "",
                                 has_machine_paths_ ? "; machines from NAME=PATH" : ""),
            .states_machines = states_machines_ || has_machine_paths_,
            .labels = std::move(labels_),
            .rules = std::move(rules_),
            .seconds_per_unit = seconds_per_unit_};
  }

 private:
  int add_job(std::string name, const LabelsByJob& labels) {
    if (const auto given = labels.find(name); given != labels.end()) {
      const JobLabels& own = given->second;
      const auto part = own.scope.empty() ? &JobLabels::file : &JobLabels::scope;
      const std::string before = labels_[name].*part;
      if (!(own.*part).empty() && !before.empty() && own.*part != before) name = own.*part + "::" + name;
      labels_[name] = given->second;
    }
    return jobs_.find_or_add(name);
  }

  void add_facts(int job, const RuleFacts& file, const std::string& name_in_file, const Source& source) {
    const auto given = file.jobs.find(name_in_file);
    if (given == file.jobs.end()) return;
    JobFacts& known = rules_.jobs.try_emplace(std::string(jobs_.name(job)), rules_.blank()).first->second;
    // What a format saw a job need is a measurement, so the latest counts.
    if (file.has_needs && options_.setup_by.empty()) known.needs.clear();
    source.blame(0, [&] { rules_.join(known, given->second, name_in_file); });
  }

  std::vector<int> machines_of(const TableReading& reading, const std::string& named, const Source& source) {
    const RawTimes& times = reading.times;
    if (times.rows == 0) return {};
    if (!named.empty()) {
      check_name(named, "machine", 0, source);
      if (times.columns > 1) {
        source.fail(0, fmt::format("this is given as the times of {}, but holds those of {} machines; choose one with "
                                   "⟦--time-column⟧, or leave out the name",
                                   quote(named), times.columns));
      }
      has_machine_paths_ = true;
      return {machines_.find_or_add(named)};
    }
    if (!reading.names_machines) {
      if (unnamed_machine_.empty()) unnamed_machine_ = name_or_number(times.names.machines, 0, 'M');
      return {machines_.find_or_add(unnamed_machine_)};
    }
    std::vector<int> machines(times.columns);
    for (std::size_t column = 0; column < times.columns; ++column)
      machines[column] = machines_.find_or_add(name_or_number(times.names.machines, column, 'M'));
    return machines;
  }

  const ReadOptions& options_;
  NameIndex jobs_;
  NameIndex machines_;
  NameIndex formats_;
  NameIndex roles_;
  std::vector<Pair> pairs_;
  std::vector<LoggedRun> runs_;
  std::string unnamed_machine_;
  std::optional<int> copies_;
  double seconds_per_unit_ = 0;
  std::size_t files_ = 0;
  bool has_numbered_jobs_ = false;
  bool has_machine_paths_ = false;
  bool states_machines_ = false;
  LabelsByJob labels_;
  RuleFacts rules_ = facts_wanted_by(options_);
};

Instance without_history(std::vector<std::string> machines, const ReadOptions& options) {
  const bool has_names = !machines.empty();
  RawTimes times{.columns = std::max<std::size_t>(machines.size(), 1), .names = {{}, std::move(machines)}};
  return instance_of_reading(
      {.times = std::move(times),
       .format = "a job list alone",
       .roles = "no history",
       .states_machines = has_names,
       .rules = facts_wanted_by(options)},
      options, {options.listed_jobs ? "the job list" : source_name(options.job_list), options.on_warning});
}

Instance read_input_paths(const std::vector<InputPath>& paths, const ReadOptions& options) {
  if (paths.empty() && !has_job_list(options)) throw InputError("no file of times is given");
  if (std::ranges::count(paths, std::filesystem::path("-"), &InputPath::path) > (options.job_list == "-" ? 0 : 1))
    throw InputError("only one file can come from standard input");
  check_read_options(options);
  const std::vector<InputPath> files = expand_folders(paths, options.on_warning);
  if (files.empty()) return without_history({}, options);
  if (files.size() == 1 && files[0].machine.empty())
    return parse_instance(read_bytes(files[0].path), source_name(files[0].path), options);

  // A thousand reports tend to have the same thing wrong with them.
  constexpr std::size_t kMostWarnings = 20;
  std::size_t warnings = 0;
  const WarningHandler warn_of_some = [&](const std::string& warning) {
    if (++warnings <= kMostWarnings && options.on_warning) options.on_warning(warning);
  };
  FileMerger merger(options);
  std::size_t unreadable = 0;
  for (const InputPath& file : files) {
    const Source source{source_name(file.path), warn_of_some};
    try {
      merger.add(file, source, files.size() == 1);
    } catch (const InputError& error) {
      // Without a list, the jobs of that report would be lost.
      std::error_code unknown;
      if (!has_job_list(options) || !std::filesystem::is_regular_file(file.path, unknown) ||
          ++unreadable == files.size())
        throw;
      if (is_cut_short(read_bytes(file.path))) {
        Source{source.name, options.on_warning}.warn(0, "this report is cut short, so it is left out");
      } else if (!is_record(file.path)) {
        throw;
      } else if (options.on_warning) {
        options.on_warning(fmt::format("{}; this record is left out", error.what()));
      }
    }
  }
  const Source all{source_name(paths[0].path) + (paths.size() > 1 ? " and the rest" : ""), options.on_warning};
  if (warnings > kMostWarnings) all.warn(0, counted(warnings - kMostWarnings, "more warning") + " left out");
  return instance_of_reading(merger.finish(all), options, all);
}

std::vector<InputPath> split_machine_names(const std::vector<std::string>& arguments) {
  std::vector<InputPath> paths(arguments.size());
  std::ranges::transform(arguments, paths.begin(), split_machine_name);
  return paths;
}

}  // namespace

Instance read_instance(const std::filesystem::path& path, const ReadOptions& options) {
  return read_input_paths({{path}}, options);
}

Instance read_instance_files(const std::vector<std::string>& paths, const ReadOptions& options) {
  return read_input_paths(split_machine_names(paths), options);
}

Instance read_history_if_any(const std::vector<std::string>& arguments, const ReadOptions& options) {
  std::vector<InputPath> paths = split_machine_names(arguments);
  if (!has_job_list(options)) return read_input_paths(paths, options);
  check_read_options(options);
  NameIndex machines;
  std::erase_if(paths, [&](const InputPath& input) {
    if (!holds_nothing(input.path)) return false;
    Source{input.path.string(), options.on_warning}.warn(
        0, "there is no history here; every runner must see the same files");
    if (!input.machine.empty()) machines.find_or_add(input.machine);
    return true;
  });
  if (paths.empty()) return without_history(machines.names(), options);
  // A new kind of runner is taken to be like the first by name, until it has times or a speed of its own.
  const std::string model = std::ranges::min(paths, {}, &InputPath::machine).machine;
  const std::vector<InputPath> measured = paths;
  for (const std::string& machine : machines.names()) {
    if (std::ranges::count(measured, machine, &InputPath::machine) > 0 ||
        std::ranges::any_of(options.speed, [&](const auto& speed) { return speed.first == machine; }))
      continue;
    for (const InputPath& input : measured) {
      if (input.machine == model) paths.push_back({input.path, machine});
    }
    Source{machine, options.on_warning}.warn(0, fmt::format("with no history, it takes the times of {}", quote(model)));
  }
  return read_input_paths(paths, options);
}

std::vector<std::filesystem::path> list_instance_files(const std::vector<std::string>& paths) {
  std::vector<std::filesystem::path> files;
  for (InputPath& file : expand_folders(split_machine_names(paths), {})) files.push_back(std::move(file.path));
  return files;
}

}  // namespace loadstone
