#include "solve/paper_methods.h"

#include <algorithm>

#include "exact/quick_bounds.h"
#include "paper/classical.h"
#include "paper/guided.h"
#include "paper/lst.h"

namespace loadstone {
namespace {

Guidance guidance_of(const Run& run) {
  const bool edits = run.options.algorithm == Algorithm::kGuidedEdit;
  return {run.prediction, run.options.epsilon, run.options.budget,
          edits ? NeighbourhoodKind::kEdit : NeighbourhoodKind::kAugment};
}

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

}  // namespace

Ending run_paper_algorithm(const Run& run) {
  const Algorithm algorithm = run.options.algorithm;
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

Ending run_guided_completion(const Run& run, double target) {
  return {.finished = with_fallback(run, [&] {
            return complete_prediction(run.problem, guidance_of(run), run.options.epsilon * target, run.best,
                                       run.threads, run.limits);
          })};
}

}  // namespace loadstone
