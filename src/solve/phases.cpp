#include "solve/phases.h"

#include <algorithm>
#include <utility>

#include "model/instance_data.h"
#include "solve/run.h"

namespace loadstone {

Phases::Phases(const Options& options)
    : start_(options.started.value_or(Clock::now())), stop_(options.stop_token), limits_(limits_for(options, start_)) {}

Result Phases::run(const Solver& solver, const Instance& instance, Options options, double share,
                   const std::function<bool(const Progress&)>& is_enough) {
  const Limits part = limits_.share(share);
  options.started = start_;
  options.time_limit_seconds = seconds_since(start_) + std::max(part.seconds_left(), 0.0);
  if (part.is_repeatable()) options.work_limit = part.work_left();
  std::stop_source stop;
  const std::stop_callback pass_on(stop_, [&] { stop.request_stop(); });
  options.stop_token = stop.get_token();
  options.on_progress = [&, tell = std::move(options.on_progress)](const Progress& progress) {
    if (tell) tell(progress);
    if (is_enough && is_enough(progress)) stop.request_stop();
  };

  Result result = solver(instance, options);
  if (result.stop_reason == StopReason::kInterrupted && !stop_.stop_requested())
    result.stop_reason = result.status == Status::kOptimal ? StopReason::kOptimal : StopReason::kCompleted;
  for (const EngineReport& engine : result.engines) {
    ledger_.charge(engine.name, engine.seconds, engine.work);
    ledger_[engine.name].schedules += engine.schedules;
    ledger_[engine.name].bounds += engine.bounds;
    limits_.spend(engine.work);
  }
  if (fault_.empty()) fault_ = result.internal_fault;
  return result;
}

Result Phases::finish(Result result) const {
  result.engines = ledger_.entries();
  result.seconds = seconds_since(start_);
  if (stop_.stop_requested() && result.stop_reason != StopReason::kOptimal)
    result.stop_reason = StopReason::kInterrupted;
  if (fault_.empty()) return result;
  result.internal_fault = fault_;
  result.status = Status::kFeasible;
  result.lower_bound = 0;
  result.gap = 1;
  result.guarantee_holds = false;
  if (result.deadline) result.deadline->proved_fewest = false;
  return result;
}

Options behind_the_scenes(Options options) {
  options.algorithm = Algorithm::kAuto;
  options.on_progress = {};
  options.proof = false;
  return options;
}

void adopt_schedule(const Instance& instance, const Options& options, Assignment schedule, Result& result) {
  const Grid& grid = data_of(instance).grid;
  const double before = result.makespan;
  result.assignment = std::move(schedule);
  result.loads = loads_of(instance, result.assignment);
  result.makespan = std::ranges::max(result.loads);
  result.lower_bound = std::min(result.lower_bound, result.makespan);
  result.gap = result.makespan > 0 ? (result.makespan - result.lower_bound) / result.makespan : 0;
  const bool is_optimal = result.internal_fault.empty() && grid.meets(result.lower_bound, result.makespan);
  result.status = is_optimal ? Status::kOptimal : Status::kFeasible;
  const bool is_worse = !grid.meets(before, result.makespan);
  if (is_optimal) {
    result.stop_reason = StopReason::kOptimal;
  } else if (result.stop_reason == StopReason::kOptimal || (result.stop_reason == StopReason::kGap && is_worse)) {
    result.stop_reason = StopReason::kCompleted;
  }
  if (is_worse)
    result.guarantee_holds = !options.max_moves && result.makespan <= (1 + options.epsilon) * result.lower_bound;
  if (options.prediction) result.prediction = report_on(instance, *options.prediction, result.assignment);
  result.pinned = count_pins(options.pins);
}

}  // namespace loadstone
