// A tool's report in JSON, whatever the tool: suites of tests, builds of jobs, scenarios of steps. The jobs are the
// innermost records that have a name and a time; what lies within them is their parts, and what lies round them
// gives them their file and the rest of their name.
#include <algorithm>
#include <map>

#include "io/formats/json_runs.h"
#include "io/formats/json_shapes.h"
#include "io/formats/text_grid.h"
#include "io/table/test_names.h"
#include "io/text/moments.h"
#include "io/text/names.h"
#include "io/text/quantities.h"
#include "io/text/text.h"
#include "io/text/time_cell.h"

namespace loadstone {
namespace {

std::optional<long double> moment_in(std::string_view text) {
  const std::optional<long double> date = parse_date(text);
  return date ? date : parse_epoch(text);
}

class JsonReport {
 public:
  using Entry = JsonOutline::Entry;
  using Field = JsonOutline::Field;
  static constexpr int kNone = JsonOutline::kNone;

  JsonReport(const JsonTree& tree, const InputFile& file)
      : file_(file),
        outline_(tree, file.options.group_by, file.source),
        records_(outline_.records()),
        levels_(outline_.levels()),
        facts_(levels_.size()),
        times_(records_.size()) {}

  std::unique_ptr<Table> read() {
    survey();
    const std::vector<int> chosen = choose_list(lists_of_jobs());
    if (chosen.empty()) return nullptr;
    const int level = records_[chosen.front()].level;
    if (!is_report(level)) return nullptr;
    std::vector<JsonRun> runs;
    RowTally unnamed;
    for (const int record : chosen) {
      if (!name_of(record).empty()) {
        runs.push_back(run_of(record));
      } else if (times_[record]) {
        unnamed.add(levels_[level].path, records_[record].line);
      }
    }
    if (has_own_groups() && std::ranges::all_of(runs, [](const JsonRun& run) { return run.group.empty(); }))
      return nullptr;
    if (compares_machines(runs)) {
      if (!facts_[level].is_nested) return nullptr;
      refuse_machines(chosen.front());
    }
    check_parts(chosen);
    // A log of events ends with one for the whole run.
    if (!levels_[level].path.empty()) unnamed.warn(file_.source, "record", "with a time but no name", "left out");
    warn_of_timed_parent(chosen.front());
    return table_of_runs(std::move(runs), time_heading(records_[chosen.front()]),
                         has_own_groups() ? file_.options.group_by : "");
  }

 private:
  struct LevelFacts {
    std::optional<Field> duration;  // The best that any record has; all are timed by it, lest units be mixed.
    bool has_names = false;
    bool names_only_files = true;
    bool has_own_times = false;
    bool has_times = false;  // Perhaps those of their parts.
    bool has_jobs_within = false;
    bool is_part = false;
    bool is_nested = false;  // The time or the name lies at another level.
    bool is_logged = false;  // It has what only a tool's log has, such as a status.
    bool is_job = false;
  };
  struct Parts {
    double time = 0;
    int unexplained = kNone;  // A second part with nothing to tell whether it adds to the first or repeats it.
    int count = 0;
  };

  [[nodiscard]] bool has_own_groups() const {
    return !file_.options.group_by.empty() && file_.options.group_by != "file" && file_.options.group_by != "class";
  }

  /// A file or an id names a record only if nothing else does.
  [[nodiscard]] std::string_view name_of(int record, bool allows_id = true) const {
    const Entry& entry = records_[record];
    for (const std::string_view name : {entry.text(FieldRole::kFullName), entry.key, entry.text(FieldRole::kName)}) {
      if (!name.empty()) return name;
    }
    const std::string_view file = entry.text(FieldRole::kFile);
    return file.empty() && allows_id ? entry.text(FieldRole::kId) : file;
  }

