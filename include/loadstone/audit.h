#pragma once

// The last step of a sharded run: did every test run, and only once?
//
//     const Audit found = audit({"reports"}, {.job_list = "tests.txt"});
//     for (const std::string& fault : found.faults) std::cerr << fault << '\n';

#include <loadstone/read.h>

#include <cstddef>
#include <string>
#include <vector>

namespace loadstone {

struct Audit {
  /// A sentence for each fault. The audit passes if there is none.
  std::vector<std::string> faults{};
  /// Jobs that are in no report, and jobs with a test that is in several. Both are in the list's order.
  std::vector<std::string> missing{};
  std::vector<std::string> doubled{};
  std::size_t jobs = 0;
  std::size_t reports = 0;
};

/// Looks for each job of the options' list in the reports, which are files or folders of them. Names must match
/// strictly. A skipped test is present, and a rerun within one report counts once. An empty list is a fault, and so
/// is a report that cannot be read. Throws InputError if the list is not given, or cannot be read.
///
/// The pytest plugin's records need no list. They must be those of all shards of one run, which saw the same tests,
/// history and release, and ran each test once. The tests of a shard with no record are counted, but not named.
Audit audit(const std::vector<std::string>& reports, const ReadOptions& options);

}  // namespace loadstone
