#include "solve/rules/under_rules.h"

#include <algorithm>

#include "model/groups.h"
#include "model/instance_data.h"
#include "rules/problem/relax.h"
#include "solve/capped.h"
#include "solve/rules/ruled_run.h"

namespace loadstone {
namespace {

// Shares of the limit that are kept back: to undo needless moves, and to find what the rules cost.
constexpr double kSavingShare = 0.1;
constexpr double kCostingShare = 0.02;
// Work without a move saved, after which a solve gives up on that. A replan tries this many times as long.
constexpr std::uint64_t kSavingWorkPerJob = 5000;
constexpr std::uint64_t kReplanPersistence = 60;

/// Whether any schedule of the relaxed instance is as good under the rules.
bool only_forbids_pairs(const RuleData& rules) {
  const auto is_ample = [](const Limit& limit) { return std::ranges::min(limit.capacity) == limit.total; };
  return rules.sets.size() == 0 && rules.given.setups.empty() && std::ranges::all_of(rules.limits, is_ample);
}

Solution solution_of(const Incumbent& best, Context& context) {
  if (context.fault.empty()) context.fault = best.fault();
  return {.schedule = best.assignment(),
          .makespan = best.makespan(),
          .bound = best.bound(),
          .grid = best.workload().grid,
          .history = best.history()};
}

RuledProblem problem_of(const Instance& instance, const Instance& relaxed, const Options& options, double ceiling) {
  RuledProblem problem(instance, relaxed, options.pins, ceiling);
  if (options.prediction)
    problem.count_moves_from(*options.prediction,
                             options.max_moves ? std::optional(moves_left(instance, options)) : std::nullopt);
  return problem;
}

class UnderRules {
 public:
  UnderRules(const Instance& instance, const Instance& relaxed, const Request& request, Context& context)
      : instance_(instance),
        relaxed_(relaxed),
        request_(request),
        options_(request.options),
        context_(context),
        best_(workload_of(instance), context.start, [this](const Progress& progress) { report(progress); }) {}

  Solution solve() {
    Limits whole = context_.limits.share(request_.share).stopped_by(end_.token());
    Context inner{context_.start, context_.threads, whole.share(options_.proof ? 1 - kProofShare : 1)};
    Solution solution = solve_without_rules(inner);
    if (rules_bind_) solution = solve_with_rules(inner);
    if (end_.had_enough()) solution.ending.finished = true;
    whole.spend(inner.limits.spent());
    if (options_.proof && solution.makespan < kCannotRun) {
      inner.limits = whole.slice(std::max(kLeastProofWork, whole.spent()));
      solution.bound = std::max(
          solution.bound, solution.proof.emplace(certify_under_rules(instance_, options_, solution, inner)).bound);
      whole.spend(inner.limits.spent());
    }
    context_.limits.spend(whole.spent());
    context_.ledger.merge(inner.ledger);
    if (context_.fault.empty()) context_.fault = inner.fault;
    return solution;
  }

 private:
  void report(const Progress& progress) {
    if (options_.on_progress) options_.on_progress(progress);
    end_.look_at(progress);
  }

  [[nodiscard]] bool keeps_the_cap(const Assignment& schedule) const {
    return !options_.max_moves || !options_.prediction ||
           count_moves(instance_, *options_.prediction, schedule) <= *options_.max_moves;
  }

  Solution solve_without_rules(Context& context) {
    Request plain{behind_the_scenes(options_)};
    plain.options.stop_token = end_.token();
    if (only_forbids_pairs(*data_of(instance_).rules) && !options_.max_moves) {
      plain.options.on_progress = [&](const Progress& progress) { report(progress); };
      return solve_problem(relaxed_, plain, context);
    }
    if (options_.max_moves) moves_left(instance_, options_);  // Its errors speak of the user's instance.
    plain.on_schedule = [&](const Assignment& schedule, const Progress& progress) {
      best_.raise_bound(progress.lower_bound, progress.method);
      rules_bind_ = rules_bind_ || !keeps_the_cap(schedule) ||
                    !data_of(instance_).grid.meets(progress.makespan, best_.consider(schedule, progress.method));
    };
    plain.is_enough = [&](const Progress& progress) {
      best_.raise_bound(progress.lower_bound, progress.method);
      return rules_bind_;
    };
    const Solution relaxed = solve_problem(relaxed_, plain, context);
    best_.raise_bound(relaxed.bound, "without rules");
    if (rules_bind_) unruly_ = relaxed;
    // The last step may have saved moves at the same makespan.
    if (!rules_bind_ && relaxed.schedule != best_.assignment() && keeps_the_cap(relaxed.schedule) &&
        evaluate(instance_, relaxed.schedule).makespan() <= relaxed.makespan)
      best_.replace(relaxed.schedule, "fewer moves");
    best_.ledger() = {};  // The plain solve has counted all that.
    Solution solution = solution_of(best_, context);
    solution.ending = relaxed.ending;
    solution.grid = relaxed.grid;
    return solution;
  }

