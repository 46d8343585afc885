#include "model/evaluate.h"

#include <algorithm>

#include "base/checks.h"
#include "model/instance_data.h"

namespace loadstone {

Workload workload_of(const Instance& instance) {
  const InstanceData& data = data_of(instance);
  return {data.times, data.fleet, data.busy, data.grid};
}

double Evaluation::makespan() const { return is_valid() ? std::ranges::max(loads) : kCannotRun; }

Evaluation evaluate(const Workload& workload, std::span<const int> schedule) {
  const Grid& grid = workload.grid;
  if (checks_are_on()) {
    const auto is_known = [&](int machine) { return machine >= kNoMachine && machine < workload.fleet.num_machines(); };
    ensure(std::ssize(schedule) == workload.times.num_jobs() && std::ranges::all_of(schedule, is_known),
           "a schedule has an entry for every job, and names only machines that exist");
  }
  Evaluation result{{workload.base_load.begin(), workload.base_load.end()}};
  for (double& load : result.loads) load = grid.scaled(load);
  for (int job = 0; job < workload.times.num_jobs(); ++job) {
    const int machine = schedule[job];
    const double time = machine == kNoMachine ? kCannotRun : workload.times.time(job, workload.fleet.type_of(machine));
    if (time < kCannotRun) {
      result.loads[machine] += grid.scaled(time);
    } else if (result.misplaced < 0) {
      result.misplaced = job;
    }
  }
  for (double& load : result.loads) load = grid.unscaled(load);
  return result;
}

}  // namespace loadstone
