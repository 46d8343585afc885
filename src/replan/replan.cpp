#include "replan/replan.h"

#include <loadstone/error.h>

#include <algorithm>

#include "model/groups.h"
#include "model/instance_data.h"
#include "replan/fewest_moves.h"
#include "solve/rules/under_rules.h"

namespace loadstone {
namespace {

// Shares of the limit that is left. The first is for placing new jobs, and is unused if there are none.
constexpr double kUnmovedShare = 0.15;
constexpr double kBestShare = 0.6;

/// The pins, and the plan wherever it can hold.
PartialAssignment plan_as_pins(const Instance& instance, const PartialAssignment& prediction,
                               const PartialAssignment& given) {
  const PartialAssignment plan = spread_to_members(instance, prediction_of_groups(instance, prediction));
  const PartialAssignment pins = spread_to_members(instance, pins_of_groups(instance, given));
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

/// No schedule if the plan breaks a rule. Any fault of the user's own pins comes up again in the next solve.
Solution solve_unmoved(const Instance& instance, const Request& request, Context& context) {
  try {
    return solve_problem(instance, request, context);
  } catch (const InputError&) {
    if (!instance.has_rules()) throw;
    return {};
  }
}

}  // namespace

Solution solve_with_few_moves(const Instance& instance, const Options& options, Context& context,
                              ReplanReport& report) {
  const PartialAssignment plan = options.prediction.value_or(PartialAssignment{});
  const auto target_for = [&](double best) {
    return std::max(best, std::min((1 + options.slack) * best, options.deadline.value_or(kCannotRun)));
  };
  Request still{behind_the_scenes(options), kUnmovedShare};
  still.options.pins = plan_as_pins(instance, plan, options.pins);
  still.options.prediction.reset();
  still.options.max_moves.reset();
  const Solution unmoved = solve_unmoved(instance, still, context);
  const auto makes_moves_needless = [&](const Progress& progress) {
    return !options.proof && unmoved.makespan <= target_for(progress.lower_bound);
  };
  Solution best = solve_problem(instance, {options, kBestShare, makes_moves_needless}, context);
  if (unmoved.makespan <= best.makespan) best.adopt(unmoved);
  if (best.makespan == kCannotRun) return best;
  report = {unmoved.makespan, best.makespan, count_moves(instance, plan, best.schedule), options.slack};

  const double target = target_for(best.makespan);
  if (unmoved.makespan <= target) {
    best.adopt(unmoved);
    return best;
  }
  Request capped{.options = behind_the_scenes(options), .method = [&](const Run& run) {
                   return run_fewest_moves(run, best.schedule, unmoved.schedule, target, best.bound);
                 }};
  capped.options.max_moves = report.moves_at_best;
  const Solution calm = instance.has_rules() ? fewest_moves_under_rules(instance, options, best, target, context)
                                             : solve_problem(instance, capped, context);
  if (calm.makespan <= best.makespan)
    report = {unmoved.makespan, calm.makespan, count_moves(instance, plan, calm.schedule), options.slack};
  best.adopt(calm);
  if (options.stop_token.stop_requested()) best.ending.finished = false;
  return best;
}

}  // namespace loadstone
