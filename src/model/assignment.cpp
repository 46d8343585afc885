#include <fmt/format.h>
#include <loadstone/error.h>

#include <utility>

#include "model/instance_data.h"

namespace loadstone {

std::vector<double> loads_of(const Instance& instance, const Assignment& assignment) {
  const InstanceData& data = data_of(instance);
  std::vector<double> loads = data.busy;
  for (double& load : loads) load = data.grid.scaled(load);
  for (int job = 0; job < instance.num_jobs(); ++job) {
    loads[assignment[job]] += data.grid.scaled(data.times.time(job, data.fleet.type_of(assignment[job])));
  }
  for (double& load : loads) load = data.grid.unscaled(load);
  return loads;
}

void require_fits(const Instance& instance, const PartialAssignment& partial, const char* what) {
  for (const std::size_t size : {partial.machine.size(), partial.any_copy.size()}) {
    if (size != 0 && std::cmp_not_equal(size, instance.num_jobs())) {
      throw InputError(fmt::format("{} has {} entries, but there are {} jobs", what, size, instance.num_jobs()));
    }
  }
  for (int job = 0; job < instance.num_jobs(); ++job) {
    const int machine = machine_for(partial, job);
    if (machine < kNoMachine || machine >= instance.num_machines()) {
      throw InputError(fmt::format("{} puts job '{}' on machine {}, but machines run from 0 to {}", what,
                                   instance.job_name(job), machine, instance.num_machines() - 1));
    }
  }
}

void require_schedule(const Instance& instance, const Assignment& assignment, const char* what) {
  const PartialAssignment partial{.machine = assignment};
  require_fits(instance, partial, what);
  for (int job = 0; job < instance.num_jobs(); ++job) {
    const int machine = machine_for(partial, job);
    if (machine == kNoMachine) throw InputError(fmt::format("{} leaves out job '{}'", what, instance.job_name(job)));
    if (instance.time(job, machine) == kCannotRun) {
      throw InputError(fmt::format("{} puts job '{}' on machine '{}', which cannot run it", what,
                                   instance.job_name(job), instance.machine_name(machine)));
    }
  }
}

}  // namespace loadstone
