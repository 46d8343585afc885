#include <algorithm>

#include "model/instance_data.h"
#include "rules/problem/relax.h"
#include "solve/certify.h"
#include "solve/rules/ruled_run.h"
#include "solve/rules/under_rules.h"

namespace loadstone {
namespace {

// Of the limit that is left, for each try at a certificate from the plain engines.
constexpr double kPlainProofShare = 0.3;
// Work to look for a schedule that breaks the rules and ends before the bound. If there is one, no plain certificate
// can be enough, and a weaker one gets only as much again.
constexpr std::uint64_t kGlanceWork = 2'000'000;
constexpr std::uint64_t kGlanceWorkPerPair = 40;

/// For an instance without rules, of which the solution's schedule is one.
Proof plain_proof(const Instance& instance, const Options& options, const Solution& solution, Context& context) {
  Proof proof;
  bool can_reach = true;
  const std::uint64_t glance = kGlanceWork + (kGlanceWorkPerPair * data_of(instance).times.num_entries());
  const auto method = [&](const Run& run) {
    run.limits.within(1, can_reach ? Limits::kUnlimited : glance,
                      [&](Limits& part) { proof = certify(run, solution.schedule, solution.bound, part); });
    run.best.offer(run.reduction.reduce({solution.schedule}), "solve");
    return Ending{};
  };
  // Under a time limit share() divides only the time, and these engines would spend all the work.
  const auto work = static_cast<std::uint64_t>(kPlainProofShare * static_cast<double>(context.limits.work_left()));
  Context apart{context.start, context.threads, context.limits.share(kPlainProofShare).slice(work)};
  const Options plain{.pins = options.pins, .seed = options.seed};
  apart.limits.within(kPlainProofShare, glance, [&](Limits& part) {
    Context brief{context.start, context.threads, part};
    const auto is_shorter = [&](const Progress& progress) {
      return !(can_reach = solution.grid.meets(progress.makespan, solution.bound));
    };
    solve_problem(instance, {.options = plain, .is_enough = is_shorter}, brief);
    part.spend(brief.limits.spent());
  });
  solve_problem(instance, {.options = plain, .method = method}, apart);
  context.limits.spend(apart.limits.spent());
  if (context.fault.empty()) context.fault = apart.fault;
  return proof;
}

Proof best_proof(const Instance& instance, const Options& options, const Solution& solution, Context& context) {
  const auto is_enough = [&](const Proof& proof) { return solution.grid.meets(proof.bound, solution.bound); };
  Proof proof = plain_proof(instance.with_rules({}), options, solution, context);
  if (is_enough(proof)) return proof;
  const Instance relaxed = relax(instance, options.pins).instance.value_or(instance);
  if (relaxed.num_missing_pairs() > instance.num_missing_pairs()) {
    Proof narrower = plain_proof(relaxed, options, solution, context);
    narrower.needs_rules = true;
    if (narrower.bound > proof.bound) proof = std::move(narrower);
    if (is_enough(proof)) return proof;
  }
  const RuledProblem problem(instance, relaxed, options.pins);
  Incumbent best(workload_of(instance), context.start);
  best.offer(solution.schedule, "solve");
  best.raise_bound(proof.bound, "without rules");
  std::vector<const RuledEngineKind*> kinds = ruled_roster();
  std::erase_if(kinds, [](const RuledEngineKind* kind) { return !kind->certifies; });
  RuledRun({best, context.threads, context.limits}, problem, options.seed, true)
      .play(kinds, context.limits, solution.bound);
  if (context.fault.empty()) context.fault = best.fault();
  return best.proof().bound > proof.bound ? best.proof() : proof;
}

}  // namespace

Proof certify_under_rules(const Instance& instance, const Options& options, const Solution& solution,
                          Context& context) {
  Proof proof;
  // A certificate knows no groups and no cap on moves.
  context.ledger.measure("certificate", context.limits,
                         [&] { proof = best_proof(instance.with_groups({}), options, solution, context); });
  return proof;
}

}  // namespace loadstone
