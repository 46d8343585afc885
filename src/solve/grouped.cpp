#include "solve/grouped.h"

#include <algorithm>

#include "model/groups.h"
#include "model/instance_data.h"
#include "solve/run.h"

namespace loadstone {

Result solve_by_groups(const Instance& instance, const Options& options, const Solver& solver) {
  const auto& groups = data_of(instance).groups;
  if (!groups) return solver(instance, options);
  Phases phases(options);
  const Instance merged = merge_groups(instance);
  Options inner = options;
  inner.proof = false;
  inner.pins = pins_of_groups(instance, options.pins);
  if (options.prediction) inner.prediction = prediction_of_groups(instance, merged, *options.prediction);
  Result result = phases.run(solver, merged, inner, options.proof ? 1 - kProofShare : 1);
  Assignment schedule(instance.num_jobs());
  for (int job = 0; job < instance.num_jobs(); ++job) schedule[job] = result.assignment[groups->of_job[job]];

  if (options.proof) {
    // A certificate prices jobs, and knows no groups.
    Options apart = behind_the_scenes(options);
    apart.proof = true;
    apart.prediction = {schedule};
    apart.max_moves.reset();
    apart.deadline.reset();
    result.proof = phases.run(solve, instance.with_groups({}), apart, 1).proof;
    result.lower_bound = std::max(result.lower_bound, result.proof ? result.proof->bound : 0);
  }
  adopt_schedule(instance, options, std::move(schedule), result);
  return phases.finish(std::move(result));
}

}  // namespace loadstone
