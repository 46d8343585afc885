#include "solve/auto.h"

#include <algorithm>

#include "exact/quick_bounds.h"
#include "lp/load_lp.h"
#include "lp/rounding.h"
#include "paper/guided.h"
#include "search/chain_search.h"

namespace loadstone {
namespace {

bool is_good_enough(const Run& run) { return run.best.is_optimal() || run.best.gap() <= run.options.gap; }

void start_greedily(const Run& run) {
  run.best.raise_bound(counting_bound(run.problem), "counting");
  Assignment schedule = run.prediction;
  const bool predicted = std::ranges::any_of(schedule, [](int machine) { return machine != kNoMachine; });
  complete_greedily(run.problem, schedule);
  run.best.offer(schedule, predicted ? "prediction" : "greedy");
  if (!predicted || is_good_enough(run)) return;
  std::ranges::fill(schedule, kNoMachine);
  complete_greedily(run.problem, schedule);
  run.best.offer(schedule, "greedy");
}

std::vector<double> relax(const Run& run) {
  const Problem& problem = run.problem;
  const Residual residual{.fixed_load = problem.base_load, .threshold = run.best.makespan()};
  LoadLp lp(problem.times, problem.fleet);
  const LpStatus status = lp.solve(residual, run.budget);
  run.best.raise_bound(certified_bound(problem.times, problem.fleet, residual, lp.weights(), run.budget), "lp");
  if (status == LpStatus::kOptimal) {
    Rounding rounding(problem.times, problem.fleet);
    rounding.round(lp, residual);
    run.best.offer(rounding.assignment(), "lp");
  }
  return {lp.weights().begin(), lp.weights().end()};
}

}  // namespace

Outcome run_auto(const Run& run) {
  start_greedily(run);
  if (is_good_enough(run) || run.budget.exhausted()) return {.finished = is_good_enough(run)};
  const std::vector<double> weights = relax(run);
  const Guidance guidance{run.prediction, run.options.epsilon, run.options.budget};
  std::vector<std::unique_ptr<Engine>> engines;
  for (int thread = 0; thread < run.team.size(); ++thread) engines.push_back(make_chain_search(run.problem, weights, run.options.seed, thread));
  bool guaranteed = false;
  for (double round = 3e5; !is_good_enough(run) && !run.budget.exhausted(); round = std::min(round * 1.3, 3e7)) {
    std::vector<Findings> findings(engines.size(), Findings(run.problem, run.best, run.options.gap));
    std::vector<std::uint64_t> spent(engines.size());
    run.team.run([&](int thread) {
      Budget whole = run.budget.slice(Budget::kUnlimited);
      Budget slice = run.budget.is_repeatable() ? run.budget.slice(static_cast<std::uint64_t>(round)) : run.budget.slice(Budget::kUnlimited, round * 1e-9);
      engines[thread]->run(findings[thread], slice, whole);
      spent[thread] = slice.spent() + whole.spent();
    });
    for (std::size_t thread = 0; thread < engines.size(); ++thread) {
      findings[thread].merge_into(run.best, engines[thread]->name());
      run.budget.spend(spent[thread]);
    }
    if (!guaranteed) {
      Budget slice = run.budget.slice(run.budget.spent() / 8);
      guaranteed = secure_guarantee(run.problem, guidance, run.best, run.team, slice);
      run.budget.spend(slice.spent());
    }
  }
  return {.finished = is_good_enough(run), .guarantee_holds = guaranteed};
}

}  // namespace loadstone