  static std::optional<double> duration_in(const Field& field) {
    constexpr double kLongestDuration = 1e9;  // Under a bare "time", more is a date.
    if (!is_number(field.text)) return std::nullopt;
    const std::optional<double> time = TimeReader('.').read(field.text, 0);
    const bool is_date = time > kLongestDuration && field.meaning.rank == meaning_of_field("time").rank;
    return is_date ? std::nullopt : time;
  }

  [[nodiscard]] std::optional<double> own_time(const Entry& entry) const {
    const std::optional<Field>& duration = facts_[entry.level].duration;
    std::optional<double> time;
    for (const Field& field : entry.fields) {
      const bool counts = duration ? field.path == duration->path : field.meaning.role == FieldRole::kPhaseDuration;
      if (!counts || field.meaning.role == FieldRole::kGroup) continue;
      if (duration && time)
        file_.source.fail(entry.line,
                          fmt::format("the key {} comes twice in one object", quote(outline_.path_of(field))));
      if (const auto part = duration_in(field)) {
        time = time.value_or(0) + *part;
      } else if (!is_time_like(field.text)) {
        file_.source.fail(entry.line,
                          fmt::format("{}: {}", quote(outline_.path_of(field)), TimeReader::fault(field.text)));
      }
    }
    if (const double unit = seconds_in_unit(entry.text(FieldRole::kUnit)); time && unit > 0) return *time * unit;
    if (time || duration) return time;
    const std::string_view start = entry.text(FieldRole::kStart);
    if (!moment_in(start) || is_missing_moment(start)) return std::nullopt;
    time = time_between(start, entry.text(FieldRole::kEnd));
    return time >= 0 ? time : std::nullopt;
  }

  void survey() {
    for (int record = 0; record < std::ssize(records_); ++record) {
      const Entry& entry = records_[record];
      LevelFacts& facts = facts_[entry.level];
      for (const Field& field : entry.fields) {
        const FieldRole role = field.meaning.role;
        const bool is_better = !facts.duration || field.meaning.rank < facts.duration->meaning.rank;
        if (role == FieldRole::kDuration && is_better && duration_in(field)) facts.duration = field;
        facts.is_logged = facts.is_logged || role == FieldRole::kStatus || role == FieldRole::kUnit ||
                          role == FieldRole::kFullName || role == FieldRole::kPhaseDuration ||
                          (role == FieldRole::kStart && moment_in(field.text));
      }
      // Unless it is a top record, an id is how a tool tells apart the runs of a job.
      if (const std::string_view name = name_of(record, entry.parent == kNone); !name.empty()) {
        facts.has_names = true;
        facts.names_only_files = facts.names_only_files && starts_with_file(name) && !has_container(name);
      }
    }
    for (std::size_t level = 0; level < levels_.size(); ++level) {
      const int parent = levels_[level].parent;
      facts_[level].is_part = parent != kNone && (facts_[parent].is_part || !facts_[level].has_names ||
                                                  key_holds_parts(levels_[level].key));
      if (parent != kNone && key_holds_jobs(levels_[level].key) && facts_[level].has_names)
        facts_[level].is_part = false;
    }
    time_records();
    find_job_levels();
  }

  /// From the inside out. A record with no time of its own takes that of its parts, or of the last of its attempts.
  void time_records() {
    for (int record = static_cast<int>(records_.size()) - 1; record >= 0; --record) {
      const Entry& entry = records_[record];
      LevelFacts& facts = facts_[entry.level];
      times_[record] = own_time(entry);
      facts.has_own_times = facts.has_own_times || times_[record];
      if (const auto parts = parts_.find(record); parts != parts_.end()) {
        if (times_[record] || facts.duration) {
          parts_.erase(parts);
        } else {
          times_[record] = parts->second.time;
          facts.is_nested = true;
        }
      }
      facts.has_times = facts.has_times || times_[record];
      if (facts.is_part && times_[record] && outcome_of(status_of(entry)) != Outcome::kSkipped) add_part(record);
    }
  }

