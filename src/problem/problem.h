#pragma once

#include <loadstone/instance.h>

#include <algorithm>
#include <span>
#include <vector>

#include "model/evaluate.h"
#include "problem/tolerances.h"

namespace loadstone {

/// What the algorithms see: only the jobs that are still to be placed, on machines that start with a base load.
struct Problem {
  TimeTable times;
  Fleet fleet;
  std::vector<double> base_load;  // By machine: busy time and pinned jobs.
  std::vector<double> shortest;   // By job: its least time.
  Grid grid;

  [[nodiscard]] int num_jobs() const { return times.num_jobs(); }
  [[nodiscard]] int num_types() const { return fleet.num_types(); }
  [[nodiscard]] int num_machines() const { return fleet.num_machines(); }
  [[nodiscard]] double time(int job, int machine) const { return times.time(job, fleet.type_of(machine)); }

  [[nodiscard]] Workload workload() const { return {times, fleet, base_load, grid}; }
  /// Loads under an assignment, which may leave jobs out.
  [[nodiscard]] std::vector<double> loads(std::span<const int> assignment) const {
    return evaluate(workload(), assignment).loads;
  }
  [[nodiscard]] double makespan(std::span<const int> assignment) const { return std::ranges::max(loads(assignment)); }
};

/// Places the jobs that `assignment` leaves out: longest first, each on the machine that finishes it earliest.
void complete_greedily(const Problem& problem, Assignment& assignment);

}  // namespace loadstone
