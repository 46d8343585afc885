#include "io/table/records/recall.h"

#include "io/formats/logs/pytest_record.h"
#include "io/table/input_paths.h"
#include "model/name_index.h"

namespace loadstone {
namespace {

void recall_times(const Instance& instance, const NameIndex& tests, Recollection& found) {
  for (int job = 0; job < instance.num_jobs(); ++job) {
    const int test = tests.find(instance.job_name(job));
    // Of several kinds of machine, the first that can run it.
    for (int machine = 0; machine < instance.num_machines() && test != NameIndex::kAbsent; ++machine) {
      if (instance.time(job, machine) == kCannotRun) continue;
      found.times[test] = instance.time(job, machine);
      found.is_timed[test] = !instance.is_estimated(job, machine);
      break;
    }
  }
}

void recall_setups(const PytestRecord& record, const NameIndex& tests, Recollection& found) {
  for (const RecordedSetup& setup : record.setups) found.setups[setup.name] = setup.time;
  for (const RecordedTest& recorded : record.tests) {
    const int test = tests.find(recorded.name);
    if (test == NameIndex::kAbsent) continue;
    found.is_skipped[test] = recorded.outcome == TestOutcome::kSkipped;
    found.needs[test].clear();
    for (const std::size_t need : recorded.needs) found.needs[test].push_back(record.setups[need].name);
  }
}

}  // namespace

Recollection recall_tests(const std::filesystem::path& history, const std::vector<std::string>& tests,
                          const WarningHandler& on_warning) {
  NameIndex names(tests.size());
  for (const std::string& test : tests) names.find_or_add(test);
  Recollection found{std::vector<double>(tests.size()), std::vector<bool>(tests.size()),
                     std::vector<std::vector<std::string>>(tests.size()), std::vector<bool>(tests.size())};
  ReadOptions options;
  options.listed_jobs = tests;
  options.group_by = "file";
  options.on_warning = on_warning;
  recall_times(read_instance(history, options), names, found);
  for (const InputPath& file : expand_folders({{history}}, {})) {
    if (!is_record(file.path)) continue;
    try {
      recall_setups(parse_pytest_record(read_bytes(file.path), {}), names, found);
    } catch (const InputError&) {
      continue;  // The reading of the times has warned of it.
    }
  }
  return found;
}

}  // namespace loadstone