  void add_part(int record) {
    const Entry& entry = records_[record];
    Parts& parts = parts_[entry.parent];
    const bool adds = key_holds_parts(entry.list_key) || entry.field(FieldRole::kPhase) != nullptr ||
                      entry.field(FieldRole::kVariant) != nullptr;
    const bool is_attempt = entry.field(FieldRole::kRun) != nullptr || entry.list_key == "attempts";
    if (const auto own = parts_.find(record); own != parts_.end() && own->second.unexplained != kNone)
      parts.unexplained = own->second.unexplained;
    if (parts.count++ == 0 || adds) {
      parts.time += times_[record].value_or(0);
    } else if (!is_attempt) {
      parts.unexplained = record;
    }
  }

  void find_job_levels() {
    for (int level = static_cast<int>(levels_.size()) - 1; level >= 0; --level) {
      LevelFacts& facts = facts_[level];
      // A file's own time holds its imports and hooks, which its tests' times leave out.
      const bool is_timed_file = facts.has_own_times && facts.names_only_files;
      facts.is_job = facts.has_names && facts.has_times && !facts.is_part && (!facts.has_jobs_within || is_timed_file);
      const int parent = levels_[level].parent;
      if (parent == kNone) continue;
      facts.is_nested = true;
      facts_[parent].has_jobs_within = facts_[parent].has_jobs_within || facts.is_job || facts.has_jobs_within;
      if (facts.has_times) facts_[parent].is_logged = true;
    }
  }

  /// The records of each level of jobs. Under one top list, "suites.tests" and "tests" are one.
  [[nodiscard]] std::vector<std::vector<int>> lists_of_jobs() const {
    std::map<std::pair<int, std::string_view>, int> numbers;
    std::vector<int> list_of(levels_.size(), kNone);
    for (int level = 0; level < std::ssize(levels_); ++level) {
      int top = level;
      bool is_job = facts_[level].is_job;
      while (levels_[top].parent != kNone) is_job = !facts_[top = levels_[top].parent].is_job && is_job;
      if (is_job) list_of[level] = numbers.try_emplace({top, levels_[level].key}, numbers.size()).first->second;
    }
    std::vector<std::vector<int>> lists(numbers.size());
    for (int record = 0; record < std::ssize(records_); ++record) {
      if (const int list = list_of[records_[record].level]; list != kNone) lists[list].push_back(record);
    }
    return lists;
  }

  [[nodiscard]] std::vector<int> choose_list(std::vector<std::vector<int>> lists) {
    const auto level_of = [&](const std::vector<int>& list) { return records_[list.front()].level; };
    const bool has_several = lists.size() > 1;
    std::erase_if(lists, [&](const auto& list) { return leads_aside(levels_[level_of(list)].path); });
    if (lists.empty()) return {};
    std::ranges::stable_sort(lists, std::greater{}, &std::vector<int>::size);
    const auto likeness = [&](int record) {
      return fmt::format("{} {}", times_[record].value_or(-1), name_of(record));
    };
    // "passes" and "failures" only repeat what "tests" has.
    NameIndex known;
    if (lists.size() > 1) {
      for (const int record : lists.front()) known.find_or_add(likeness(record));
    }
    const auto is_new = [&](int record) {
      return times_[record] && known.find(likeness(record)) == NameIndex::kAbsent;
    };
    for (const std::vector<int>& other : std::span(lists).subspan(1)) {
      if (std::ranges::none_of(other, is_new)) continue;
      if (!facts_[level_of(other)].is_nested && !facts_[level_of(lists.front())].is_nested) return {};
      file_.source.fail(records_[other.front()].line,
                        fmt::format("both {} and {} could hold the times; give {} or {}",
                                    quote(levels_[level_of(lists.front())].path), quote(levels_[level_of(other)].path),
                                    options_for(lists.front().front()), options_for(other.front())));
    }
    if (has_several) facts_[level_of(lists.front())].is_logged = true;
    return std::move(lists.front());
  }

