#include "io/formats/json/json_survey.h"

#include <algorithm>

#include "history/test_names.h"
#include "io/formats/json/json_runs.h"
#include "io/text/text.h"
#include "io/text/values/moments.h"
#include "io/text/values/quantities.h"
#include "io/text/values/time_cell.h"

namespace loadstone {

std::optional<long double> moment_in(std::string_view text) {
  if (!is_date(text)) return parse_epoch(text);
  return time_between("1970-01-01T00:00:00Z", text);
}

JsonSurvey::JsonSurvey(const JsonTree& tree, const InputFile& file)
    : file_(file),
      outline_(tree, file.options.group_by, file.source),
      records_(outline_.records()),
      levels_(outline_.levels()),
      facts_(levels_.size()),
      times_(records_.size()) {
  survey();
}

std::string_view JsonSurvey::name_of(int record, bool allows_id) const {
  const Entry& entry = records_[record];
  for (const std::string_view name : {entry.text(FieldRole::kFullName), entry.key, entry.text(FieldRole::kName)}) {
    if (!name.empty()) return name;
  }
  const std::string_view file = entry.text(FieldRole::kFile);
  return file.empty() && allows_id ? entry.text(FieldRole::kId) : file;
}

std::optional<double> JsonSurvey::duration_in(const Field& field) {
  constexpr double kLongestDuration = 1e9;  // Under a bare "time", more is a date.
  if (!is_number(field.text)) return std::nullopt;
  const std::optional<double> time = TimeReader('.').read(field.text, 0);
  const bool is_date = time > kLongestDuration && field.meaning.rank == meaning_of_field("time").rank;
  return is_date ? std::nullopt : time;
}

std::optional<double> JsonSurvey::own_time(const Entry& entry) const {
  const std::optional<Field>& duration = facts_[entry.level].duration;
  std::optional<double> time;
  for (const Field& field : entry.fields) {
    const bool is_nanos = field.meaning.role == FieldRole::kNanoseconds;
    const bool counts =
        duration ? field.path == duration->path : is_nanos || field.meaning.role == FieldRole::kPhaseDuration;
    if (!counts || field.meaning.role == FieldRole::kGroup) continue;
    if (duration && time)
      file_.source.fail(entry.line,
                        fmt::format("the key {} comes twice in one object", quote(outline_.path_of(field))));
    if (const auto part = duration_in(field)) {
      time = time.value_or(0) + (is_nanos ? *part / 1e9 : *part);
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

void JsonSurvey::survey() {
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
      facts.has_words = facts.has_words || !name_of(record, false).empty();
      facts.names_only_files = facts.names_only_files && starts_with_file(name) && !has_container(name);
    }
  }
  find_parts();
  time_records();
  find_job_levels();
}

/// What has no names is part of what holds it, unless there are tests further in.
void JsonSurvey::find_parts() {
  std::vector<bool> leads_to_jobs(levels_.size());
  for (int level = static_cast<int>(levels_.size()) - 1; level >= 0; --level) {
    if (key_holds_jobs(levels_[level].key) && facts_[level].has_names) leads_to_jobs[level] = true;
    if (leads_to_jobs[level] && levels_[level].parent != kNone) leads_to_jobs[levels_[level].parent] = true;
  }
  for (std::size_t level = 0; level < levels_.size(); ++level) {
    const int parent = levels_[level].parent;
    facts_[level].is_part = parent != kNone && !leads_to_jobs[level] &&
                            (facts_[parent].is_part || !facts_[level].has_names || key_holds_parts(levels_[level].key));
  }
}

/// From the inside out. A record with no time of its own takes that of its parts, or of the last of its attempts.
void JsonSurvey::time_records() {
  std::vector<double> longest_within(records_.size());
  for (int record = static_cast<int>(records_.size()) - 1; record >= 0; --record) {
    const Entry& entry = records_[record];
    LevelFacts& facts = facts_[entry.level];
    times_[record] = own_time(entry);
    facts.has_own_times = facts.has_own_times || times_[record];
    const double own = facts.duration ? times_[record].value_or(0) : 0;
    if (facts.duration && times_[record] && own < longest_within[record]) facts.is_outlasted = true;
    if (entry.parent != kNone && !facts.is_part)
      longest_within[entry.parent] = std::max({longest_within[entry.parent], longest_within[record], own});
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

void JsonSurvey::add_part(int record) {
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

void JsonSurvey::find_job_levels() {
  for (int level = static_cast<int>(levels_.size()) - 1; level >= 0; --level) {
    LevelFacts& facts = facts_[level];
    // A file's own time holds its imports and hooks, which its tests' times leave out.
    const bool is_whole = facts.has_own_times && !facts.is_outlasted &&
                          (facts.names_only_files ||
                           (facts.has_words && !facts.has_named_jobs_within && !key_holds_groups(levels_[level].key)));
    facts.is_job = facts.has_names && facts.has_times && !facts.is_part && (!facts.has_jobs_within || is_whole);
    const int parent = levels_[level].parent;
    if (parent == kNone) continue;
    facts.is_nested = true;
    facts_[parent].has_jobs_within = facts_[parent].has_jobs_within || facts.is_job || facts.has_jobs_within;
    if (facts.has_named_jobs_within || (facts.is_job && key_holds_jobs(levels_[level].key)))
      facts_[parent].has_named_jobs_within = true;
    if (facts.has_times) facts_[parent].is_logged = true;
  }
}

}  // namespace loadstone
