#pragma once

#include <loadstone/instance.h>

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "model/fleet.h"
#include "model/grid.h"
#include "model/rule_data.h"
#include "model/time_table.h"

namespace loadstone {

/// What one validating pass learns about a table; shared by every instance made from it.
struct TableFacts {
  Names names;
  std::vector<double> shortest;      // By job.
  std::vector<std::size_t> missing;  // By type: the jobs that it cannot run.
  Grid grid;
};

/// Jobs that must share a machine.
struct Groups {
  std::vector<std::string> names;
  std::vector<int> of_job;
};

struct Estimates {
  std::vector<std::pair<int, int>> pairs;  // Job and type, ascending.
  std::optional<EstimateFit> fit;
};

struct InstanceData {
  TimeTable times;
  std::shared_ptr<const TableFacts> facts;
  Fleet fleet;
  std::vector<double> busy;
  Grid grid;                               // The table's, refined by the busy times.
  std::shared_ptr<const Groups> groups{};  // Each is null if there are none.
  std::shared_ptr<const Estimates> estimates{};
  std::shared_ptr<const RuleData> rules{};
  bool is_listed = false;       // The jobs are those of a job list, and so are named as a runner takes them.
  double seconds_per_unit = 0;  // Of the times, if their source says. It never changes a number.
};

const InstanceData& data_of(const Instance& instance);
Instance instance_of(InstanceData data);

/// Marks times as predicted. The pairs may be in any order.
Instance with_estimates(const Instance& instance, Estimates estimates);

std::vector<int> copies_of(const Instance& instance);

/// As Instance::with_copies(), but each copy keeps its busy time, and a further one has that of its type's last.
Instance with_copies_as_busy(const Instance& instance, const std::vector<int>& copies);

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

/// Whether the job's entry, if it has one, allows this machine.
inline bool agrees(const Instance& instance, const PartialAssignment& partial, int job, int machine) {
  const int named = machine_for(partial, job);
  return named == kNoMachine || named == machine ||
         (suits_any_copy(partial, job) && instance.type_of(named) == instance.type_of(machine));
}

}  // namespace loadstone
