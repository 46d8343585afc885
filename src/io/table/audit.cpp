#include <loadstone/audit.h>

#include <algorithm>

#include "history/strict_names.h"
#include "io/formats/logs/pytest_record.h"
#include "io/table/input_paths.h"
#include "io/table/read_table.h"
#include "io/table/records/audit_records.h"
#include "io/text/names.h"
#include "io/text/text.h"
#include "model/size_limits.h"

namespace loadstone {
namespace {

/// Counts the reports that hold each job, whatever says which jobs are due and whichever job a test belongs to.
class RollCall {
 public:
  explicit RollCall(std::size_t jobs) : seen_(jobs) {}

  void start_report(std::string name) { reports_.push_back(std::move(name)); }

  /// `part` tells apart the tests of a job that has several, which may be in different reports.
  void mark(int job, std::string_view part) {
    const int report = static_cast<int>(reports_.size()) - 1;
    const int at = parts_.find_or_add(fmt::format("{} {}", job, part));
    if (at == std::ssize(first_report_)) first_report_.push_back(report);
    Sighting& seen = seen_[job];
    if (seen.again != kNoReport) return;
    seen.first = first_report_[at];
    if (seen.first != report) seen.again = report;
  }

  void conclude(const std::vector<ListedJob>& jobs, Audit& found) const {
    for (std::size_t job = 0; job < jobs.size(); ++job) {
      const Sighting& seen = seen_[job];
      if (seen.first != kNoReport && seen.again == kNoReport) continue;
      const std::string name = jobs[job].package + (jobs[job].package.empty() ? "" : "::") + jobs[job].name;
      (seen.first == kNoReport ? found.missing : found.doubled).push_back(name);
      found.faults.push_back(seen.first == kNoReport
                                 ? "missing: " + shown(name)
                                 : fmt::format("doubled: {}, in {} and {}", shown(name), shown(reports_[seen.first]),
                                               shown(reports_[seen.again])));
    }
    found.jobs = jobs.size();
    found.reports = reports_.size();
  }

 private:
  static constexpr int kNoReport = -1;

  struct Sighting {
    int first = kNoReport;
    int again = kNoReport;
  };

  static std::string shown(std::string_view name) { return printable(name, kMaxNameBytes); }

  std::vector<Sighting> seen_;
  std::vector<std::string> reports_;
  NameIndex parts_;
  std::vector<int> first_report_;  // By part.
};

/// Every job of a report, with or without a time, once for each of its pieces.
std::vector<ReportedTest> tests_in(const TableReading& reading) {
  const RawTimes& times = reading.times;
  std::vector<ReportedTest> rows;
  for (const std::string& name : times.names.jobs) {
    ReportedTest& test = rows.emplace_back(ReportedTest{name});
    const auto labels = reading.labels.find(name);
    if (labels == reading.labels.end() || labels->second.file.empty()) continue;
    test.file = labels->second.file;
    // The reader puts the file in front of the second of two namesakes.
    const std::string_view rest = test.name.substr(std::min(test.file.size() + 2, name.size()));
    if (name.starts_with(labels->second.file + "::") && reading.labels.contains(std::string(rest))) test.name = rest;
  }
  if (times.runs.empty() || rows.empty()) return rows;
  std::vector<ReportedTest> tests;
  std::vector<bool> has_run(rows.size());
  for (std::size_t at = 0; at < times.pairs.size(); ++at) {
    tests.push_back(rows[times.pairs[at].job]);
    tests.back().piece = times.runs[at].piece;
    has_run[times.pairs[at].job] = true;
  }
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (!has_run[row]) tests.push_back(rows[row]);
  }
  return tests;
}

/// A shard with no tests leaves no report, so a path with nothing there is no fault in itself.
std::vector<InputPath> report_files(const std::vector<std::string>& reports, const ReadOptions& options) {
  std::vector<InputPath> paths;
  for (const std::string& report : reports) {
    InputPath input = split_machine_name(report);
    if (input.path == "-" && options.job_list == "-") throw InputError("only one file can come from standard input");
    if (holds_nothing(input.path)) {
      Source{input.path.string(), options.on_warning}.warn(0, "there is no report here");
    } else {
      paths.push_back(std::move(input));
    }
  }
  return expand_folders(paths, options.on_warning);
}

Audit audit_against_list(const std::vector<InputPath>& files, const ReadOptions& options) {
  const JobList list = read_distinct_jobs(options);
  const StrictNames names(list);
  Audit found;
  if (list.jobs.empty()) found.faults.emplace_back("the job list is empty, so nothing shows that any test ran");
  RollCall roll(list.jobs.size());
  std::string stranger;
  for (const InputPath& file : files) {
    if (options.stop_token.stop_requested()) throw ReadStopped();
    const Source source{source_name(file.path)};  // Its warnings would be of times, which do not matter here.
    roll.start_report(source.name);
    try {
      const TableReading reading = read_file_times(read_bytes(file.path), options, source, true);
      for (const ReportedTest& test : tests_in(reading)) {
        if (const int job = names.job_of(test); job == StrictNames::kNoJob) {
          if (stranger.empty()) stranger = test.name;
        } else {
          const bool may_have_parts = list.writer == ListWriter::kPerson;
          roll.mark(job, may_have_parts ? fmt::format("{}\n{}\n{}", test.piece, test.file, test.name) : "");
        }
      }
    } catch (const InputError& error) {
      found.faults.push_back(fmt::format("unreadable: {}", error.what()));
    }
  }
  roll.conclude(list.jobs, found);
  if (!found.missing.empty() && !stranger.empty() && options.on_warning) {
    options.on_warning(
        fmt::format("the reports hold tests that are not listed, such as {}; if that is a missing one, "
                    "list it as the report spells it",
                    quote(stranger)));
  }
  return found;
}

}  // namespace

Audit audit(const std::vector<std::string>& reports, const ReadOptions& options) {
  check_read_options(options);
  const std::vector<InputPath> files = report_files(reports, options);
  const bool has_records = std::ranges::any_of(files, is_record, &InputPath::path);
  if (!has_job_list(options)) {
    // A record may be too damaged to be told from its content.
    const auto may_be_record = [](const InputPath& file) {
      return file.path == "-" || file.path.extension() == ".json";
    };
    if (has_records || std::ranges::all_of(files, may_be_record)) return audit_records(files, options);
    throw InputError("give ⟦--job-list FILE⟧, the list that the shards were made from; only records need none");
  }
  Audit found = audit_against_list(files, options);
  // A record also names the tests that it did not run.
  if (has_records && found.faults.empty()) return audit_records(files, options);
  return found;
}

}  // namespace loadstone