  Solution solve_with_rules(Context& context) {
    const RuledProblem problem = problem_of(instance_, relaxed_, options_, request_.ceiling);
    RuledRun run({best_, context.threads, context.limits, options_.gap}, problem, options_.seed);
    run.count();
    if (best_.makespan() < kCannotRun && !problem.has_setups()) run.mend(unruly_.schedule, unruly_.makespan);
    run.start(context_.warm_start);
    Limits searching =
        context.limits.share(1 - (problem.moves ? kSavingShare : 0) - (request_.explains ? kCostingShare : 0));
    run.play(ruled_roster(), searching);
    context.limits.spend(searching.spent());
    const Ending ending{.finished = run.is_settled(), .limit_met = searching.reason()};
    context.limits.within(
        request_.explains ? 1 - (kCostingShare / kSavingShare) : 1, Limits::kUnlimited,
        [&](Limits& part) { run.save_moves(best_.makespan(), kSavingWorkPerJob * problem.num_jobs(), part); });
    context.ledger.merge(best_.ledger());
    Solution solution = solution_of(best_, context);
    solution.ending = ending;
    solution.failure = run.failure();
    // A rule is only seen to cost something where it raised the bound.
    if (request_.explains && solution.makespan < kCannotRun && solution.bound > solution.grid.round_up(unruly_.bound))
      solution.rule_costs = find_rule_costs(instance_, options_, solution, context);
    return solution;
  }

  const Instance& instance_;
  const Instance& relaxed_;
  const Request& request_;
  const Options& options_;
  Context& context_;
  EarlyEnd end_{request_};
  Incumbent best_;
  bool rules_bind_ = false;
  Solution unruly_;  // The plain solver's, once they do.
};

}  // namespace

Solution solve_under_rules(const Instance& instance, const Request& request, Context& context) {
  const Relaxed relaxed = relax(instance, request.options.pins);
  if (!relaxed.instance) return {.bound = kCannotRun, .failure = relaxed.obstacle};
  return UnderRules(instance, *relaxed.instance, request, context).solve();
}

Solution bound_under_rules(const Instance& instance, const PartialAssignment& pins, double ceiling, Context& context) {
  const Relaxed relaxed = relax(instance, pins);
  if (!relaxed.instance) return {.bound = kCannotRun, .failure = relaxed.obstacle};
  const RuledProblem problem(instance, *relaxed.instance, pins, ceiling);
  Incumbent best(workload_of(instance), context.start);
  ThreadPool one_thread(1);
  RuledRun run({best, one_thread, context.limits}, problem, 0);
  run.count();
  run.play(rate_roster(), context.limits);
  Solution solution = solution_of(best, context);
  solution.failure = run.failure();
  return solution;
}

Solution fewest_moves_under_rules(const Instance& instance, const Options& options, const Solution& best, double target,
                                  Context& context) {
  const RuledProblem problem =
      problem_of(instance, relax(instance, options.pins).instance.value_or(instance), options, kCannotRun);
  Incumbent calm(workload_of(instance), context.start);
  calm.offer(best.schedule, "best");
  RuledRun run({calm, context.threads, context.limits}, problem, options.seed);
  context.limits.within(kSavingShare, Limits::kUnlimited, [&](Limits& part) { run.play(rate_roster(), part); });
  context.limits.within(1 - kSavingShare, Limits::kUnlimited, [&](Limits& part) {
    run.save_moves(target, kReplanPersistence * kSavingWorkPerJob * problem.num_jobs(), part);
  });
  context.ledger.merge(calm.ledger());
  return solution_of(calm, context);
}

}  // namespace loadstone
