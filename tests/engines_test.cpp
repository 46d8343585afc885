// Each engine alone. In a whole solve one finds the optimum first, which would hide the faults of another.
#include <map>
#include <set>

#include "search/cheapest_types.h"
#include "solve/roster.h"
#include "support/expect.h"
#include "support/workbench.h"

namespace loadstone {
namespace {

const EngineKind& kind_named(std::string_view name) {
  const std::vector<const EngineKind*> kinds = roster();
  return **std::ranges::find(kinds, name, &EngineKind::name);
}

double optimum_of(const oracle::Case& given) {
  return oracle::makespan_of(given.instance, oracle::brute_force(given.instance, given.pins));
}

TEST(Engines, OfferValidSchedulesAndFindMostOptimaThatGreedyMisses) {
  std::map<std::string_view, int> reached;
  int missed = 0;
  for (int seed = 0; seed < seeds(1600) && !HasFailure(); ++seed) {
    const oracle::Case given = oracle::random_case(seed, 8, 4);
    const double optimum = optimum_of(given);
    Workbench bench(given.instance, given.pins);
    if (bench.best.makespan() <= optimum * kSlack) continue;
    ++missed;
    for (const EngineKind* kind : roster()) {
      const std::string_view name = kind->name;
      // It is told the optimum, so that it stops there. Those that look for prices may never get there.
      const LocalIncumbent incumbent = bench.run_alone(*kind, kind->certifies ? 5000 : 500'000, optimum / kLastDigits);
      const Assignment schedule = bench.reduction.expand(incumbent.assignment());
      EXPECT_NEAR(oracle::makespan_of(given.instance, schedule), incumbent.makespan(), 1e-12 * optimum) << seed << name;
      EXPECT_GE(incumbent.makespan() * kLastDigits, optimum) << seed << name;
      if (!kind->certifies) reached[name] += incumbent.makespan() <= optimum * kSlack ? 1 : 0;
    }
  }
  reached.erase("probing");  // It only proves bounds.
  for (const auto& [name, count] : reached) EXPECT_GT(count, (name == "best fit" ? 0.1 : 0.6) * missed) << name;
}

/// Two halves of the seeds, so that a long run can use two cores.
class EngineBounds : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Halves, EngineBounds, testing::Values(0, 1));

TEST_P(EngineBounds, NeverPassTheOptimum) {
  const std::set<std::string_view> complete{"lp search", "knapsack search"};
  std::map<std::string_view, int> proved;
  int cases = 0;
  for (int seed = GetParam(); seed < seeds(3000) && !HasFailure(); seed += 2) {
    const oracle::Case given = oracle::random_case(seed, 7, 4);
    const double optimum = optimum_of(given);
    Workbench bench(given.instance, given.pins);
    bench.best.raise_bound(std::ranges::max(bench.problem.base_load), "base load");
    if (bench.problem.num_jobs() == 0) continue;
    ++cases;
    for (const EngineKind* kind : roster()) {
      const bool is_complete = complete.contains(kind->name);
      const bool proves = is_complete || kind->certifies || kind->name == "cover search";
      const std::uint64_t work = !proves ? 2000 : kind->name == "price ascent" ? 20'000 : 200'000;
      const LocalIncumbent incumbent = bench.run_alone(*kind, is_complete ? 1'000'000'000 : work);
      EXPECT_TRUE(incumbent.is_good_enough() || !is_complete) << seed << kind->name;
      EXPECT_LE(incumbent.bound(), optimum * kLastDigits) << seed << kind->name;
      if (proves) proved[kind->name] += incumbent.bound() >= optimum * 0.9 ? 1 : 0;
    }
  }
  for (const auto& [name, count] : proved) EXPECT_GT(count, 0.3 * cases) << name;
}

// Large, alike times take the knapsack search to its counted tables.
TEST(KnapsackSearch, CountsJobsTruthfully) {
  for (int seed = 0; seed < seeds(400) && !HasFailure(); ++seed) {
    const std::int64_t shortest = seed % 2 == 0 ? 100 : 50'000;
    const Instance instance = generate({Family::kUniform, 6UL + (seed % 4), 3, static_cast<std::uint64_t>(seed),
                                        shortest, shortest + (shortest / (5 + (seed % 20)))});
    Workbench bench(instance);
    const LocalIncumbent incumbent = bench.run_alone(kind_named("knapsack search"), 1'000'000'000);
    const double optimum = optimum_of({instance});
    EXPECT_EQ(std::pair(incumbent.bound(), incumbent.makespan()), std::pair(optimum, optimum)) << seed;
  }
}

// Brute force is too slow here, but the three share no search code, and each must find what the others prove.
TEST(CompleteSearches, AgreeOnLikeMachines) {
  for (int seed = 0; seed < seeds(120) && !HasFailure(); ++seed) {
    Random random(seed);
    std::vector<double> times(13);
    for (double& time : times) time = static_cast<double>(random.between(20, seed % 2 == 0 ? 60 : 100'000));
    Workbench bench(identical_machines(times, 4).with_busy({0, 0, 0, seed % 3 == 0 ? 15.0 : 0}));
    bench.best.raise_bound(15, "base load");
    const double optimum = bench.run_alone(kind_named("lp search"), 1'000'000'000).makespan();
    for (const char* name : {"cover search", "configuration lp"}) {
      const LocalIncumbent incumbent = bench.run_alone(kind_named(name), 1'000'000'000);
      EXPECT_EQ(std::pair(incumbent.bound(), incumbent.makespan()), std::pair(optimum, optimum)) << seed << name;
    }
  }
}

TEST(ConfigurationLp, StaysBelowAPlantedPackingWhenItMergesUnequalJobs) {
  Random random(1);
  std::vector<double> times;
  for (int machine = 0; machine < 200; ++machine) {
    const auto first = static_cast<double>(random.between(30'000, 70'000));
    times.insert(times.end(), {first, 100'000 - first});
  }
  Workbench bench(identical_machines(times, 200));
  bench.best.replace(Assignment(times.size(), 0), "poor");
  bench.best.raise_bound(90'000, "rough");
  const double bound = bench.run_alone(kind_named("configuration lp"), 20'000'000).bound();
  EXPECT_LE(bound, 100'000);
  EXPECT_GT(bound, 90'000);
}

// Copies of a small table's jobs and machines can be scheduled as it can, so its optimum limits their bound.
TEST(PriceScaling, BoundsAndSchedulesRepeatedTables) {
  int raised = 0;
  int packed = 0;
  for (int seed = 0; seed < seeds(40) && !HasFailure(); ++seed) {
    const int repeats = seed % 2 == 0 ? 12 : 2;  // Only the first are enough to be pooled.
    Random random(seed);
    std::vector<double> small(21);
    for (double& time : small) time = static_cast<double>(random.between(3000, 9000)) / (seed % 4 < 2 ? 100 : 7);
    std::vector<double> times;
    for (int repeat = 0; repeat < repeats; ++repeat) times.insert(times.end(), small.begin(), small.end());
    const double enough = optimum_of({Instance::from_matrix(7, 3, small)});
    const Instance instance = Instance::from_matrix(7UL * repeats, 3, times).with_copies({repeats, repeats, repeats});
    Workbench bench(instance);
    bench.best.raise_bound(enough / 2, "rough");
    const LocalIncumbent incumbent = bench.run_alone(kind_named("price scaling"), 20'000'000);
    EXPECT_LE(incumbent.bound(), enough * kLastDigits) << seed;
    EXPECT_NEAR(oracle::makespan_of(instance, bench.reduction.expand(incumbent.assignment())), incumbent.makespan(),
                1e-9 * enough);
    raised += incumbent.bound() >= 0.95 * incumbent.makespan() ? 1 : 0;
    packed += incumbent.makespan() <= 1.01 * enough ? 1 : 0;
  }
  EXPECT_GT(raised, 0.7 * seeds(40));
  EXPECT_GT(packed, 0.7 * seeds(40));
}

TEST(Certificates, HoldAndMostlyReachTheOptimum) {
  int reached = 0;
  for (int seed = 0; seed < seeds(1000) && !HasFailure(); ++seed) {
    const oracle::Case given = oracle::random_case(seed, 8, 4);
    Options options{.pins = given.pins, .gap = 0, .work_limit = 2'000'000, .threads = 1, .proof = true};
    if (seed % 5 == 0) {
      options.prediction = given.prediction;
      options.max_moves = given.instance.num_jobs();
    }
    const Proof proof = solve(given.instance, options).proof.value_or(Proof{kCannotRun});
    const double optimum = optimum_of(given);
    EXPECT_LE(proof.bound, optimum * kLastDigits) << seed;
    EXPECT_EQ(check_proof(given.instance, proof, given.pins).status, ProofStatus::kHolds) << seed;
    reached += proof.bound * kSlack >= optimum ? 1 : 0;
  }
  EXPECT_GT(reached, 0.8 * seeds(1000));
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
    const LocalIncumbent incumbent = bench.run_alone(kind_named("matching"), 1'000'000);
    const double optimum = oracle::makespan_of(instance, oracle::brute_force(instance));
    EXPECT_EQ(std::pair(incumbent.bound(), incumbent.makespan()), std::pair(optimum, optimum)) << seed;
  }
}

TEST(Probing, ClosesMostGapsWhereJobsHaveTwoMachines) {
  int open = 0;
  int closed = 0;
  for (int seed = 0; seed < seeds(800); ++seed) {
    Random random(seed);
    const int jobs = 5 + random.below(6);
    std::vector<Pair> pairs;
    for (int job = 0; job < jobs; ++job) {
      const int first = random.below(6);
      for (const int machine : {first, (first + 1 + random.below(5)) % 6})
        pairs.push_back({job, machine, seed % 2 == 0 ? 20.0 + random.below(60) : 2 + (6 * random.fraction())});
    }
    const Instance instance = Instance::from_pairs(jobs, 6, pairs).with_copies({1 + (seed % 3 / 2), 1, 1, 1, 1, 1});
    const double optimum = oracle::makespan_of(instance, oracle::brute_force(instance));
    Workbench bench(instance);
    const double bound = bench.run_alone(kind_named("probing"), 1'000'000).bound();
    EXPECT_LE(bound, optimum * kLastDigits) << seed;
    if (bench.lp.value() > 0.95 * optimum) continue;
    ++open;
    closed += bound > 0.999 * optimum ? 1 : 0;
  }
  EXPECT_GT(closed, 0.8 * open);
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

// Rows must be longer than a job's list, or it is the plain pool search.
TEST(NarrowPoolSearch, MatchesBruteForceOnLongRows) {
  int missed = 0;
  int reached = 0;
  for (int seed = 0; seed < seeds(1500) && !HasFailure(); ++seed) {
    const oracle::Case given = oracle::random_case(seed, 5, 14);
    Workbench bench(given.instance, given.pins);
    if (bench.problem.num_types() <= CheapestTypes::kListed) continue;
    const double optimum = optimum_of(given);
    if (bench.best.makespan() <= optimum * kSlack) continue;
    const LocalIncumbent incumbent = bench.run_alone(kind_named("narrow pool search"), 500'000, optimum / kLastDigits);
    const Assignment schedule = bench.reduction.expand(incumbent.assignment());
    EXPECT_NEAR(oracle::makespan_of(given.instance, schedule), incumbent.makespan(), 1e-12 * optimum) << seed;
    ++missed;
    reached += incumbent.makespan() <= optimum * kSlack ? 1 : 0;
  }
  EXPECT_GT(reached, 0.6 * missed);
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