  /// Else it is a plain table, whose columns are guessed as any other's are.
  [[nodiscard]] bool is_report(int level) const {
    const LevelFacts& facts = facts_[level];
    const Entry& first = *std::ranges::find(records_, level, &Entry::level);
    const bool is_under_a_key = !levels_[level].path.empty() && !first.key.empty();
    return facts.is_logged || facts.is_nested || is_under_a_key || starts_with_file(first.list_key);
  }

  /// The field with this role in the record, or else in the nearest that holds it.
  [[nodiscard]] std::pair<int, const Field*> inherited(int record, FieldRole role) const {
    while (record != kNone && records_[record].field(role) == nullptr) record = records_[record].parent;
    return {record, record == kNone ? nullptr : records_[record].field(role)};
  }

  [[nodiscard]] std::string_view inherited_text(int record, FieldRole role) const {
    const Field* field = inherited(record, role).second;
    return field == nullptr ? std::string_view() : field->text;
  }

  [[nodiscard]] JsonRun run_of(int record) {
    const Entry& entry = records_[record];
    JsonRun run{.line = entry.line,
                .time = times_[record],
                .start = moment_in(entry.text(FieldRole::kStart)),
                .status = status_of(entry),
                .file = inherited_text(record, FieldRole::kFile),
                .group = inherited_text(record, FieldRole::kGroup),
                .machine = inherited_text(record, FieldRole::kMachine),
                .statistic = entry.text(FieldRole::kStatistic),
                .is_phase = entry.field(FieldRole::kPhase) != nullptr};
    const bool is_full = entry.field(FieldRole::kFullName) != nullptr;
    std::string_view owner = entry.text(FieldRole::kClass);
    run.job = name_of(record);
    for (int at = record; at != kNone; at = records_[at].parent) {
      if (run.file.empty() && starts_with_file(records_[at].list_key)) run.file = records_[at].list_key;
      if (at == record) continue;
      const std::string_view name = name_of(at, false);
      if (run.file.empty() && starts_with_file(name)) run.file = name;
      if (name.empty() || holds_runs(at)) {
        run.mark += fmt::format("{} ", at);
      } else if (name != run.file && !is_full && owner.empty()) {
        run.job = fmt::format("{} \u203A {}", name, run.job);
      }
    }
    // A class tells tests apart as well as a file does, and is what their runner lists.
    if (owner.empty() && !run.job.starts_with(run.file)) owner = run.file;
    if (!owner.empty()) run.job = fmt::format("{}::{}", owner, run.job);
    if (const std::string_view copy = entry.text(FieldRole::kCopy); !copy.empty() && copy != "-1")
      run.job += fmt::format("[{}]", copy);
    check_name(run.job, "job", entry.line, file_.source);
    if ((name_bytes_ += run.job.size()) > kMaxUnpackedBytes)
      file_.source.fail(entry.line, fmt::format("the lists unfold past the limit of {} bytes", kMaxUnpackedBytes));
    for (const Field& field : entry.fields) {
      if (field.meaning.role == FieldRole::kRun) run.mark.append(field.text) += ' ';
    }
    run.adds_to_namesake =
        run.is_phase || entry.field(FieldRole::kVariant) != nullptr || !run.file.empty() || entry.parent != kNone;
    return run;
  }

  /// Whether the record is one run of the jobs within it, so that its name is no part of theirs.
  [[nodiscard]] bool holds_runs(int record) const {
    const std::string_view key = records_[record].list_key;
    return key == "builds" || key == "pipelines" || key == "workflow_runs" ||
           records_[record].field(FieldRole::kRun) != nullptr;
  }

  /// A tool's log notes the host that a job happened to get. A table of times has the job on several, or says
  /// "machine".
  [[nodiscard]] bool compares_machines(const std::vector<JsonRun>& runs) const {
    std::map<std::pair<std::string_view, std::string_view>, std::string_view> machines;
    for (const JsonRun& run : runs) {
      if (run.machine.empty()) continue;
      const std::string_view mark = records_.front().level == records_.back().level ? run.mark : std::string_view();
      if (machines.try_emplace({run.job, mark}, run.machine).first->second != run.machine) return true;
    }
    return std::ranges::any_of(records_, [&](const Entry& entry) {
      const Field* machine = entry.field(FieldRole::kMachine);
      return machine != nullptr && lowercase(outline_.path_of(*machine)) == "machine";
    });
  }

