// Each engine alone. In a whole solve one finds the optimum first, which would hide the faults of another.
#include <map>
#include <set>

#include "solve/roster.h"
#include "support/expect.h"
#include "support/workbench.h"

namespace loadstone {
namespace {

const EngineKind& kind_named(std::string_view name) {
  const std::vector<const EngineKind*> kinds = roster();
  return **std::ranges::find(kinds, name, &EngineKind::name);
}

TEST(Engines, AreTruthfulAndEarnSomething) {
  std::map<std::string_view, int> reached;
  const std::set<std::string_view> searches{"chain search", "levelling", "pool search", "belief search"};
  int open_cases = 0;
  for (int seed = 0; seed < seeds(2000) && !HasFailure(); ++seed) {
    const oracle::Case given = oracle::random_case(seed, 9, 5);
    const double optimum = oracle::makespan_of(given.instance, oracle::brute_force(given.instance, given.pins));
    Workbench bench(given.instance, given.pins);
    if (bench.problem.num_jobs() == 0) continue;
    const bool greedy_misses = bench.best.makespan() > optimum * kSlack;
    open_cases += greedy_misses ? 1 : 0;
    for (const EngineKind* kind : roster()) {
      SCOPED_TRACE(testing::Message() << seed << ", " << kind->name);
      const bool is_complete = kind->name == "lp search" || kind->name == "knapsack search";
      // An engine that only searches is told the optimum, so that it stops there.
      const Findings findings = bench.run_alone(*kind, is_complete ? 1'000'000'000 : 500'000, searches.contains(kind->name) ? optimum / kLastDigits : 0);
      EXPECT_TRUE(findings.is_good_enough() || !is_complete);
      EXPECT_LE(findings.bound(), optimum * kLastDigits);
      const Assignment schedule = bench.reduction.expand(findings.assignment());
      EXPECT_NEAR(oracle::makespan_of(given.instance, schedule), findings.makespan(), 1e-12 * optimum);
      reached[kind->name] += greedy_misses && findings.makespan() <= optimum * kSlack ? 1 : 0;
    }
  }
  for (const std::string_view name : searches)
    EXPECT_GT(reached[name], 0.7 * open_cases) << name;
  EXPECT_GT(reached["best fit"], 0.1 * open_cases);
}

TEST(Matching, IsExactWhereMachinesTakeOneJobEach) {
  for (int seed = 0; seed < seeds(400) && !HasFailure(); ++seed) {
    Random random(seed);
    std::vector<double> times(24);
    for (std::size_t at = 0; at < times.size(); ++at)
      times[at] = at % 4 > 0 && random.below(5) == 0 ? kCannotRun : 100 + random.below(60);
    std::vector<double> busy(9);
    for (double& time : busy) time = random.below(30);
    const Instance instance = Instance::from_matrix(6, 4, times).with_copies({6, 1, 1, 1}).with_busy(busy);
    Workbench bench(instance);
    const Findings findings = bench.run_alone(kind_named("matching"), 1'000'000);
    const double optimum = oracle::makespan_of(instance, oracle::brute_force(instance));
    EXPECT_EQ(std::pair(findings.bound(), findings.makespan()), std::pair(optimum, optimum)) << seed;
  }
}

TEST(BeliefSearch, FindsAPlantedPacking) {
  constexpr int kMachines = 150;
  Random random(1);
  std::vector<Pair> pairs;
  for (int job = 0, left = 0; job < 3 * kMachines; ++job) {
    if (job % 3 == 0) left = 1000;
    const int time = job % 3 == 2 ? left : 100 + random.below(300);
    left -= time;
    for (const int offset : {0, 1 + random.below(70), 71 + random.below(70)})
      pairs.push_back({job, ((job / 3) + offset) % kMachines, 1.0 * time});
  }
  Workbench bench(Instance::from_pairs(3UL * kMachines, kMachines, pairs));
  bench.best.raise_bound(1000, "lp");
  EXPECT_LE(bench.run_alone(kind_named("belief search"), 300'000'000).makespan(), 1005);
}

TEST(Relaxation, IsValidAtEveryStopAndEndsAtTheLpValue) {
  constexpr int kJobs = 360;
  constexpr int kMachines = 110;
  Random random(1);
  std::vector<double> times;
  for (int job = 0; job < kJobs; ++job) {
    const int size = 50 + random.below(100);
    for (int machine = 0; machine < kMachines; ++machine)
      times.push_back((size / (1 + (machine / 50.0))) + (machine * 7 % 13));
  }
  const Instance instance = Instance::from_matrix(kJobs, kMachines, times);
  const double value = oracle::clp_value(instance, Assignment(kJobs, kNoMachine), kCannotRun);
  const Reduction reduction(instance);
  Relaxation relaxation(reduction.problem());
  Limits whole;
  double bound = 0;
  int stops = 0;
  for (; !relaxation.is_finished(); ++stops) {
    Limits slice = whole.slice(12 * times.size());
    bound = relaxation.refine(bound, kCannotRun, 2 * value, slice, whole);
    ASSERT_LE(bound, value * kSlack);
    ASSERT_GE(bound, value * (stops < 4 ? 0.9 : 0.999));
  }
  EXPECT_GT(stops, 4);
  EXPECT_NEAR(bound, value, 1e-7 * value);
}

}  // namespace
}  // namespace loadstone
