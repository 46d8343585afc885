#include <fmt/format.h>
#include <loadstone/error.h>
#include <loadstone/paper.h>
#include <loadstone/solve.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "api/estimating_time.h"
#include "base/system.h"
#include "exact/quick_bounds.h"
#include "lp/load_lp.h"
#include "model/instance_data.h"
#include "options/table.h"
#include "paper/lst.h"
#include "replan/replan.h"
#include "rules/problem/relax.h"
#include "sizing/deadline.h"
#include "solve/paper_methods.h"
#include "solve/rules/under_rules.h"

namespace loadstone {
namespace {

constexpr double kDefaultSecondsForAuto = 10;

void validate_options(const Instance& instance, const Options& options) {
  check_ranges(options);
  require_fits(instance, options.pins, "the list of pins");
  if (options.prediction) require_fits(instance, *options.prediction, "the prediction");
  if (instance.has_rules() && options.algorithm != Algorithm::kAuto) {
    throw InputError(
        fmt::format("the algorithm {} is the paper's, whose theorems do not cover rules or setups; use auto",
                    to_string(options.algorithm)));
  }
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

/// What every public function does around its own questions: validate, size the fleet, and make the result.
template <typename Ask>
Result answer(const Instance& instance, const Options& options, const Ask& ask) {
  const Clock::time_point start = options.started.value_or(Clock::now());
  validate_options(instance, options);
  ThreadPool threads(options.threads ? *options.threads : available_cores());
  Context context{start, threads, limits_for(options, start)};
  if (!options.deadline) return make_result(instance, options, ask(instance, options, context), context);

  const SizedFleet sized = size_fleet(instance, options, context);
  context.warm_start = sized.witness.schedule;
  Solution solution = ask(sized.instance, sized.options, context);
  if (solution.makespan > sized.report.time) solution.adopt(sized.witness);
  if (options.stop_token.stop_requested() && !sized.report.proved_fewest) solution.ending.finished = false;
  Result result = make_result(sized.instance, sized.options, std::move(solution), context);
  result.deadline = {sized.report.time, sized.report.copies, sized.report.proved_fewest && context.fault.empty()};
  result.sized_instance = sized.instance;
  return result;
}

}  // namespace

Result solve(const Instance& instance, const Options& options) {
  return answer(instance, options, [](const Instance& sized, const Options& on_sized, Context& context) {
    return solve_problem(sized, {.options = on_sized, .explains = true}, context);
  });
}

Result replan(const Instance& instance, const Options& options) {
  if (!options.prediction) throw InputError("replan needs the plan to start from, as the prediction");
  if (!(options.slack >= 0 && std::isfinite(options.slack)))
    throw InputError(fmt::format("slack is {}, but it must be 0 or more (0.01 is 1%)", options.slack));
  ReplanReport report;
  Result result = answer(instance, options, [&](const Instance& sized, const Options& on_sized, Context& context) {
    return solve_with_few_moves(sized, on_sized, context, report);
  });
  report.best_makespan = std::min(report.best_makespan, result.makespan);
  result.replan = report;
  return result;
}

Result guided_completion(const Instance& instance, double target, const Options& options) {
  if (!(target > 0 && std::isfinite(target)))
    throw InputError(fmt::format("the target is {}, but it must be above 0", target));
  if (instance.num_groups() > 0 || options.deadline || instance.has_rules())
    throw InputError("guided completion is the paper's, and knows no groups or deadline, and no rules");
  Request request{.options = options, .method = [&](const Run& run) { return run_guided_completion(run, target); }};
  if (options.algorithm != Algorithm::kGuidedEdit) request.options.algorithm = Algorithm::kGuided;
  return answer(instance, request.options, [&](const Instance&, const Options&, Context& context) {
    return solve_problem(instance, request, context);
  });
}

std::optional<Clock::time_point> end_of_estimating(const Options& options) {
  constexpr double kShareOfLimit = 0.6;
  constexpr double kEndlessSeconds = 1e8;  // Much more would overflow the clock.
  const double seconds = limits_for(options, options.started.value_or(Clock::now())).seconds_left();
  if (!(seconds < kEndlessSeconds)) return std::nullopt;
  return Clock::now() +
         std::chrono::round<Clock::duration>(std::chrono::duration<double>(kShareOfLimit * std::max(seconds, 0.0)));
}

Bound bound(const Instance& instance) {
  if (instance.has_rules()) {
    ThreadPool threads(1);
    Context context{Clock::now(), threads, {}};
    const Solution ruled = bound_under_rules(instance, {}, kCannotRun, context);
    if (ruled.bound == kCannotRun) throw_failure(ruled);
    Bound result = bound(relax(instance, {}).instance.value_or(instance));
    result.lower_bound = std::max(result.lower_bound, ruled.bound);
    return result;
  }
  const Reduction reduction(instance);
  const Problem& problem = reduction.problem();
  const Residual relaxation{.fixed_load = problem.base_load};
  Limits limits;
  const Clock::time_point start = Clock::now();
  LoadLp lp(problem.times, problem.fleet);
  lp.solve(relaxation, limits);
  Bound result{.lp = certified_bound(problem.times, problem.fleet, relaxation, lp.weights(), limits),
               .lp_seconds = seconds_since(start)};

  Incumbent best(problem.workload(), start);
  best.raise_bound(result.lp, "lp");
  best.raise_bound(counting_bound(problem), "counting");
  if (lp.longest_pair() > best.bound()) run_lst(problem, best, limits);
  result.lower_bound = best.bound();
  return result;
}

}  // namespace loadstone
