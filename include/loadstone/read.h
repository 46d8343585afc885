#pragma once

// Reading times, predictions, pins, schedules and certificates. docs/formats.md shows each format.
// Every reader throws InputError with the file, the line and the cause. The path "-" is standard input.

#include <loadstone/instance.h>
#include <loadstone/proof.h>

#include <chrono>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <optional>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace loadstone {

/// Told of anything that a reader skipped or had to assume.
using WarningHandler = std::function<void(const std::string&)>;

/// Copies and busy times, by name.
struct FleetOptions {
  /// Copies of every machine type that `counts` does not name.
  std::optional<int> count{};
  std::vector<std::pair<std::string, int>> counts{};
  /// A type's name stands for all its copies; a copy's own name overrides it.
  std::vector<std::pair<std::string, double>> busy{};
};

struct Shape {
  std::size_t jobs = 0;
  std::size_t machines = 0;
};

/// A limit on the demands in a column: {"mem", "40G"} for every machine type, or {"mem", "40G", "a100"} for one.
struct ResourceLimit {
  std::string resource{};
  /// A number, perhaps with a size unit. Every such unit is a power of 1024.
  std::string amount{};
  std::string type{};
};

struct SetupTime {
  std::string setup{};
  double time = 0;
  /// Empty for every machine type.
  std::string type{};
};

struct ReadOptions {
  FleetOptions fleet{};
  /// Empty tells it from the content. Else wide, long, matrix, csv, tsv, json, xlsx, rcmax, hcsp or pcmax.
  std::string format{};
  /// Rows are machines.
  bool transpose = false;
  /// For a bare list of times. With any other format, the shape that the file must have.
  std::optional<Shape> shape{};
  /// A workbook's sheet, by name or by number from 1. Needed when several hold data.
  std::string sheet{};
  /// '.' or ',', for a file in which 1,234 could be either.
  std::optional<char> decimal{};
  WarningHandler on_warning{};
  /// Each is a heading, a number from 1, or a dotted path in JSON. Several job or machine columns are joined with
  /// "::"; several time columns are machines. With a time column named, columns that are not names are ignored.
  std::vector<std::string> job_column{};
  std::vector<std::string> machine_column{};
  std::vector<std::string> time_column{};
  /// How several times for one pair combine: latest, mean, median, max or sum. Empty means latest in logs and across
  /// files, and refuses a repeat within a table.
  std::string repeats{};
  /// Cells, such as "0" or "-1", that mean that the job cannot run there.
  std::vector<std::string> cannot_run{};
  /// Cells are throughputs: a time is the job's size over the rate, and a rate of 0 cannot run.
  bool rates = false;
  /// With `rates`, the column of sizes. Without one, each size is 1.
  std::string size_column{};
  /// As iconv names it, for text that is neither Unicode nor Windows-1252.
  std::string encoding{};
  /// The most threads that read a large table. Nothing means the cores that this process may use.
  std::optional<int> threads{};
  /// Told once, in a line, how the input was understood: the format, and which columns gave what.
  std::function<void(const std::string&)> on_understood{};

  /// For one time a job: machine types, each this many times as fast. They are the fleet.
  std::vector<std::pair<std::string, double>> speed{};
  /// A file of today's jobs, one a line. Others are dropped, and one with no time gets a typical one.
  std::filesystem::path job_list{};
  /// The same list from memory.
  std::optional<std::vector<std::string>> listed_jobs{};
  /// "file", "class" or a column: jobs with one value of it must share a machine.
  std::string group_by{};
  /// An empty cell or unlisted pair is a time not yet measured, and is predicted. "inf" and `cannot_run` still forbid.
  bool estimate = false;
  /// Predictions are more cautious the larger their share of this. Unset, it follows from the times and the fleet;
  /// set it to Options::deadline where the fleet is yet to be sized.
  std::optional<double> expected_makespan{};
  /// Estimating a large table is cut short to end about then, with a warning. The times then depend on the clock.
  std::optional<std::chrono::steady_clock::time_point> estimate_until{};
  /// A stop ends estimating at once, and reading before the next file, with ReadStopped.
  std::stop_token stop_token{};

