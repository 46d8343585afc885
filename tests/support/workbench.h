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
  }

  [[nodiscard]] Setting setting() const { return {problem, best, lp, greedy}; }

  /// Runs one engine in short slices, so that stopping and going on is tested too.
  [[nodiscard]] LocalIncumbent run_alone(const EngineKind& kind, std::uint64_t work, double bound = 0) const {
    LocalIncumbent incumbent(best, 0);
    incumbent.raise_bound(bound);
    const PortfolioEntry entry = kind.make(setting(), 0);
    Limits limits(Clock::now(), kCannotRun, work, {});
    while (!incumbent.is_good_enough() && !entry.engine->has_retired() && !limits.exhausted()) {
      Limits slice = limits.slice(500);
      entry.engine->run(incumbent, slice, limits);
      limits.spend(slice.spent() + 1);
    }
    return incumbent;
  }

  Reduction reduction;
  const Problem& problem;
  Assignment greedy;
  Incumbent best;
  Relaxation lp;
};

}  // namespace loadstone
