#include "solve/certify.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/portfolio.h"
#include "exact/quick_bounds.h"
#include "lp/kernels.h"
#include "solve/roster.h"

namespace loadstone {
namespace {

constexpr double kLooserSolveShare = 0.3;

/// Each job's price is its least weighted time, so no machine holds more than its weighted room.
Proof proof_by_weights(const Problem& problem, std::span<const double> weights, double threshold) {
  constexpr double kTotalPrice = 0x1p52;
  std::vector<double> costs;
  costs.reserve(problem.num_jobs());
  for (int job = 0; job < problem.num_jobs(); ++job)
    costs.push_back(least_cost(problem.times.row(job), problem.num_types(), weights.data(), threshold));
  const double scale = kTotalPrice / std::reduce(costs.begin(), costs.end());
  if (!std::isnormal(scale)) return {};
  Proof proof;
  for (const double cost : costs) proof.prices.push_back(static_cast<std::int64_t>(cost * scale));
  double total = static_cast<double>(std::reduce(proof.prices.begin(), proof.prices.end())) / scale;
  double capacity = 0;
  for (int machine = 0; machine < problem.num_machines(); ++machine) {
    total += weights[problem.fleet.type_of(machine)] * problem.base_load[machine];
    capacity += weights[problem.fleet.type_of(machine)];
  }
  const double margin = (problem.num_machines() + 16) * 4 * std::numeric_limits<double>::epsilon();
  proof.bound = std::min(total / capacity, threshold) * (1 - margin);
  return proof;
}

}  // namespace

Proof certify(const Run& run, const Assignment& schedule, double enough, Limits& limits) {
  // A certificate knows no groups and no cap on moves, whose problems are others.
  std::optional<Reduction> plain;
  if (run.options.max_moves || run.instance.num_groups() > 0)
    plain.emplace(run.instance.with_groups({}), run.options.pins);
  const Reduction& reduction = plain ? *plain : run.reduction;
  const Problem& problem = reduction.problem();
  Incumbent best(problem.workload(), Clock::now());
  best.offer(reduction.reduce({schedule}), "solve");
  if (!plain) best.certify(run.best.proof(), "solve");
  best.certify(counting_proof(problem), "counting");

  const auto is_short = [&] { return !problem.grid.meets(best.bound(), std::min(enough, best.makespan())); };
  Relaxation relaxation(problem);
  if (is_short()) {
    relaxation.refine(best.bound(), best.makespan(), best.makespan(), limits, limits);
    best.certify(proof_by_weights(problem, relaxation.weights(), relaxation.threshold()), "lp");
  }
  if (plain && is_short()) {
    // That problem may have a shorter schedule, past which no certificate can get.
    limits.within(kLooserSolveShare, Limits::kUnlimited, [&](Limits& part) {
      Incumbent looser(problem.workload(), Clock::now());
      looser.offer(best.assignment(), "solve");
      looser.raise_bound(best.bound(), "lp");
      Portfolio portfolio({looser, run.threads, part, run.wanted_gap});
      portfolio.add_all(roster(), {problem, looser, relaxation, best.assignment(), run.options.seed});
      while (portfolio.can_play()) portfolio.play_round();
      best.offer(looser.assignment(), "solve");
    });
  }
  if (is_short()) {
    std::vector<const EngineKind*> kinds = roster();
    std::erase_if(kinds, [](const EngineKind* kind) { return !kind->certifies; });
    Portfolio portfolio({best, run.threads, limits});
    portfolio.add_all(kinds, {problem, best, relaxation, best.assignment(), run.options.seed, true});
    while (is_short() && portfolio.can_play()) portfolio.play_round();
  }
  if (!best.fault().empty()) run.best.note_fault(best.fault());

  Proof proof{best.proof().bound, std::vector<std::int64_t>(run.instance.num_jobs())};
  for (std::size_t job = 0; job < best.proof().prices.size(); ++job)
    proof.prices[reduction.instance_job(static_cast<int>(job))] = best.proof().prices[job];
  return proof;
}

}  // namespace loadstone
