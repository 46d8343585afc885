#include "solve/capped.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include "engine/portfolio.h"
#include "exact/capped_prover.h"
#include "exact/quick_bounds.h"
#include "lp/load_lp.h"
#include "model/instance_data.h"
#include "search/repair.h"

namespace loadstone {
namespace {

// A solve without the cap comes first, for its bound and in case it keeps the cap anyway. It gets this share of
// the limit, or these seconds if that is less.
constexpr double kUncappedShare = 0.2;
constexpr double kUncappedSeconds = 2;
constexpr double kCompleteSearchPrior = 0.5;

/// The cap, less the moves that the pins force.
std::size_t moves_left_by_pins(const Instance& instance, const PartialAssignment& prediction,
                               const PartialAssignment& pins, std::size_t cap) {
  std::vector<int> forced;
  for (int job = 0; job < instance.num_jobs(); ++job) {
    const int predicted = machine_for(prediction, job);
    const int pin = machine_for(pins, job);
    if (predicted == kNoMachine || pin == kNoMachine || pin == predicted || instance.time(job, predicted) == kCannotRun)
      continue;
    const bool either_is_loose = suits_any_copy(prediction, job) || suits_any_copy(pins, job);
    if (!either_is_loose || instance.type_of(pin) != instance.type_of(predicted)) forced.push_back(job);
  }
  if (forced.size() > cap) {
    throw InputError(
        fmt::format("the pins move {} of the predicted jobs, the first '{}', but at most {} may move; raise "
                    "--max-moves or drop pins",
                    forced.size(), instance.job_name(forced.front()), cap));
  }
  return cap - forced.size();
}

Result solve_uncapped(const Run& run) {
  Options options = run.options;
  options.max_moves.reset();
  options.deadline.reset();
  options.proof = false;
  options.on_progress = {};
  options.started.reset();
  const double seconds = std::max(run.limits.seconds_left(), 0.0);
  options.time_limit_seconds =
      run.limits.is_repeatable() ? seconds : std::min(kUncappedShare * seconds, kUncappedSeconds);
  if (options.work_limit) {
    options.work_limit = static_cast<std::uint64_t>(kUncappedShare * static_cast<double>(run.limits.work_left()));
    run.limits.spend(*options.work_limit);
  }
  return solve(run.instance, options);
}

}  // namespace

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

Outcome run_capped(const Run& run) {
  const PartialAssignment prediction = run.options.prediction.value_or(PartialAssignment{});
  const std::size_t cap =
      moves_left_by_pins(run.instance, prediction, run.options.pins, run.options.max_moves.value_or(0));
  const MoveRule rule = run.reduction.move_rule(prediction, run.prediction);
  Assignment predicted = run.prediction;
  complete_greedily(run.problem, predicted);
  run.best.raise_bound(counting_bound(run.problem), "counting");
  run.best.offer(predicted, "prediction");
  if (run.is_over()) return {.finished = run.is_good_enough()};

  Result uncapped;
  run.stage("uncapped", [&] { uncapped = solve_uncapped(run); });
  if (!uncapped.internal_fault.empty()) run.best.note_fault(uncapped.internal_fault);
  run.best.raise_bound(uncapped.lower_bound, "uncapped");
  if (const Assignment schedule = run.reduction.reduce({uncapped.assignment}); rule.count(schedule) <= cap)
    run.best.offer(schedule, "uncapped");
  if (!run.is_over()) {
    const std::vector<double> weights = weights_by_type(run);
    const Repair repair{run.problem, weights, rule, uncapped.lower_bound};
    Portfolio portfolio(run);
    add_capped_engines(portfolio, repair, predicted, cap, run.threads.size(), run.options.seed);
    while (portfolio.can_play()) portfolio.play_round();
  }
  // The paper's theorem knows no cap, so only the uncapped solve can vouch for it.
  const double makespan = run.best.makespan();
  return {.finished = run.is_good_enough(),
          .guarantee_holds = (uncapped.guarantee_holds && makespan <= uncapped.makespan) ||
                             makespan <= (1 + run.options.epsilon) * uncapped.lower_bound};
}

}  // namespace loadstone
