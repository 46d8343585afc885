#include "io/table/records/audit_records.h"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "io/formats/logs/pytest_record.h"
#include "io/text/text.h"
#include "model/name_index.h"
#include "model/size_limits.h"

namespace loadstone {
namespace {

class RecordAuditor {
 public:
  void add(PytestRecord record, const std::string& path) {
    const std::string file = printable(path, kMaxNameBytes);
    if (const auto [known, is_new] = file_of_shard_.try_emplace(record.shard, file); !is_new)
      fault(fmt::format("doubled: shard {}, in {} and {}", record.shard, known->second, file));
    if (record.collection_errors > 0)
      fault(fmt::format("incomplete: {} has {} in collecting tests", file, counted(record.collection_errors, "error")));
    for (const RecordedTest& test : record.tests) {
      const int at = names_.find_or_add(test.name);
      if (at == std::ssize(tests_)) tests_.push_back({.due_in = files_.size()});
      if (test.outcome != TestOutcome::kNotRun) tests_[at].ran_in.push_back(files_.size());
    }
    files_.push_back(file);
    found_.jobs += record.owned;
    if (files_.size() > 1) return compare_with_first(record);
    first_ = std::move(record);
  }

  void fault(std::string sentence) { found_.faults.push_back(std::move(sentence)); }

  Audit conclude() {
    if (files_.empty()) return std::move(found_);
    found_.jobs += first_.selected;
    if (found_.jobs == 0) fault("no test was selected, so nothing shows that any test ran");
    const bool has_all_shards = look_for_shards();
    for (int at = 0; at < names_.size(); ++at) judge_test(at);
    if (std::cmp_less(names_.size(), found_.jobs) || (has_all_shards && tests_.size() != found_.jobs)) {
      fault(
          fmt::format("incomplete: {} selected, but the records name {}", counted(found_.jobs, "test"), names_.size()));
    }
    return std::move(found_);
  }

 private:
  struct Attendance {
    std::size_t due_in = 0;
    std::vector<std::size_t> ran_in{};
  };

  /// Only the first difference is told, since it explains those after it.
  void compare_with_first(const PytestRecord& record) {
    const std::array<std::pair<bool, std::string>, 5> checks{
        {{record.release == first_.release,
          fmt::format("releases, {} and {}", quote(first_.release), quote(record.release))},
         {record.shards == first_.shards, fmt::format("numbers of shards, {} and {}", first_.shards, record.shards)},
         {record.selection == first_.selection && record.selected == first_.selected,
          fmt::format("tests, {} and {} of them; the code, the options and the tests' ids must be the same",
                      first_.selected, record.selected)},
         {record.history == first_.history, "histories; or one is from another run"},
         {record.plan == first_.plan, "plans; the tests' fixtures and groups must be the same"}}};
    const auto* failed = std::ranges::find(checks, false, &std::pair<bool, std::string>::first);
    if (failed != checks.end())
      fault(fmt::format("different: {} and {} saw different {}", files_.front(), files_.back(), failed->second));
  }

  bool look_for_shards() {
    const std::size_t faults = found_.faults.size();
    const std::size_t shards = first_.shards;
    std::size_t next = 1;
    const auto note_gap_before = [&](std::size_t shard) {
      if (shard == next + 1) fault(fmt::format("missing: shard {} of {}", next, shards));
      if (shard > next + 1) fault(fmt::format("missing: shards {} to {} of {}", next, shard - 1, shards));
      next = shard + 1;
    };
    for (const auto& [shard, file] : file_of_shard_) note_gap_before(std::min(shard, shards + 1));
    note_gap_before(shards + 1);
    return found_.faults.size() == faults;
  }

  void judge_test(int at) {
    const Attendance& test = tests_[at];
    if (test.ran_in.size() == 1) return;
    (test.ran_in.empty() ? found_.missing : found_.doubled).emplace_back(names_.name(at));
    const std::string name = printable(names_.name(at), kMaxNameBytes);
    fault(test.ran_in.empty()
              ? fmt::format("missing: {}, which was due in {}", name, files_[test.due_in])
              : fmt::format("doubled: {}, in {} and {}", name, files_[test.ran_in[0]], files_[test.ran_in[1]]));
  }

  Audit found_;
  PytestRecord first_;
  std::vector<std::string> files_;
  std::map<std::size_t, std::string> file_of_shard_;
  NameIndex names_;
  std::vector<Attendance> tests_;
};

}  // namespace

Audit audit_records(std::span<const InputPath> files, const ReadOptions& options) {
  RecordAuditor auditor;
  if (files.empty()) auditor.fault("there is no record, so nothing shows that any test ran");
  for (const InputPath& file : files) {
    if (options.stop_token.stop_requested()) throw ReadStopped();
    const Source source{source_name(file.path)};
    try {
      auditor.add(parse_pytest_record(read_bytes(file.path), source), source.name);
    } catch (const InputError& error) {
      auditor.fault(fmt::format("unreadable: {}", error.what()));
    }
  }
  Audit found = auditor.conclude();
  found.reports = files.size();
  return found;
}

}  // namespace loadstone
