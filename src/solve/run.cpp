#include "solve/run.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include <algorithm>

#include "base/system.h"
#include "model/instance_data.h"
#include "model/size_limits.h"
#include "solve/certify.h"

namespace loadstone {
namespace {

constexpr double kDefaultSecondsForAuto = 10;

template <typename Value>
void require(bool holds, const char* name, Value value, std::string_view rule) {
  if (!holds) throw InputError(fmt::format("{} is {}, but it must be {}", name, value, rule));
}

StopReason stop_reason_of(const Run& run, Outcome outcome) {
  if (run.options.stop_token.stop_requested() && !outcome.finished) return StopReason::kInterrupted;
  if (run.best.is_optimal()) return StopReason::kOptimal;
  if (run.options.algorithm == Algorithm::kAuto && run.is_good_enough()) return StopReason::kGap;
  if (outcome.finished) return StopReason::kCompleted;
  return (run.limits.exhausted() ? run.limits.reason() : outcome.limit_met).value_or(StopReason::kCompleted);
}

}  // namespace

void validate_options(const Instance& instance, const Options& options) {
  require(options.epsilon > 0 && options.epsilon < 1, "epsilon", options.epsilon, "above 0 and below 1");
  require(options.budget >= 0, "budget", options.budget, "0 or more");
  require(options.gap >= 0 && options.gap <= 1, "gap", options.gap, "from 0 to 1 (0.01 is 1%)");
  const double seconds = options.time_limit_seconds.value_or(0);
  require(seconds >= 0, "the time limit", seconds, "0 or more");
  const int threads = options.threads.value_or(1);
  require(threads >= 1 && threads <= kMaxThreads, "threads", threads, fmt::format("from 1 to {}", kMaxThreads));
  if (options.prediction) require_fits(instance, *options.prediction, "the prediction");
  if (options.max_moves && !options.prediction)
    throw InputError("a cap on moves needs a prediction to count them from");
  if (options.max_moves && options.algorithm != Algorithm::kAuto) {
    throw InputError(fmt::format("a cap on moves needs the algorithm auto, not {}", to_string(options.algorithm)));
  }
}

Limits limits_for(const Options& options, Clock::time_point start) {
  const bool has_default = options.algorithm == Algorithm::kAuto && !options.work_limit;
  return {start, options.time_limit_seconds.value_or(has_default ? kDefaultSecondsForAuto : kCannotRun),
          options.work_limit ? std::min(*options.work_limit, Limits::kUnlimited / 2) : Limits::kUnlimited,
          options.stop_token};
}

PredictionReport report_on(const Instance& instance, const PartialAssignment& prediction, const Assignment& schedule) {
  PredictionReport report{.ignored = prediction.ignored};
  for (int job = 0; job < instance.num_jobs(); ++job) {
    const int predicted = machine_for(prediction, job);
    if (predicted == kNoMachine) continue;
    if (instance.time(job, predicted) == kCannotRun) {
      ++report.ignored;
    } else if (suits_any_copy(prediction, job) ? instance.type_of(predicted) == instance.type_of(schedule[job])
                                               : predicted == schedule[job]) {
      ++report.kept;
    } else {
      report.moves.push_back({job, predicted, schedule[job]});
    }
  }
  report.given = report.ignored + report.kept + report.moves.size();
  return report;
}

std::size_t count_pins(const PartialAssignment& pins) {
  return pins.machine.size() - std::ranges::count(pins.machine, kNoMachine);
}

Result run_method(const Instance& instance, const Options& options, const std::function<Outcome(const Run&)>& method) {
  const Clock::time_point start = options.started.value_or(Clock::now());
  validate_options(instance, options);
  const PartialAssignment no_prediction;
  const PartialAssignment& prediction = options.prediction ? *options.prediction : no_prediction;
  const Reduction reduction(instance, options.pins,
                            options.max_moves ? Reduction::ZeroTimes::kKeep : Reduction::ZeroTimes::kSettle);
  const Assignment reduced_prediction = reduction.reduce(prediction);
  Incumbent best(reduction.problem(), start, options.on_progress);
  ThreadPool threads(options.threads ? *options.threads : available_cores());
  Limits whole = limits_for(options, start);
  Limits limits = options.proof ? whole.share(1 - kProofShare) : whole;
  const Run run{
      {reduction.problem(), best, threads, limits, options.gap}, instance, options, reduction, reduced_prediction};
  const Outcome outcome = method(run);

  Result result;
  result.algorithm = options.algorithm;
  result.assignment = reduction.expand(best.assignment(), prediction);
  if (options.proof) {
    whole.spend(limits.spent());
    Limits rest = whole.slice(std::max(kLeastProofWork, limits.spent()));
    best.ledger().measure("certificate", rest, [&] {
      best.raise_bound(result.proof.emplace(certify(run, result.assignment, rest)).bound, "certificate");
    });
  }
  result.loads = loads_of(instance, result.assignment);
  result.makespan = std::ranges::max(result.loads);
  result.status = best.is_optimal() ? Status::kOptimal : Status::kFeasible;
  result.stop_reason = stop_reason_of(run, outcome);
  // Off the grid, sums in another order may differ in the last digits.
  result.lower_bound = std::min(best.bound(), result.makespan);
  result.gap = result.makespan > 0 ? (result.makespan - result.lower_bound) / result.makespan : 0;
  result.guarantee_holds =
      outcome.guarantee_holds || (!options.max_moves && result.makespan <= (1 + options.epsilon) * result.lower_bound);
  result.guarantee_holds = result.guarantee_holds && best.fault().empty();
  result.internal_fault = best.fault();
  result.engines = best.ledger().entries();
  if (options.prediction) result.prediction = report_on(instance, prediction, result.assignment);
  result.history = best.history();
  result.pinned = count_pins(options.pins);
  result.max_moves = options.max_moves;
  result.seconds = seconds_since(start);
  return result;
}

}  // namespace loadstone
