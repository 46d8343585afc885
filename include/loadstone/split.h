#pragma once

// Shards for CI, where each runner works out its own part alone:
//
//     ReadOptions reading{.fleet = {.count = 4}, .job_list = "tests.txt"};
//     for (const std::string& test : split_shard(read_instance("reports", reading), 2, 4)) run(test);
//
// The answer depends on the jobs' names and times and on the fleet. It does not depend on their order, the clock, the
// cores, the processor or the system. The search does a small, fixed amount of work, and proves no bound.

#include <loadstone/instance.h>

#include <string>
#include <vector>

namespace loadstone {

struct SplitOptions {
  /// A shard's names are in the order of the instance's jobs, and so of the job list, and are not sorted.
  bool keep_order = false;
};

/// For each machine, the names of its jobs, or of its groups, in order of name. With a job list, a group's name is
/// given only if it selects the group's jobs and no other listed one, as "a.py" selects "a.py::test_b".
std::vector<std::vector<std::string>> split(const Instance& instance);
std::vector<std::vector<std::string>> split(const Instance& instance, const SplitOptions& options);

/// Shard `shard` of `shards`, from 1. Throws InputError unless there are that many machines. Those of several types
/// are counted in order of the types' names.
std::vector<std::string> split_shard(const Instance& instance, int shard, int shards);
std::vector<std::string> split_shard(const Instance& instance, int shard, int shards, const SplitOptions& options);

}  // namespace loadstone
