#include <loadstone/error.h>

#include <algorithm>
#include <utility>

#include "base/checks.h"
#include "model/evaluate.h"
#include "model/instance_data.h"
#include "solve/solve_problem.h"

namespace loadstone {
namespace {

PredictionReport report_on(const Instance& instance, const PartialAssignment& prediction, const Assignment& schedule) {
  PredictionReport report{.ignored = prediction.ignored};
  for (int job = 0; job < instance.num_jobs(); ++job) {
    const int predicted = machine_for(prediction, job);
    if (predicted == kNoMachine) continue;
    if (instance.time(job, predicted) == kCannotRun) {
      ++report.ignored;
    } else if (agrees(instance, prediction, job, schedule[job])) {
      ++report.kept;
    } else {
      report.moves.push_back({job, predicted, schedule[job]});
    }
  }
  report.given = report.ignored + report.kept + report.moves.size();
  return report;
}

StopReason stop_reason_of(const Result& result, const Options& options, const Ending& ending) {
  if (options.stop_token.stop_requested() && !ending.finished) return StopReason::kInterrupted;
  if (result.status == Status::kOptimal) return StopReason::kOptimal;
  if (options.algorithm == Algorithm::kAuto && result.internal_fault.empty() && result.gap <= options.gap)
    return StopReason::kGap;
  return ending.finished ? StopReason::kCompleted : ending.limit_met.value_or(StopReason::kCompleted);
}

}  // namespace

void throw_failure(const Solution& solution) {
  const std::string cause = solution.failure.empty() ? "" : ": " + solution.failure;
  if (solution.bound == kCannotRun) throw Infeasible("no schedule keeps the rules" + cause);
  throw NoScheduleFound("no schedule that keeps the rules was found within the limit, though one may exist" + cause);
}

Result make_result(const Instance& instance, const Options& options, Solution solution, const Context& context) {
  if (!context.fault.empty()) solution.bound = 0;
  if (solution.makespan == kCannotRun) throw_failure(solution);
  Evaluation evaluation = evaluate(instance, solution.schedule);
  ensure(evaluation.is_valid(), "a result's schedule is valid");
  const bool is_sound = context.fault.empty();
  Result result;
  result.algorithm = options.algorithm;
  result.makespan = evaluation.makespan();
  result.loads = std::move(evaluation.loads);
  result.assignment = std::move(solution.schedule);
  // Off the grid, sums in another order may differ in the last digits.
  result.lower_bound = is_sound ? std::min(solution.bound, result.makespan) : 0;
  result.gap = result.makespan > 0 ? (result.makespan - result.lower_bound) / result.makespan : 0;
  if (is_sound && solution.grid.meets(solution.bound, solution.makespan)) result.status = Status::kOptimal;
  result.internal_fault = context.fault;
  result.stop_reason = stop_reason_of(result, options, solution.ending);
  result.guarantee_holds = is_sound && !instance.has_rules() &&
                           (solution.ending.guarantee_holds ||
                            (!options.max_moves && result.makespan <= (1 + options.epsilon) * result.lower_bound));
  if (options.prediction) result.prediction = report_on(instance, *options.prediction, result.assignment);
  for (std::size_t at = 0; at < instance.rules().resources.size(); ++at) {
    std::vector<double>& usage = result.usage.emplace_back();
    for (const Units used : evaluation.usage[at]) usage.push_back(data_of(instance).rules->limits[at].amount(used));
  }
  result.setup_loads = std::move(evaluation.setup_loads);
  result.rule_costs = std::move(solution.rule_costs);
  result.history = std::move(solution.history);
  result.proof = std::move(solution.proof);
  result.pinned = options.pins.machine.size() - std::ranges::count(options.pins.machine, kNoMachine);
  result.max_moves = options.max_moves;
  result.engines = context.ledger.entries();
  result.seconds = seconds_since(context.start);
  return result;
}

}  // namespace loadstone
