// From names to indexes: predictions, pins and reference schedules.
#include <loadstone/read.h>

#include <functional>

#include "io/text/name_lookup.h"
#include "io/text/source.h"
#include "io/text/text.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

/// Told of an entry that cannot hold. The reason is made on demand, since its suggestion takes a search.
using Rejection = std::function<void(const Entry&, const std::function<std::string()>& reason)>;

PartialAssignment resolve(const Instance& instance, const Entries& entries, const Rejection& reject) {
  const Source source{entries.source};
  NameLookup jobs(instance.num_jobs(), [&](int job) { return instance.job_name(job); });
  MachineLookup machines(instance);
  PartialAssignment partial{Assignment(instance.num_jobs(), kNoMachine), std::vector<bool>(instance.num_jobs())};
  std::vector<const Entry*> entry_of(instance.num_jobs());
  for (const Entry& entry : entries.rows) {
    const MachineLookup::Match match = machines.find(entry.machine);
    if (match.machine == kNoMachine && means_cannot_run(entry.machine)) continue;
    const int job = jobs.find(entry.job);
    if (job == NameLookup::kAbsent) {
      reject(entry, [&] { return fmt::format("there is no job {}{}", quote(entry.job), jobs.hint(entry.job)); });
      continue;
    }
    if (const Entry* first = std::exchange(entry_of[job], &entry)) {
      if (first->machine == entry.machine) continue;
      source.fail(entry.line, fmt::format("job {} is put on {} here, but on {} on line {}; keep one", quote(entry.job),
                                          quote(entry.machine), quote(first->machine), first->line));
    }
    if (match.machine == kNoMachine) {
      reject(entry, [&] {
        return fmt::format("job {}: there is no machine {}{}", quote(entry.job), quote(entry.machine),
                           machines.hint(entry.machine));
      });
    } else if (instance.time(job, match.machine) == kCannotRun) {
      reject(entry,
             [&] { return fmt::format("job {} cannot run on machine {}", quote(entry.job), quote(entry.machine)); });
    } else {
      partial.machine[job] = match.machine;
      partial.any_copy[job] = match.any_copy;
    }
  }
  return partial;
}

}  // namespace

PartialAssignment to_prediction(const Instance& instance, const Entries& entries, const WarningHandler& on_warning) {
  std::size_t ignored = 0;
  std::string first;
  PartialAssignment prediction = resolve(instance, entries, [&](const Entry& entry, const auto& reason) {
    if (ignored++ == 0) first = (entry.line > 0 ? fmt::format("line {}: ", entry.line) : "") + reason();
  });
  prediction.ignored = ignored;
  if (ignored > 0) {
    Source{entries.source, on_warning}.warn(
        0, fmt::format("{} of {} entries ignored, for an unknown job or machine or a pair that cannot run (first: {})",
                       ignored, entries.rows.size(), first));
  }
  return prediction;
}

PartialAssignment to_pins(const Instance& instance, const Entries& entries) {
  return resolve(instance, entries,
                 [&](const Entry& entry, const auto& reason) { Source{entries.source}.fail(entry.line, reason()); });
}

Assignment to_schedule(const Instance& instance, const Entries& entries) {
  PartialAssignment schedule = to_pins(instance, entries);
  for (int job = 0; job < instance.num_jobs(); ++job) {
    if (schedule.machine[job] == kNoMachine || schedule.any_copy[job]) {
      Source{entries.source}.fail(
          0, fmt::format("job {} needs one machine, by its own name", quote(instance.job_name(job))));
    }
  }
  return std::move(schedule.machine);
}

}  // namespace loadstone
