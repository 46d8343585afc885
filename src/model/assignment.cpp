#include <fmt/format.h>
#include <loadstone/error.h>

#include <utility>

#include "model/evaluate.h"
#include "model/instance_data.h"

namespace loadstone {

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
  require_fits(instance, {assignment}, what);
  const int job = assignment.empty() && instance.num_jobs() > 0 ? 0 : evaluate(instance, assignment).misplaced;
  if (job < 0) return;
  if (assignment.empty() || assignment[job] == kNoMachine)
    throw InputError(fmt::format("{} leaves out job '{}'", what, instance.job_name(job)));
  throw InputError(fmt::format("{} puts job '{}' on machine '{}', which cannot run it", what, instance.job_name(job),
                               instance.machine_name(assignment[job])));
}

}  // namespace loadstone
