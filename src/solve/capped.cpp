#include "solve/capped.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include "engine/portfolio.h"
#include "exact/quick_bounds.h"
#include "exact/tree/capped_prover.h"
#include "lp/load_lp.h"
#include "model/groups.h"
#include "model/instance_data.h"
#include "solve/solve_problem.h"

namespace loadstone {
namespace {

// A solve without the cap comes first, for its bound and in case it keeps the cap anyway. It gets this share of
// the limit, or these seconds if that is less.
constexpr double kUncappedShare = 0.2;
constexpr double kUncappedSeconds = 2;
constexpr double kCompleteSearchPrior = 0.5;

Solution solve_uncapped(const Run& run) {
  Request request{behind_the_scenes(run.options)};
  request.options.max_moves.reset();
  Context context{Clock::now(), run.threads, run.limits.share(kUncappedShare)};
  if (!run.limits.is_repeatable()) context.limits = context.limits.slice(Limits::kUnlimited, kUncappedSeconds);
  Solution solution = solve_problem(run.instance, request, context);
  run.limits.spend(context.limits.spent());
  if (!context.fault.empty()) run.best.note_fault(context.fault);
  return solution;
}

}  // namespace

std::size_t moves_left(const Instance& instance, const Options& options) {
  const PartialAssignment prediction = options.prediction.value_or(PartialAssignment{});
  const std::size_t cap = options.max_moves.value_or(0);
  const std::vector<int> split = groups_split_by(instance, prediction);
  const Instance merged = merge_groups(instance);
  if (split.size() > cap) {
    throw InputError(
        fmt::format("the prediction splits {} of the groups, the first '{}', but at most {} may move; raise "
                    "⟦--max-moves⟧ or mend the prediction",
                    split.size(), merged.job_name(split.front()), cap));
  }
  const PartialAssignment pins = pins_of_groups(instance, options.pins);
  const PartialAssignment homes = prediction_of_groups(instance, prediction);
  std::vector<int> forced;
  for (int job = 0; job < merged.num_jobs(); ++job) {
    const int home = machine_for(homes, job);
    const int pin = machine_for(pins, job);
    if (home == kNoMachine || pin == kNoMachine || merged.time(job, home) == kCannotRun) continue;
    if (!agrees(merged, pins, job, home) && !agrees(merged, homes, job, pin) && !std::ranges::binary_search(split, job))
      forced.push_back(job);
  }
  if (split.size() + forced.size() > cap) {
    throw InputError(
        fmt::format("the pins move {} of the predicted jobs, the first '{}', but at most {} may move; raise "
                    "⟦--max-moves⟧ or drop pins",
                    forced.size(), merged.job_name(forced.front()), cap - split.size()));
  }
  return cap - split.size() - forced.size();
}

// The LP cannot take times of zero, so its weights come from the usual reduction.
std::vector<double> weights_by_type(const Run& run) {
  const Reduction usual(run.instance, run.options.pins);
  LoadLp lp(usual.problem().times, usual.problem().fleet);
  lp.solve({.fixed_load = usual.problem().base_load, .threshold = run.best.makespan()}, run.limits);
  std::vector<double> weights(run.problem.num_types());
  for (int machine = 0; machine < run.problem.num_machines(); ++machine) {
    const int there = usual.problem_machine(run.reduction.instance_machine(machine));
    weights[run.problem.fleet.type_of(machine)] = lp.weights()[usual.problem().fleet.type_of(there)];
  }
  return weights;
}

void add_capped_engines(Portfolio& portfolio, const Repair& repair, const Assignment& predicted, std::size_t cap,
                        int threads, std::uint64_t seed) {
  portfolio.add("complete search",
                {make_capped_prover(repair.problem, repair.rule, predicted, cap), kCompleteSearchPrior});
  for (int thread = 0; thread < threads; ++thread)
    portfolio.add("capped search", {repair.make_capped_search(predicted, cap, Random(seed, thread))});
}

Ending run_capped(const Run& run) {
  const PartialAssignment prediction = run.options.prediction.value_or(PartialAssignment{});
  const std::size_t cap = moves_left(run.instance, run.options);
  const MoveRule rule = run.reduction.move_rule(prediction, run.prediction);
  Assignment predicted = run.prediction;
  complete_greedily(run.problem, predicted);
  run.best.raise_bound(counting_bound(run.problem), "counting");
  run.best.offer(predicted, "prediction");
  if (run.is_over()) return {.finished = run.is_good_enough()};

  Solution uncapped;
  run.stage("uncapped", [&] { uncapped = solve_uncapped(run); });
  run.best.raise_bound(uncapped.bound, "uncapped");
  if (const Assignment schedule = run.reduction.reduce({uncapped.schedule}); rule.count(schedule) <= cap)
    run.best.offer(schedule, "uncapped");
  if (!run.is_over()) {
    const std::vector<double> weights = weights_by_type(run);
    const Repair repair{run.problem, weights, rule, uncapped.bound};
    Portfolio portfolio(run);
    add_capped_engines(portfolio, repair, predicted, cap, run.threads.size(), run.options.seed);
    while (portfolio.can_play()) portfolio.play_round();
  }
  // The paper's theorem knows no cap, so only the uncapped solve can vouch for it.
  const double makespan = run.best.makespan();
  return {.finished = run.is_good_enough(),
          .guarantee_holds = (uncapped.ending.guarantee_holds && makespan <= uncapped.makespan) ||
                             makespan <= (1 + run.options.epsilon) * uncapped.bound};
}

}  // namespace loadstone