  [[nodiscard]] std::string option_for(std::string_view flag, int record, const Field& field) const {
    return fmt::format("{} {}", flag,
                       quote(dotted_path(levels_[records_[record].level].path, outline_.path_of(field))));
  }

  /// The options that read these records, with the names of all that hold them.
  [[nodiscard]] std::string options_for(int record) const {
    std::string options;
    for (int at = record; at != kNone; at = records_[at].parent) {
      const Field* name = records_[at].field(FieldRole::kFullName);
      if (name == nullptr) name = records_[at].field(FieldRole::kName);
      const bool repeats_level =
          at != record && records_[at].parent != kNone && records_[records_[at].parent].level == records_[at].level;
      if (name != nullptr && !repeats_level) options.insert(0, option_for("--job-column", at, *name) + " ");
    }
    const std::optional<Field>& duration = facts_[records_[record].level].duration;
    return options + (duration ? option_for("--time-column", record, *duration) : "--time-column with its path");
  }

  [[noreturn]] void refuse_machines(int record) const {
    const auto [holder, machine] = inherited(record, FieldRole::kMachine);
    const std::string options = options_for(record);
    file_.source.fail(records_[record].line,
                      fmt::format("these nested records name machines; give {}{}", options,
                                  machine == nullptr ? "" : " " + option_for("--machine-column", holder, *machine)));
  }

  void check_parts(const std::vector<int>& jobs) const {
    for (const int job : jobs) {
      const auto parts = parts_.find(job);
      if (parts == parts_.end() || parts->second.unexplained == kNone) continue;
      const int part = parts->second.unexplained;
      if (records_[part].field(FieldRole::kMachine) != nullptr) refuse_machines(part);
      file_.source.fail(records_[part].line,
                        fmt::format("{} has several times; give {}, with --repeats sum if they are its parts, or "
                                    "--repeats mean if they are its runs",
                                    quote(name_of(job)), options_for(part)));
    }
  }

  void warn_of_timed_parent(int record) const {
    const Entry& entry = records_[record];
    if (entry.parent == kNone || key_holds_jobs(entry.list_key)) return;
    const int outer = records_[entry.parent].level;
    if (!facts_[outer].has_own_times || name_of(entry.parent, false).empty()) return;
    file_.source.warn(entry.line, fmt::format("the jobs are read from {}; if those are only parts of jobs, give {}",
                                              quote(levels_[entry.level].path), options_for(entry.parent)));
  }

  /// The machine is named after the key of a flat record's time, as a table's is after its column.
  [[nodiscard]] std::string time_heading(const Entry& job) const {
    const std::optional<Field>& duration = facts_[job.level].duration;
    const bool is_flat = duration && !facts_[job.level].is_nested && job.field(FieldRole::kFullName) == nullptr;
    return std::string(is_flat ? outline_.path_of(*duration) : "");
  }

  const InputFile& file_;
  JsonOutline outline_;
  std::span<const Entry> records_;
  std::span<const JsonOutline::Level> levels_;
  std::vector<LevelFacts> facts_;
  std::vector<std::optional<double>> times_;
  std::map<int, Parts> parts_;  // By the record that is timed by them.
  std::size_t name_bytes_ = 0;
};

}  // namespace

std::unique_ptr<Table> table_of_report(const JsonTree& tree, const InputFile& file) {
  const ReadOptions& options = file.options;
  const bool is_told_how = !named_columns(options).empty() || options.transpose || options.rates;
  return file.content == Content::kPlan || is_told_how ? nullptr : JsonReport(tree, file).read();
}

}  // namespace loadstone
