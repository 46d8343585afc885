// The load LP alone, for profiling. bench/lp.py sets it beside HiGHS.
#include <benchmark/benchmark.h>
#include <loadstone/generate.h>

#include "lp/load_lp.h"
#include "problem/reduction.h"

namespace loadstone {
namespace {

Instance instance_for(const benchmark::State& state) {
  return generate({static_cast<Family>(state.range(0)), static_cast<std::size_t>(state.range(1)),
                   static_cast<std::size_t>(state.range(1) / 20)});
}

void cold(benchmark::State& state) {
  const Reduction reduction(instance_for(state));
  const Problem& problem = reduction.problem();
  while (state.KeepRunning()) {
    Limits limits;
    LoadLp lp(problem.times, problem.fleet);
    benchmark::DoNotOptimize(lp.solve({.fixed_load = problem.base_load}, limits));
    state.counters["pivots"] = static_cast<double>(lp.pivots());
  }
}

/// What the paper's search does most: fix one job, and solve again.
void warm(benchmark::State& state) {
  const Reduction reduction(instance_for(state));
  const Problem& problem = reduction.problem();
  Limits limits;
  LoadLp lp(problem.times, problem.fleet);
  lp.solve({.fixed_load = problem.base_load}, limits);
  const Basis root = lp.basis();
  Random random(0);
  while (state.KeepRunning()) {
    Assignment fixed(problem.num_jobs(), kNoMachine);
    fixed[random.below(fixed.size())] = random.below(problem.num_machines());
    lp.start_from(root);
    benchmark::DoNotOptimize(lp.solve({.fixed_load = problem.loads(fixed), .fixed = fixed}, limits));
  }
}

BENCHMARK(cold)
    ->ArgNames({"family", "jobs"})
    ->ArgsProduct({{0, 1, 2}, {200, 1000, 3000}})
    ->Unit(benchmark::kMicrosecond);
BENCHMARK(warm)->ArgNames({"family", "jobs"})->ArgsProduct({{0, 1, 2}, {200, 1000}})->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace loadstone

BENCHMARK_MAIN();
