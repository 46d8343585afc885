#include <cmath>
#include <numeric>

#include "lp/kernels.h"
#include "lp/load_lp.h"
#include "lp/rounding.h"
#include "paper/completion.h"
#include "problem/reduction.h"
#include "support/expect.h"

namespace loadstone {
namespace {

/// Solves a run of related LPs on one warm solver and on cold ones, and holds each against Clp.
void expect_agreement_with_clp(const Instance& instance, std::uint64_t seed, int rounds) {
  const Reduction reduction(instance);
  const Problem& problem = reduction.problem();
  if (problem.num_jobs() == 0) return;
  Random random(seed, 1);
  LoadLp warm(problem.times, problem.fleet);
  LoadLp frozen(problem.times, problem.fleet);
  frozen.freeze_times();
  Limits limits;
  for (int round = 0; round < rounds; ++round) {
    Assignment fixed(problem.num_jobs(), kNoMachine);
    Assignment fixed_in_instance(instance.num_jobs(), kNoMachine);
    const double share = round == 0 ? 0 : std::pow(random.fraction(), 3) / 2;
    const int favoured = 1 + random.below(problem.num_machines());
    for (int job = 0; job < problem.num_jobs(); ++job) {
      const int machine = random.below(favoured);
      if (random.fraction() >= share || problem.time(job, machine) == kCannotRun) continue;
      fixed[job] = machine;
      fixed_in_instance[reduction.instance_job(job)] = reduction.instance_machine(machine);
    }
    double threshold =
        round == 0 ? kCannotRun : problem.time(random.below(problem.num_jobs()), random.below(problem.num_machines()));
    if (round % 2 == 1) threshold = std::ranges::max(problem.shortest) * (1 + (random.below(2) * random.fraction()));
    const std::vector<double> fixed_load = problem.loads(fixed);
    const Residual residual{fixed_load, fixed, std::min(threshold, kNoThreshold)};
    const double expected = oracle::clp_value(instance, fixed_in_instance, threshold);

    LoadLp cold(problem.times, problem.fleet);
    for (LoadLp* lp : {&cold, &warm, &frozen}) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", round " << round << (lp == &cold ? ", cold" : ", warm")
                                      << (lp == &frozen ? ", frozen" : ""));
      ASSERT_EQ(lp->solve(residual, limits), expected == kCannotRun ? LpStatus::kInfeasible : LpStatus::kOptimal);
      if (expected == kCannotRun) continue;
      ASSERT_NEAR(lp->value(), expected, 1e-7 * expected);
      const double bound = certified_bound(problem.times, problem.fleet, residual, lp->weights(), limits);
      ASSERT_LE(bound, lp->value() * kLastDigits);
      ASSERT_GE(bound * kSlack, lp->value());

      Rounding rounding(problem.times, problem.fleet);
      rounding.round(*lp, residual);
      ASSERT_LE(lp->longest_pair(), threshold);
      ASSERT_LE(problem.makespan(rounding.assignment()), (lp->value() + lp->longest_pair()) * kSlack);
    }
  }
}

Instance table_of(int jobs, int machines, const std::function<double(int, int)>& time) {
  std::vector<double> times;
  for (int job = 0; job < jobs; ++job) {
    for (int machine = 0; machine < machines; ++machine) times.push_back(time(job, machine));
  }
  return Instance::from_matrix(jobs, machines, times);
}

TEST(Greedy, PutsTheLongestJobFirstOnTheMachineThatFinishesItFirst) {
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const int machines = 1 + random.below(20);
    const Reduction reduction(table_of(1 + random.below(200), machines, [&](int job, int machine) {
      if (machine != job % machines && random.below(4) == 0) return kCannotRun;
      return seed % 2 == 0 ? 1.0 + random.below(9) : std::exp(30 * random.fraction());
    }));
    const Problem& problem = reduction.problem();
    std::vector<int> order(problem.num_jobs());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](int job) { return problem.shortest[job]; });
    std::vector<double> loads(machines);
    Assignment expected(order.size());
    for (const int job : order) {
      std::vector<double> finish = loads;
      for (int machine = 0; machine < machines; ++machine) finish[machine] += problem.time(job, machine);
      expected[job] = static_cast<int>(std::ranges::min_element(finish) - finish.begin());
      loads[expected[job]] = finish[expected[job]];
    }
    Assignment greedy(order.size(), kNoMachine);
    complete_greedily(problem, greedy);
    ASSERT_EQ(greedy, expected) << seed;
  }
}

