#include "io/formats/json/json_keys.h"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "io/formats/runs.h"
#include "io/text/headings.h"
#include "io/text/text.h"
#include "io/text/values/quantities.h"

namespace loadstone {
namespace {

// Each list starts and ends with a space, and has its best word first.
constexpr std::array<std::pair<FieldRole, std::string_view>, 14> kRoleKeys{{
    {FieldRole::kFullName, " nodeid fulltitle fullname uniqueid "},
    {FieldRole::kName,
     " job jobname testname taskid taskname name title displayname test task label spec scenario target command "},
    {FieldRole::kId, " id key uid uuid "},
    {FieldRole::kFile, " file filepath filename testfile testfilepath specfile uri path "},
    {FieldRole::kClass, " classname class dagid package suite suitename "},
    {FieldRole::kUnit, " timeunit durationunit "},
    {FieldRole::kStart, " startedat starttime startdate startedon started start starttimestamp begin "},
    {FieldRole::kEnd,
     " completedat finishedat endedat stoppedat endtime finishtime stoptime completiontime enddate finishedon "
     "completedon finished ended end stop endtimestamp "},
    {FieldRole::kStatus, " status state outcome conclusion result event "},
    {FieldRole::kRun,
     " retry attempt runattempt trynumber runid dagrunid pipelineid buildid buildnumber repetitionindex retried "},
    {FieldRole::kPhase, " when phase "},
    {FieldRole::kVariant, " projectname browser "},
    {FieldRole::kCopy, " mapindex parallelgroupindex "},
    {FieldRole::kStatistic, " aggregatename "},
}};
constexpr std::string_view kDurationKeys =
    " duration elapsed elapsedtime realtime walltime wallclockduration executiontime exectime runtime runningtime "
    "timetaken time seconds totalduration totaltime testattemptduration ";
constexpr std::array<std::string_view, 15> kUnitEndings{"",       "s",      "sec",          "secs",  "seconds",
                                                        "ms",     "millis", "milliseconds", "inms",  "inmillis",
                                                        "micros", "us",     "ns",           "nanos", "inseconds"};
constexpr int kNestedRank = 1000;  // Past any place in a list of words.

/// Negative if the word is not there.
int place_among(std::string_view words, std::string_view word) {
  const std::size_t at = words.find(std::string(" ").append(word).append(" "));
  return at == std::string_view::npos ? -1 : static_cast<int>(at);
}

bool is_key_among(std::string_view words, std::string_view key) { return is_listed(words, plain_key(key)); }

FieldMeaning meaning_of_key(std::string_view key) {
  const std::string word = plain_key(key);
  for (const auto& [role, words] : kRoleKeys) {
    if (const int place = place_among(words, word); place >= 0) return {role, place};
  }
  if (!status_of_flag(key, "true").empty() || heads_exit_codes(key)) return {FieldRole::kFlag};
  for (const std::string_view unit : kUnitEndings) {
    if (!word.ends_with(unit)) continue;
    const std::string_view stem = std::string_view(word).substr(0, word.size() - unit.size());
    if (const int place = place_among(kDurationKeys, stem); place >= 0) return {FieldRole::kDuration, place};
  }
  return {heading_of(key) == Heading::kMachine ? FieldRole::kMachine : FieldRole::kNone};
}

}  // namespace

FieldMeaning meaning_of_field(std::string_view path) {
  const std::size_t dot = path.rfind('.');
  if (dot == std::string_view::npos) return meaning_of_key(path);
  if (const FieldMeaning whole = meaning_of_key(path); whole.role == FieldRole::kRun || whole.role == FieldRole::kFlag)
    return whole;
  const std::string_view outer = path.substr(0, path.find('.'));
  if (outer.size() == dot && meaning_of_key(outer).role == FieldRole::kDuration) {
    // As Rust and Protocol Buffers write a duration.
    if (is_key_among(" secs seconds ", path.substr(dot + 1))) return {FieldRole::kPhaseDuration, kNestedRank};
    if (path.substr(dot + 1) == "nanos") return {FieldRole::kNanoseconds, kNestedRank};
  }
  FieldMeaning inner = meaning_of_key(path.substr(dot + 1));
  inner.rank += kNestedRank;
  if (inner.role == FieldRole::kName) return is_key_among(" id spec test job task ", outer) ? inner : FieldMeaning{};
  if (inner.role == FieldRole::kFile) return is_key_among(" location ", outer) ? inner : FieldMeaning{};
  // Any other object is about something else, as "pipeline.duration" is.
  if (outer.size() != dot) return {};
  if (inner.role == FieldRole::kDuration && is_key_among(" setup call teardown ", outer))
    return {FieldRole::kPhaseDuration, kNestedRank};
  const bool is_of_a_run = inner.role == FieldRole::kDuration || inner.role == FieldRole::kStart ||
                           inner.role == FieldRole::kEnd || inner.role == FieldRole::kStatus;
  return is_of_a_run &&
                 is_key_among(" result testresult stats perfstats timing timings time details execution status ", outer)
             ? inner
             : FieldMeaning{};
}

bool key_holds_parts(std::string_view key) {
  return is_key_among(" steps phases timing hooks before after beforehooks afterhooks befores afters ", key);
}

bool key_holds_jobs(std::string_view key) {
  return is_key_among(
      " tests testsuite testcases cases specs examples scenarios assertionresults jobs tasks taskinstances ", key);
}

bool key_holds_groups(std::string_view key) {
  return key_holds_runs(key) ||
         is_key_among(" suites testsuites groups stages files features modules packages projects classes ", key);
}

bool key_holds_runs(std::string_view key) { return is_key_among(" runs builds pipelines workflowruns dagruns ", key); }

bool key_only_wraps(std::string_view key) { return is_key_among(" data result results report ", key); }

bool leads_aside(std::string_view path) {
  constexpr std::string_view kAside =
      " config configuration settings options args meta metadata context env environment summary stats profile "
      "slowest collectors ";
  for (std::size_t start = 0; start < path.size();) {
    const std::size_t end = std::min(path.find('.', start), path.size());
    if (is_key_among(kAside, path.substr(start, end - start))) return true;
    start = end + 1;
  }
  return false;
}

}  // namespace loadstone
