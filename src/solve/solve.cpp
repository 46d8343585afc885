#include <fmt/format.h>
#include <loadstone/error.h>
#include <loadstone/paper.h>
#include <loadstone/solve.h>

#include <algorithm>
#include <cmath>

#include "exact/quick_bounds.h"
#include "lp/load_lp.h"
#include "model/groups.h"
#include "paper/classical.h"
#include "paper/guided.h"
#include "paper/lst.h"
#include "solve/auto.h"
#include "solve/capped.h"
#include "solve/deadline.h"
#include "solve/grouped.h"
#include "solve/run.h"

namespace loadstone {
namespace {

Guidance guidance_of(const Run& run) {
  const bool edits = run.options.algorithm == Algorithm::kGuidedEdit;
  return {run.prediction, run.options.epsilon, run.options.budget,
          edits ? NeighbourhoodKind::kEdit : NeighbourhoodKind::kAugment};
}

/// The paper's methods answer unpolished. A greedy schedule, made first, or a complete prediction stands in only if
/// a limit stops one.
bool with_fallback(const Run& run, const std::function<bool()>& method) {
  Assignment greedy(run.problem.num_jobs(), kNoMachine);
  run.stage("greedy", [&] { complete_greedily(run.problem, greedy); });
  run.best.raise_bound(counting_bound(run.problem), "counting");
  bool finished = false;
  run.stage(to_string(run.options.algorithm), [&] { finished = !run.limits.exhausted() && method(); });
  if (!finished || run.best.makespan() == kCannotRun) run.best.offer(greedy, "greedy");
  const bool is_complete = std::ranges::find(run.prediction, kNoMachine) == run.prediction.end();
  if (!finished && is_complete) run.best.offer(run.prediction, "prediction");
  return finished;
}

Outcome run_algorithm(const Run& run) {
  const Algorithm algorithm = run.options.algorithm;
  if (algorithm == Algorithm::kAuto) return run.options.max_moves ? run_capped(run) : run_auto(run);
  const bool finished = with_fallback(run, [&] {
    if (algorithm == Algorithm::kLst) return run_lst(run.problem, run.best, run.limits);
    if (algorithm == Algorithm::kGuided || algorithm == Algorithm::kGuidedEdit) {
      return search_near_prediction(run.problem, guidance_of(run), run.best, run.threads, run.limits);
    }
    const auto scheme =
        algorithm == Algorithm::kMordechai ? ClassicalScheme::kMordechai : ClassicalScheme::kLenstraShmoysTardos;
    return run_classical_scheme(run.problem, scheme, run.options.epsilon, run.best, run.limits);
  });
  return {.finished = finished, .guarantee_holds = finished && algorithm != Algorithm::kLst};
}

}  // namespace

Result solve(const Instance& instance, const Options& options) {
  validate_options(instance, options);
  return solve_by_deadline(instance, options, [](const Instance& sized, const Options& on_sized) {
    return solve_by_groups(sized, on_sized, [](const Instance& merged, const Options& on_merged) {
      return run_method(merged, on_merged, run_algorithm);
    });
  });
}

Result guided_completion(const Instance& instance, double target, const Options& options) {
  if (!(target > 0 && std::isfinite(target)))
    throw InputError(fmt::format("the target is {}, but it must be above 0", target));
  if (instance.num_groups() > 0 || options.deadline)
    throw InputError("guided completion is the paper's, and knows no groups or deadline");
  Options inner = options;
  if (inner.algorithm != Algorithm::kGuidedEdit) inner.algorithm = Algorithm::kGuided;
  return run_method(instance, inner, [&](const Run& run) {
    return Outcome{.finished = with_fallback(run, [&] {
                     return complete_prediction(run.problem, guidance_of(run), inner.epsilon * target, run.best,
                                                run.threads, run.limits);
                   })};
  });
}

Bound bound(const Instance& instance) {
  const Reduction reduction(merge_groups(instance));
  const Problem& problem = reduction.problem();
  const Residual relaxation{.fixed_load = problem.base_load};
  Limits limits;
  const Clock::time_point start = Clock::now();
  LoadLp lp(problem.times, problem.fleet);
  lp.solve(relaxation, limits);
  Bound result{.lp = certified_bound(problem.times, problem.fleet, relaxation, lp.weights(), limits),
               .lp_seconds = seconds_since(start)};

  Incumbent best(problem, start);
  best.raise_bound(result.lp, "lp");
  best.raise_bound(counting_bound(problem), "counting");
  if (lp.longest_pair() > best.bound()) run_lst(problem, best, limits);
  result.lower_bound = best.bound();
  return result;
}

}  // namespace loadstone
