#pragma once

// The JSON that the pytest plugin writes for one shard of one run. Times are in seconds. Beside these fields it
// has "format", and when the run "started" and "finished", in seconds since 1970. The plugin alone reads the rest:
// a hash of the "options" that selected tests; the "owners" of the files that one shard alone imports; the "files" of
// this shard's tests, each with a "fingerprint" and its number of "tests"; a test's "ties", which bind it to
// others; and "is_repeat", if this shard had run this plan before.

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/text/source.h"

namespace loadstone {

enum class TestOutcome : std::uint8_t { kNotRun, kSkipped, kFailed, kPassed };

struct RecordedTest {
  std::string name{};
  std::size_t line = 0;
  TestOutcome outcome = TestOutcome::kNotRun;
  double time = 0;                   // Its own, without its setups'.
  std::optional<double> earlier{};   // Of a test that failed or was not run: its time in that run's history.
  std::vector<std::size_t> needs{};  // Places among the record's setups.
};

struct RecordedSetup {
  std::string name{};
  double time = 0;  // To make it and to tear it down.
};

struct PytestRecord {
  std::size_t shard = 1;
  std::size_t shards = 1;
  std::size_t selected = 0;  // The tests of the files that every shard imported.
  std::size_t owned = 0;     // Those of the files that this shard alone did.
  std::size_t collection_errors = 0;
  // The shards of one run agree on these: hashes of the selected tests' and the owned files' names, and of the history,
  // and each selected test's shard, in order of name.
  std::string release{};
  std::string selection{};
  std::string history{};
  std::string plan{};
  std::vector<RecordedSetup> setups{};
  std::vector<RecordedTest> tests{};
};

/// Throws InputError for a record that is damaged, or of a later format.
PytestRecord parse_pytest_record(std::string text, const Source& source);

/// If the file starts as a record does, whatever follows: when its run finished, in seconds since 1970, or else 0.
std::optional<double> record_finish_time(const std::filesystem::path& path);

inline bool is_record(const std::filesystem::path& path) { return record_finish_time(path).has_value(); }

}  // namespace loadstone
