#pragma once

// What a schedule must keep to besides the times. docs/rules.md has a worked example.
//
//     Rules rules{.resources = {{.name = "mem", .demand = {14, 14, 6}, .capacity = {40, 16}}},
//                 .apart = {{"replica_of", {"rank", "rank", ""}}}};
//     Result result = solve(instance.with_rules(rules));
//
// A list "by type" has an entry for each machine type, or one for all, or none. A limit holds for each copy of its
// type.

#include <limits>
#include <string>
#include <vector>

namespace loadstone {

inline constexpr double kNoLimit = std::numeric_limits<double>::infinity();

/// Something that jobs take up, such as memory. Amounts are added exactly, as the shortest decimals that read back as
/// these doubles, so 0.1 and 0.2 fit in 0.3.
struct Resource {
  std::string name{};
  /// By job.
  std::vector<double> demand{};
  /// By type: the most that the demands on a machine may add up to.
  std::vector<double> capacity{};
  /// By type: the most that one job may demand, for jobs that run in turn and free what they took.
  std::vector<double> must_fit{};
  /// The amounts were given with size units, such as 40G, and are bytes. It only changes how they are shown.
  bool is_bytes = false;
};

/// Jobs with the same label go on different machines.
struct Apart {
  std::string name{};
  /// By job. An empty label is free.
  std::vector<std::string> labels{};
};

/// A setup is paid once by each machine that runs any job that needs it, and is part of that machine's load.
struct Setup {
  std::string name{};
  /// By type. kCannotRun means that the type cannot do it.
  std::vector<double> time{};
  /// The jobs that need it.
  std::vector<int> jobs{};
};

struct Rules {
  /// By type: whole numbers, or kNoLimit. Each job of a group counts.
  std::vector<double> max_jobs{};
  std::vector<Resource> resources{};
  std::vector<Apart> apart{};
  std::vector<Setup> setups{};
};

}  // namespace loadstone