TEST(Completion, FixingASettledJobChangesNoLpUnderTheCutoff) {
  int tried = 0;
  for (int seed = 0; seed < 80; ++seed) {
    Random random(seed);
    const Reduction reduction(table_of(12, 3, [&](int, int) { return 1 + (9 * random.fraction()); }));
    const Problem& problem = reduction.problem();
    Limits limits;
    const Assignment none(12, kNoMachine);
    Assignment settled;
    Completion completion(problem, 0, {});
    completion.complete(none, {}, limits, &settled);
    const auto value_with = [&](const Assignment& fixed, double threshold) {
      const std::vector<double> loads = problem.loads(fixed);
      LoadLp lp(problem.times, problem.fleet);
      const bool is_feasible = lp.solve({loads, fixed, threshold}, limits) == LpStatus::kOptimal;
      return std::min(is_feasible ? lp.value() : kCannotRun, completion.cutoff());
    };
    for (int job = 0; job < 12; ++job) {
      if (settled[job] == kNoMachine) continue;
      Assignment fixed = none;
      fixed[job] = settled[job];
      for (int pair = 0; pair < 36; ++pair) {
        const double threshold = problem.time(pair / 3, pair % 3);
        ASSERT_NEAR(value_with(fixed, threshold), value_with(none, threshold), 1e-6) << seed;
      }
      ++tried;
    }
  }
  EXPECT_GT(tried, 300);
}

TEST(LoadLp, AgreesWithClpOnSmallInstances) {
  for (int seed = 0; seed < seeds(2000) && !HasFailure(); ++seed)
    expect_agreement_with_clp(oracle::random_case(seed).instance, seed, 4);
}

TEST(LoadLp, AgreesWithClpWhenListsAreShortAndTiersMany) {
  for (int seed = 0; seed < seeds(120) && !HasFailure(); ++seed)
    expect_agreement_with_clp(oracle::random_case(seed, 120, 24).instance, seed, 5);
}

TEST(LoadLp, AgreesWithClpOnTheStandardFamilies) {
  for (const Family family : {Family::kUniform, Family::kJobCorrelated, Family::kMachineCorrelated}) {
    expect_agreement_with_clp(generate({family, 800, 60, 1}), 1, 2);
    expect_agreement_with_clp(generate({family, 2500, 9, 2}), 2, 3);
  }
}

TEST(LoadLp, DoesNotStallOnTies) {
  Random random(5);
  expect_agreement_with_clp(generate({Family::kUniform, 700, 40, 3, 1, 2}), 3, 3);
  expect_agreement_with_clp(table_of(400, 25, [](int job, int machine) { return (1 + (job % 7)) * (1 + machine); }), 4,
                            3);
  expect_agreement_with_clp(
      table_of(600, 30,
               [&](int job, int machine) { return machine == job % 30 || random.below(9) == 0 ? 1 : kCannotRun; }),
      5, 3);
  expect_agreement_with_clp(generate({Family::kJobCorrelated, 500, 3, 6}).with_copies({12, 1, 20}), 6, 3);
}

TEST(LoadLp, FollowsLongChainsOfMachines) {
  const auto chain = [](int job, int machine) {
    const int step = machine - (job * job / 1500);
    return step == 0 || step == 1 ? 1 + (2 * step) + (job % 3) : kCannotRun;
  };
  expect_agreement_with_clp(table_of(300, 61, chain), 7, 4);
}

TEST(LoadLp, StopsEarlyOnlyAboveTheCutoff) {
  const Reduction reduction(generate({Family::kUniform, 60, 6, 1}));
  const Problem& problem = reduction.problem();
  const double value = bound(generate({Family::kUniform, 60, 6, 1})).lp;
  Limits limits;
  EXPECT_EQ(LoadLp(problem.times, problem.fleet).solve({problem.base_load}, limits, value * 0.999), LpStatus::kCutOff);
  EXPECT_EQ(LoadLp(problem.times, problem.fleet).solve({problem.base_load}, limits, value), LpStatus::kOptimal);
}

TEST(Kernels, ARowWithNoPairInReachCostsInfinity) {
  const std::vector<double> fives(20, 5);
  const TimeTable table(1, 20, fives.data(), nullptr);
  EXPECT_EQ(least_cost(table.row(0), 20, fives.data(), 4), kCannotRun);
  EXPECT_EQ(least_cost(table.row(0), 20, fives.data(), 5), 25);
}

TEST(Certificate, AnyWeightsGiveAValidBound) {
  for (int seed = 0; seed < seeds(1000); ++seed) {
    const Instance instance = oracle::random_case(seed).instance;
    const Reduction reduction(instance);
    const Problem& problem = reduction.problem();
    Random random(seed);
    std::vector<double> weights(problem.num_types());
    for (double& weight : weights) weight = random.below(3) * random.fraction();
    Limits limits;
    ASSERT_LE(certified_bound(problem.times, problem.fleet, {problem.base_load}, weights, limits),
              oracle::makespan_of(instance, oracle::brute_force(instance)))
        << seed;
  }
}

}  // namespace
}  // namespace loadstone
