// A tool's report in JSON, whatever the tool: suites of tests, builds of jobs, scenarios of steps. The jobs are the
// innermost records that have a name and a time; what lies within them is their parts, and what lies round them
// gives them their file and the rest of their name.
#include <algorithm>
#include <array>
#include <map>

#include "history/job_list.h"
#include "history/test_names.h"
#include "io/formats/json/json_runs.h"
#include "io/formats/json/json_shapes.h"
#include "io/formats/json/json_survey.h"
#include "io/formats/text_grid.h"
#include "io/text/headings.h"
#include "io/text/names.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

class JsonReport : private JsonSurvey {
 public:
  JsonReport(const JsonTree& tree, const InputFile& file) : JsonSurvey(tree, file) {}

  std::unique_ptr<Table> read() {
    const std::vector<int> chosen = choose_list(lists_of_jobs());
    if (chosen.empty()) return nullptr;
    const int level = records_[chosen.front()].level;
    if (!is_report(level)) return nullptr;
    sole_name_ = sole_naming_role(chosen);
    std::vector<JsonRun> runs;
    RowTally unnamed;
    for (const int record : chosen) {
      if (!name_of(record, times_[record] || !facts_[level].has_words).empty()) {
        runs.push_back(run_of(record));
      } else if (const auto next = std::ranges::upper_bound(chosen, record);
                 times_[record] && next != chosen.end() && times_[*next] && records_[record].parent != kNone &&
                 records_[*next].parent == records_[record].parent) {
        // Cucumber lists a background before each scenario that it sets up.
        times_[*next] = times_[*next].value_or(0) + times_[record].value_or(0);
      } else if (times_[record]) {
        unnamed.add(fmt::to_string(times_[record].value_or(0)), records_[record].line);
      }
    }
    if (has_own_groups() && std::ranges::all_of(runs, [](const JsonRun& run) { return run.group.empty(); }))
      return nullptr;
    check_parts(chosen);
    if (compares_machines(runs)) {
      if (!facts_[level].is_nested) return nullptr;
      int record = chosen.front();
      while (machine_of(record).second == nullptr && record + 1 < std::ssize(records_)) ++record;
      refuse_machines(record);
    }
    unnamed.warn(file_.source, "record", "with a time but no name", "left out");
    warn_of_jobs_within(level);
    return table_of_runs(std::move(runs), time_heading(records_[chosen.front()]),
                         has_own_groups() ? file_.options.group_by : "");
  }

