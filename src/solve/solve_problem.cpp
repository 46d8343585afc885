#include "solve/solve_problem.h"

#include <algorithm>

#include "solve/auto.h"
#include "solve/capped.h"
#include "solve/certify.h"
#include "solve/paper_methods.h"
#include "solve/rules/under_rules.h"

namespace loadstone {
namespace {

Ending run_algorithm(const Run& run) {
  if (run.options.algorithm != Algorithm::kAuto) return run_paper_algorithm(run);
  return run.options.max_moves ? run_capped(run) : run_auto(run);
}

}  // namespace

void Solution::adopt(const Solution& other) {
  if (!grid.meets(makespan, other.makespan)) ending.guarantee_holds = false;
  schedule = other.schedule;
  makespan = other.makespan;
}

Solution solve_problem(const Instance& instance, const Request& request, Context& context) {
  if (instance.has_rules()) return solve_under_rules(instance, request, context);
  const Options& options = request.options;
  EarlyEnd end(request);
  Limits whole = context.limits.share(request.share).stopped_by(end.token());
  Limits limits = options.proof ? whole.share(1 - kProofShare) : whole;

  const PartialAssignment no_prediction;
  const PartialAssignment& prediction = options.prediction ? *options.prediction : no_prediction;
  const Reduction reduction(instance, options.pins,
                            options.max_moves ? Reduction::Moves::kCounted : Reduction::Moves::kFree);
  const Assignment reduced_prediction = reduction.reduce(prediction);
  double reported = kCannotRun;
  Incumbent best(reduction.problem().workload(), context.start, [&](const Progress& progress) {
    if (options.on_progress) options.on_progress(progress);
    if (request.on_schedule && std::exchange(reported, progress.makespan) != progress.makespan)
      request.on_schedule(reduction.expand(best.assignment(), prediction), progress);
    end.look_at(progress);
  });
  const Run run{{best, context.threads, limits, options.gap},
                reduction.problem(),
                instance,
                options,
                reduction,
                reduced_prediction};

  Solution solution{.grid = run.problem.grid, .ending = request.method ? request.method(run) : run_algorithm(run)};
  if (limits.exhausted()) solution.ending.limit_met = limits.reason();
  if (end.had_enough()) solution.ending.finished = true;
  whole.spend(limits.spent());
  solution.schedule = reduction.expand(best.assignment(), prediction);
  if (options.proof) {
    whole.within(1, std::max(kLeastProofWork, limits.spent()), [&](Limits& rest) {
      best.ledger().measure("certificate", rest, [&] {
        best.raise_bound(solution.proof.emplace(certify(run, solution.schedule, best.bound(), rest)).bound,
                         "certificate");
      });
    });
  }
  solution.makespan = best.makespan();
  solution.bound = best.bound();
  solution.history = best.history();
  context.limits.spend(whole.spent());
  context.ledger.merge(best.ledger());
  if (context.fault.empty()) context.fault = best.fault();
  return solution;
}

Options behind_the_scenes(Options options) {
  options.algorithm = Algorithm::kAuto;
  options.on_progress = {};
  options.proof = false;
  return options;
}

}  // namespace loadstone
