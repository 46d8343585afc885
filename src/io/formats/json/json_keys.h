#pragma once

// What the keys of a tool's JSON say of their values. Letter case and the marks between words do not matter.

#include <cstdint>
#include <string_view>

namespace loadstone {

enum class FieldRole : std::uint8_t {
  kNone,
  kFullName,  // Tells a test from all others, without the names of what holds it.
  kName,
  kId,
  kFile,
  kClass,
  kDuration,
  kPhaseDuration,  // "setup.duration": these add up.
  kNanoseconds,    // And these add to them.
  kUnit,
  kStart,
  kEnd,
  kStatus,
  kFlag,     // "skipped": true. The outline puts the status that it means in place of its text.
  kRun,      // Tells a rerun from the run before.
  kPhase,    // Tells apart the pieces of one run of a job: its setup and its teardown.
  kVariant,  // Or its browsers.
  kCopy,     // Tells apart jobs that were made from one template.
  kMachine,
  kStatistic,  // The record sums up others.
  kGroup,      // What --group-by names; no key has this role by itself.
};

struct FieldMeaning {
  FieldRole role = FieldRole::kNone;
  int rank = 0;  // Of two fields with one role, the lower is the better.
};

/// `path` is dotted, and starts at the record.
FieldMeaning meaning_of_field(std::string_view path);

/// "steps", "hooks": what it holds are parts of one job, and not jobs.
bool key_holds_parts(std::string_view key);
/// "tests", "jobs".
bool key_holds_jobs(std::string_view key);
/// "suites", "stages": what it holds are not jobs, if they have any within them.
bool key_holds_groups(std::string_view key);
/// "builds": each has the same jobs again.
bool key_holds_runs(std::string_view key);
/// "data", "results": a wrapper that says nothing.
bool key_only_wraps(std::string_view key);
/// Whether a key on the dotted path is such as "config" or "summary", which stand beside the records.
bool leads_aside(std::string_view path);

}  // namespace loadstone
