#include <fmt/format.h>
#include <loadstone/error.h>
#include <loadstone/solve.h>

#include <algorithm>
#include <cmath>

#include "model/instance_data.h"
#include "solve/deadline.h"
#include "solve/fewest_moves.h"
#include "solve/grouped.h"

namespace loadstone {
namespace {

// Shares of the limit that is left. The first is for placing new jobs, and is unused if there are none.
constexpr double kUnmovedShare = 0.15;
constexpr double kBestShare = 0.6;

/// The pins, and the plan wherever it can hold.
PartialAssignment plan_as_pins(const Instance& instance, const PartialAssignment& plan, const PartialAssignment& pins) {
  PartialAssignment all{Assignment(instance.num_jobs()), std::vector<bool>(instance.num_jobs())};
  for (int job = 0; job < instance.num_jobs(); ++job) {
    const int planned = machine_for(plan, job);
    const int pin = machine_for(pins, job);
    const bool holds =
        planned != kNoMachine && instance.time(job, planned) < kCannotRun &&
        (pin == kNoMachine || (suits_any_copy(pins, job) && instance.type_of(pin) == instance.type_of(planned)));
    all.machine[job] = holds ? planned : pin;
    all.any_copy[job] = suits_any_copy(holds ? plan : pins, job);
  }
  return all;
}

Result replan_jobs(const Instance& instance, const Options& options) {
  Phases phases(options);
  const PartialAssignment plan = options.prediction.value_or(PartialAssignment{});
  const auto target_for = [&](double best) {
    return std::max(best, std::min((1 + options.slack) * best, options.deadline.value_or(kCannotRun)));
  };
  Options plain = options;
  plain.deadline.reset();

  Options still = behind_the_scenes(plain);
  still.pins = plan_as_pins(instance, plan, options.pins);
  still.prediction.reset();
  still.max_moves.reset();
  const Result unmoved = phases.run(solve, instance, still, kUnmovedShare);
  Result result = phases.run(solve, instance, plain, kBestShare, [&](const Progress& progress) {
    return !options.proof && unmoved.makespan <= target_for(progress.lower_bound);
  });
  if (unmoved.makespan <= result.makespan) adopt_schedule(instance, options, unmoved.assignment, result);
  const std::size_t moves = result.prediction ? result.prediction->moves.size() : 0;
  result.replan = {unmoved.makespan, result.makespan, moves, options.slack};

  const double target = target_for(result.makespan);
  Assignment chosen = unmoved.assignment;
  if (unmoved.makespan > target) {
    Options capped = behind_the_scenes(plain);
    capped.max_moves = moves;
    const auto fewest_moves = [&](const Instance& same, const Options& limited) {
      return run_method(same, limited, [&](const Run& run) {
        return run_fewest_moves(run, result.assignment, unmoved.assignment, target, result.lower_bound);
      });
    };
    const Result calm = phases.run(fewest_moves, instance, capped, 1);
    chosen = calm.assignment;
    if (calm.makespan <= result.makespan && calm.prediction)
      result.replan = {unmoved.makespan, calm.makespan, calm.prediction->moves.size(), options.slack};
  }
  adopt_schedule(instance, options, std::move(chosen), result);
  return phases.finish(std::move(result));
}

}  // namespace

Result replan(const Instance& instance, const Options& options) {
  validate_options(instance, options);
  require_fits(instance, options.pins, "the list of pins");
  if (!options.prediction) throw InputError("replan needs the plan to start from, as the prediction");
  if (!(options.slack >= 0 && std::isfinite(options.slack)))
    throw InputError(fmt::format("slack is {}, but it must be 0 or more (0.01 is 1%)", options.slack));
  return solve_by_deadline(instance, options, [](const Instance& sized, const Options& on_sized) {
    return solve_by_groups(sized, on_sized, replan_jobs);
  });
}

}  // namespace loadstone
