#pragma once

// The one place that says whether a schedule is valid, and what its loads are. The checker keeps its own, on purpose.

#include <loadstone/instance.h>

#include <span>
#include <vector>

#include "model/fleet.h"
#include "model/grid.h"
#include "model/time_table.h"

namespace loadstone {

/// What a schedule is judged against: a view of an instance, or of a reduced problem, which must outlive it.
struct Workload {
  const TimeTable& times;
  const Fleet& fleet;
  std::span<const double> base_load;  // By machine.
  const Grid& grid;
};

Workload workload_of(const Instance& instance);

struct Evaluation {
  /// Of the jobs that are placed. On a grid they are exact.
  std::vector<double> loads;
  /// The first job that has no machine, or one that cannot run it; else -1.
  int misplaced = -1;

  [[nodiscard]] bool is_valid() const { return misplaced < 0; }
  /// kCannotRun unless the schedule is valid, so that it never passes for a good one.
  [[nodiscard]] double makespan() const;
};

/// `schedule` has an entry for each job: a machine, or kNoMachine.
Evaluation evaluate(const Workload& workload, std::span<const int> schedule);

inline Evaluation evaluate(const Instance& instance, std::span<const int> schedule) {
  return evaluate(workload_of(instance), schedule);
}

}  // namespace loadstone