  /// The rest give the instance its Rules. A limit for one machine type overrides that for all.
  std::optional<int> max_jobs{};
  std::vector<std::pair<std::string, int>> max_jobs_by_type{};
  /// On the sum of a machine's demands, and on each job's alone.
  std::vector<ResourceLimit> capacity{};
  std::vector<ResourceLimit> must_fit{};
  /// Columns in which jobs with one value go on different machines.
  std::vector<std::string> apart{};
  /// "file", "class", or a column of the setups that each job needs, with ";" between them.
  std::string setup_by{};
  /// The path of a table with a row for each setup, or one time for all.
  std::string setup_times{};
  /// The same table from memory.
  std::vector<SetupTime> listed_setup_times{};
};

struct ReadStopped : std::runtime_error {
  ReadStopped() : std::runtime_error("reading was stopped") {}
};

/// A file, or a folder of them.
Instance read_instance(const std::filesystem::path& path, const ReadOptions& options = {});

/// As read_instance(), for several files or folders. "NAME=PATH", where no file has that very name, says that the
/// times in PATH were measured on machine NAME. Files are read in the order given, and a folder's in order of name.
/// With a job list there may be no path, and every job then takes a time of 1.
Instance read_instance_files(const std::vector<std::string>& paths, const ReadOptions& options = {});

/// The files that read_instance_files() would read, so that a caller can keep from overwriting them.
std::vector<std::filesystem::path> list_instance_files(const std::vector<std::string>& paths);

/// As read_instance(), for a file's bytes. `source` names it in messages.
Instance parse_instance(std::string bytes, const std::string& source, const ReadOptions& options = {});

/// As read_instance(), for measurements in memory: of the options, those from `speed` on, `repeats` and `fleet` apply.
/// A time of NaN is not yet measured, and one of kCannotRun forbids the pair.
Instance from_history(Shape shape, std::vector<Pair> measured, Names names, const ReadOptions& options);

Instance with_fleet(const Instance& instance, const FleetOptions& fleet);

/// A time as a cell may hold it: a number, or h:mm:ss in seconds.
double parse_time(std::string_view text);

/// One row of a schedule or a prediction, before its names are looked up.
struct Entry {
  std::string job{};
  /// Empty for "no opinion".
  std::string machine{};
  /// In the file, from 1; 0 if there is no file.
  std::size_t line = 0;
};

/// What a stored result says of its own schedule.
struct Claims {
  struct Use {
    std::string machine{};
    std::string resource{};
    double amount = 0;
  };

  double makespan = 0;
  std::vector<Use> usage{};
};

struct Entries {
  /// Names the file in messages.
  std::string source{};
  std::vector<Entry> rows{};
  /// Only from a result JSON that was solved under rules. check() compares them.
  std::optional<Claims> claims{};
};

/// Reads a table with job and machine columns, a result JSON, or a JSON object of jobs and their machines.
Entries read_entries(const std::filesystem::path& path, const WarningHandler& on_warning = {});

/// Entries for an unknown job or machine, or for a pair that cannot run, are ignored, counted and warned of.
PartialAssignment to_prediction(const Instance& instance, const Entries& entries,
                                const WarningHandler& on_warning = {});

/// As to_prediction(), but such entries are errors.
PartialAssignment to_pins(const Instance& instance, const Entries& entries);

/// As to_pins(), and every job must have one machine.
Assignment to_schedule(const Instance& instance, const Entries& entries);

/// Reads the formats "loadstone-proof/1" and /2. A name that is unknown or repeated is an error.
Proof read_proof(const Instance& instance, const std::filesystem::path& path);

/// As read_proof(), for a file's bytes. `source` names it in messages.
Proof parse_proof(const Instance& instance, std::string bytes, const std::string& source);

}  // namespace loadstone