 private:
  [[nodiscard]] bool has_own_groups() const {
    return !file_.options.group_by.empty() && file_.options.group_by != "file" && file_.options.group_by != "class";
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

  /// A flat list is a table, whose jobs are named by its first column of names while that tells them apart. A job
  /// list or a group may need the whole name.
  [[nodiscard]] FieldRole sole_naming_role(const std::vector<int>& jobs) const {
    const auto is_naming = [](const Field& field) {
      const FieldRole role = field.meaning.role;
      return role == FieldRole::kName || role == FieldRole::kFile || role == FieldRole::kClass;
    };
    const std::vector<Field>& fields = records_[jobs.front()].fields;
    const auto first = std::ranges::find_if(fields, is_naming);
    if (first == fields.end() || has_job_list(file_.options) || file_.options.group_by == "class")
      return FieldRole::kNone;
    std::map<std::string_view, std::array<std::string_view, 3>> wholes;
    const bool suffices = std::ranges::all_of(jobs, [&](int record) {
      const Entry& entry = records_[record];
      const std::array whole{name_of(record), entry.text(FieldRole::kFile), entry.text(FieldRole::kClass)};
      const std::string_view part = entry.text(first->meaning.role);
      return entry.parent == kNone && entry.key.empty() && !starts_with_file(entry.list_key) && !part.empty() &&
             entry.field(FieldRole::kFullName) == nullptr && entry.field(FieldRole::kCopy) == nullptr &&
             wholes.try_emplace(part, whole).first->second == whole;
    });
    return suffices ? first->meaning.role : FieldRole::kNone;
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
    const Field* machine = machine_of(record).second;
    JsonRun run{.line = entry.line,
                .time = times_[record],
                .start = moment_in(entry.text(FieldRole::kStart)),
                .status = status_of(entry),
                .file = inherited_text(record, FieldRole::kFile),
                .group = inherited_text(record, FieldRole::kGroup),
                .machine = machine == nullptr ? std::string_view() : machine->text,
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
    if (sole_name_ != FieldRole::kNone) {
      run.scope = sole_name_ == FieldRole::kName ? owner : name_of(record);
      run.job = entry.text(sole_name_);
      owner = {};
    }
    if (!owner.empty() && !run.job.starts_with(fmt::format("{}#", owner)))
      run.job = fmt::format("{}::{}", owner, run.job);
    if (const std::string_view copy = entry.text(FieldRole::kCopy); !copy.empty() && copy != "-1")
      run.job += fmt::format("[{}]", copy);
    check_name(run.job, "job", entry.line, file_.source);
    name_bytes_ += run.job.size();
    if (name_bytes_ > kMaxUnpackedBytes)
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
    return key_holds_runs(records_[record].list_key) || records_[record].field(FieldRole::kRun) != nullptr ||
           is_machine(record);
  }

  [[nodiscard]] bool is_machine(int record) const { return heading_of(records_[record].list_key) == Heading::kMachine; }

  [[nodiscard]] std::pair<int, const Field*> machine_of(int record) const {
    for (int at = records_[record].parent; at != kNone; at = records_[at].parent) {
      if (const Field* name = records_[at].field(FieldRole::kName); name != nullptr && is_machine(at))
        return {at, name};
    }
    return inherited(record, FieldRole::kMachine);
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
      const Field* name = entry.field(FieldRole::kName);
      return machine != nullptr && (lowercase(outline_.path_of(*machine)) == "machine" ||
                                    (name != nullptr && entry.parent == kNone && outline_.path_of(*name) == "job"));
    });
  }

  [[nodiscard]] std::string option_for(std::string_view flag, int record, const Field& field) const {
    return fmt::format("⟦{} {}⟧", flag,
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
      if (name != nullptr && !repeats_level && (at == record || !is_machine(at)))
        options.insert(0, option_for("--job-column", at, *name) + " ");
    }
    const std::optional<Field>& duration = facts_[records_[record].level].duration;
    return options + (duration ? option_for("--time-column", record, *duration) : "⟦--time-column⟧ with its path");
  }

  [[noreturn]] void refuse_machines(int record) const {
    const auto [holder, machine] = machine_of(record);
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
                        fmt::format("{} has several times; give {}, with ⟦--repeats sum⟧ if they are its parts, or "
                                    "⟦--repeats mean⟧ if they are its runs",
                                    quote(name_of(job)), options_for(part)));
    }
  }

  void warn_of_jobs_within(int level) const {
    if (!facts_[level].has_jobs_within || facts_[level].names_only_files) return;
    const auto inner = std::ranges::find_if(records_, [&](const Entry& entry) {
      return levels_[entry.level].parent == level && facts_[entry.level].is_job;
    });
    if (inner == records_.end()) return;
    file_.source.warn(inner->line, fmt::format("{} is read as parts of jobs; if it holds the jobs, give {}",
                                               quote(levels_[inner->level].path),
                                               options_for(static_cast<int>(inner - records_.begin()))));
  }

  /// The machine is named after the key of a flat record's time, as a table's is after its column.
  [[nodiscard]] std::string time_heading(const Entry& job) const {
    const std::optional<Field>& duration = facts_[job.level].duration;
    const bool is_flat = duration && !facts_[job.level].is_nested && job.field(FieldRole::kFullName) == nullptr;
    return std::string(is_flat ? outline_.path_of(*duration) : "");
  }

  std::size_t name_bytes_ = 0;
  FieldRole sole_name_ = FieldRole::kNone;
};

}  // namespace

std::unique_ptr<Table> table_of_report(const JsonTree& tree, const InputFile& file) {
  const ReadOptions& options = file.options;
  const bool is_told_how = !named_columns(options).empty() || options.transpose || options.rates;
  return file.content == Content::kPlan || is_told_how ? nullptr : JsonReport(tree, file).read();
}

}  // namespace loadstone
