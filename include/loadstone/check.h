#pragma once

#include <loadstone/instance.h>
#include <loadstone/read.h>

#include <string>
#include <vector>

namespace loadstone {

struct Verdict {
  /// One sentence for each job that is missing, repeated, unknown or misplaced. Empty for a valid schedule.
  std::vector<std::string> faults{};
  /// From the entries without a fault.
  double makespan = 0;
  std::vector<double> loads{};
  std::vector<int> jobs{};
};

/// Recomputes a schedule's loads from the times, with none of the solver's code.
Verdict check(const Instance& instance, const Entries& schedule);

}  // namespace loadstone
