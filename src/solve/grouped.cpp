#include "solve/grouped.h"

#include <fmt/format.h>
#include <loadstone/error.h>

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
  if (inner.max_moves && inner.prediction && options.prediction) {
    const std::vector<int> split = groups_split_by(instance, merged, *options.prediction);
    if (split.size() > *inner.max_moves) {
      throw InputError(
          fmt::format("the prediction splits {} of the groups, the first '{}', but at most {} may move; raise "
                      "--max-moves or mend the prediction",
                      split.size(), merged.job_name(split.front()), *inner.max_moves));
    }
    *inner.max_moves -= split.size();
    for (const int group : split) inner.prediction->machine[group] = kNoMachine;
  }
  Result result = phases.run(solver, merged, inner, options.proof ? 1 - kProofShare : 1);
  result.max_moves = options.max_moves;
  Assignment schedule(instance.num_jobs());
  for (int job = 0; job < instance.num_jobs(); ++job) schedule[job] = result.assignment[groups->of_job[job]];

  if (options.proof) {
    // A certificate prices jobs, and knows no groups.
    Options apart = behind_the_scenes(options);
    apart.proof = true;
    apart.prediction = {schedule};
    apart.max_moves.reset();
    apart.deadline.reset();
    if (options.algorithm != Algorithm::kAuto && !options.work_limit) apart.work_limit = kLeastProofWork;
    result.proof = phases.run(solve, instance.with_groups({}), apart, 1).proof;
    result.lower_bound = std::max(result.lower_bound, result.proof ? result.proof->bound : 0);
  }
  adopt_schedule(instance, options, std::move(schedule), result);
  return phases.finish(std::move(result));
}

}  // namespace loadstone
