#pragma once

#include <loadstone/instance.h>

#include <memory>
#include <vector>

#include "model/fleet.h"
#include "model/grid.h"
#include "model/time_table.h"

namespace loadstone {

/// What one validating pass learns about a table; shared by every instance made from it.
struct TableFacts {
  Names names;
  std::vector<double> shortest;      // By job.
  std::vector<std::size_t> missing;  // By type: the jobs that it cannot run.
  Grid grid;
};

struct InstanceData {
  TimeTable times;
  std::shared_ptr<const TableFacts> facts;
  Fleet fleet;
  std::vector<double> busy;
  Grid grid;  // The table's, refined by the busy times.
};

const InstanceData& data_of(const Instance& instance);

/// When each machine finishes. Every job must be on a machine that can run it.
std::vector<double> loads_of(const Instance& instance, const Assignment& assignment);

/// Throws InputError unless every job is on a machine that can run it. `what` names the schedule in the message.
void require_schedule(const Instance& instance, const Assignment& assignment, const char* what);

/// Throws InputError unless there is an entry for each job, or none, and no machine index is out of range.
void require_fits(const Instance& instance, const PartialAssignment& partial, const char* what);

/// The machine named for a job, or kNoMachine.
inline int machine_for(const PartialAssignment& partial, int job) {
  return partial.machine.empty() ? kNoMachine : partial.machine[job];
}

inline bool suits_any_copy(const PartialAssignment& partial, int job) {
  return !partial.any_copy.empty() && partial.any_copy[job];
}

}  // namespace loadstone
