#pragma once

#include "engine/engine.h"
#include "problem/reduction.h"

namespace loadstone {

/// A reduced problem with a greedy schedule and its LP solved: what the parts of the solver start from.
struct Workbench {
  explicit Workbench(const Instance& instance, const PartialAssignment& pins = {})
      : reduction(instance, pins),
        problem(reduction.problem()),
        greedy(problem.num_jobs(), kNoMachine),
        best(problem.workload(), Clock::now()),
        lp(problem) {
    complete_greedily(problem, greedy);
    best.offer(greedy, "greedy");
    Limits unlimited;
    lp.refine(0, kCannotRun, best.makespan(), unlimited, unlimited);
    lp.publish();
  }

  [[nodiscard]] Setting setting() { return {problem, best, lp, greedy}; }

  /// Runs one engine in short slices, so that stopping and going on is tested too.
  [[nodiscard]] Findings run_alone(const EngineKind& kind, std::uint64_t work, double bound = 0) {
    Findings findings(best, 0);
    findings.raise_bound(bound);
    const Entrant entrant = kind.make(setting(), 0);
    Limits limits(Clock::now(), kCannotRun, work, {});
    while (!findings.is_good_enough() && !entrant.engine->has_retired() && !limits.exhausted()) {
      Limits slice = limits.slice(500);
      entrant.engine->run(findings, slice, limits);
      limits.spend(slice.spent() + 1);
    }
    return findings;
  }

  Reduction reduction;
  const Problem& problem;
  Assignment greedy;
  Incumbent best;
  Relaxation lp;
};

}  // namespace loadstone
