#include <gmock/gmock.h>
#include <loadstone/split.h>

#include <algorithm>
#include <numeric>

#include "model/groups.h"
#include "model/instance_data.h"
#include "rules/problem/relax.h"
#include "solve/rules/ruled_run.h"
#include "support/expect.h"
#include "support/ruled_oracle.h"

namespace loadstone {
namespace {

using oracle::RuledCase;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr double kRoundingError = 1e-8;
constexpr std::uint64_t kAmpleWork = 200'000'000;

/// Calls `test` with each random case that is not refused as input, and its optimum.
template <typename Test>
void for_ruled_cases(int count, const Test& test) {
  for (int seed = 0; seed < seeds(count) && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    std::optional<RuledCase> given;
    try {
      given = oracle::random_ruled_case(seed);
      if (!given->instance.has_rules()) continue;
      relax(given->instance, given->pins);
      pins_of_groups(given->instance, given->pins);
    } catch (const InputError& error) {
      if (given) EXPECT_EQ(oracle::ruled_optimum(given->instance, given->pins), kCannotRun) << error.what();
      continue;
    }
    test(seed, *given, oracle::ruled_optimum(given->instance, given->pins));
  }
}

/// `ask` must prove the optimum, or that there is no schedule.
void expect_proved(const RuledCase& given, double optimum, const std::function<Result()>& ask) {
  if (optimum == kCannotRun) {
    EXPECT_THROW(ask(), Infeasible);
    return;
  }
  const Result result = ask();
  EXPECT_NEAR(oracle::ruled_makespan(given.instance, given.pins, result.assignment), result.makespan, kRoundingError);
  EXPECT_NEAR(result.makespan, optimum, 10 * kRoundingError);
  EXPECT_EQ(result.status, Status::kOptimal);
  EXPECT_FALSE(result.guarantee_holds);
}

TEST(Rules, ProofsAgreeWithBruteForce) {
  for_ruled_cases(3000, [](int seed, const RuledCase& given, double optimum) {
    expect_proved(given, optimum, [&] {
      return solve(given.instance, {.prediction = seed % 4 == 0 ? std::optional(given.prediction) : std::nullopt,
                                    .pins = given.pins,
                                    .gap = 0,
                                    .work_limit = kAmpleWork,
                                    .threads = 1 + (seed % 7 == 0 ? 1 : 0)});
    });
    if (!given.pins.machine.empty() || optimum == kCannotRun) return;
    EXPECT_LE(bound(given.instance).lower_bound, optimum + kRoundingError);
  });
}

TEST(Rules, EachEngineAloneIsTruthful) {
  for_ruled_cases(1500, [](int seed, const RuledCase& given, double optimum) {
    const Relaxed relaxed = relax(given.instance, given.pins);
    if (!relaxed.instance) return;
    // Every other case only asks whether a deadline can be met.
    const double ceiling = seed % 2 == 0 ? kCannotRun : seed % 37;
    const RuledProblem problem(given.instance, *relaxed.instance, given.pins, ceiling);
    for (const RuledEngineKind* kind : ruled_roster()) {
      SCOPED_TRACE(kind->name);
      Incumbent best(workload_of(given.instance), Clock::now());
      ThreadPool thread(1);
      Limits limits(Clock::now(), kCannotRun, kind->has_copies ? 30'000 : kAmpleWork, {});
      RuledRun run({best, thread, limits}, problem, seed);
      run.start({});
      run.play({&kind, 1}, limits);
      EXPECT_LE(best.bound(), optimum + kRoundingError);
      if (best.makespan() < kCannotRun)
        EXPECT_NEAR(oracle::ruled_makespan(given.instance, given.pins, best.assignment()), best.makespan(),
                    kRoundingError);
      if (kind->name == "job tree") EXPECT_TRUE(run.is_settled());
    }
  });
}

TEST(Rules, ADeadlineFindsTheFewestCopies) {
  for_ruled_cases(600, [](int seed, const RuledCase& given, double) {
    if (given.instance.num_types() > 1 || given.instance.num_jobs() > 5) return;
    const Instance instance = given.instance.with_copies({1});
    const double deadline = 8.05 + (seed % 50);
    int fewest = 1;
    const auto meets = [&](int count) {
      return oracle::ruled_optimum(with_copies_as_busy(instance, {count}), {}) <= deadline;
    };
    while (fewest <= instance.num_jobs() && !meets(fewest)) ++fewest;
    const Options options{.work_limit = kAmpleWork, .threads = 1, .deadline = deadline};
    if (fewest > instance.num_jobs()) {
      EXPECT_THROW(solve(instance, options), Infeasible);
      return;
    }
    const Result result = solve(instance, options);
    EXPECT_EQ(result.deadline.value_or(DeadlineReport{}).copies, fewest);
    EXPECT_TRUE(result.deadline && result.deadline->proved_fewest);
    EXPECT_LE(oracle::ruled_makespan(result.sized_instance.value_or(instance), {}, result.assignment), deadline);
  });
}

TEST(Rules, ACapOnMovesAgreesWithBruteForce) {
  for_ruled_cases(1500, [](int seed, const RuledCase& given, double) {
    const std::size_t cap = seed % 5;
    double optimum = kCannotRun;
    oracle::for_each_valid(given.instance, given.pins, [&](const Assignment& schedule, double makespan) {
      if (makespan < optimum && count_moves(given.instance, given.prediction, schedule) <= cap) optimum = makespan;
    });
    try {
      const Result result = solve(given.instance, {.prediction = given.prediction,
                                                   .pins = given.pins,
                                                   .max_moves = cap,
                                                   .gap = 0,
                                                   .work_limit = kAmpleWork,
                                                   .threads = 1});
      EXPECT_LE(count_moves(given.instance, given.prediction, result.assignment), cap);
      expect_proved(given, optimum, [&] { return Result(result); });
    } catch (const Infeasible&) {
      EXPECT_EQ(optimum, kCannotRun);
    } catch (const InputError&) {
      EXPECT_EQ(optimum, kCannotRun);
    }
  });
}

TEST(Rules, ReplanMendsAPlanWithTheFewestMoves) {
  int needless = 0;
  for_ruled_cases(200, [&](int, const RuledCase& given, double optimum) {
    if (optimum == kCannotRun) return;
    const Result result = replan(given.instance, {.prediction = given.prediction,
                                                  .pins = given.pins,
                                                  .gap = 0,
                                                  .work_limit = 4'000'000,
                                                  .threads = 1,
                                                  .slack = 0.2137});
    EXPECT_LE(oracle::ruled_makespan(given.instance, given.pins, result.assignment),
              (1.2137 * optimum) + kRoundingError);
    std::size_t fewest = SIZE_MAX;
    oracle::for_each_valid(given.instance, given.pins, [&](const Assignment& schedule, double makespan) {
      if (makespan <= 1.2137 * optimum)
        fewest = std::min(fewest, count_moves(given.instance, given.prediction, schedule));
    });
    needless += count_moves(given.instance, given.prediction, result.assignment) > fewest ? 1 : 0;
  });
  EXPECT_LE(needless, seeds(200) / 50);
}

TEST(Rules, SplitKeepsThem) {
  for_ruled_cases(500, [](int, const RuledCase& given, double) {
    const Instance instance = given.instance.with_groups({});
    const double optimum = oracle::ruled_optimum(instance, {});
    if (optimum == kCannotRun) {
      EXPECT_THROW(split(instance), Infeasible);
      return;
    }
    Assignment schedule(instance.num_jobs(), kNoMachine);
    const auto shards = split(instance);
    for (int machine = 0; machine < std::ssize(shards); ++machine) {
      for (const std::string& name : shards[machine]) schedule[std::stoi(name.substr(1)) - 1] = machine;
    }
    EXPECT_NEAR(oracle::ruled_makespan(instance, {}, schedule), optimum, 1e-3 * optimum);
  });
}

Instance three_jobs() { return Instance::from_matrix(3, 1, {4, 5, 6}, {{"a", "b", "c"}, {"gpu"}}).with_copies({2}); }

TEST(Rules, InfeasibilityNamesItsCause) {
  const auto expect_cause = [](const Rules& rules, const char* cause) {
    EXPECT_THAT([&] { solve(three_jobs().with_rules(rules)); }, ThrowsMessage<Infeasible>(HasSubstr(cause)));
  };
  expect_cause({.max_jobs = {1}}, "the jobs need 3 slots in all, but the machines have 2");
  expect_cause({.resources = {{"mem", {1, 9, 1}, {8}}}}, "'b' fits on no machine");
  expect_cause({.resources = {{"mem", {5, 5, 6}, {9}}}}, "can hold only 2 of them");
  expect_cause({.apart = {{"replica_of", {"x", "x", "x"}}}}, "3 jobs whose 'replica_of' is 'x' must be apart");
}

TEST(Rules, DecimalAmountsAddUpExactly) {
  const Instance instance = three_jobs().with_rules({.resources = {{"mem", {0.1, 0.2, 0.3}, {0.3}}}});
  const Result result = solve(instance);
  EXPECT_EQ(result.makespan, 9);
  EXPECT_THAT(result.usage, testing::ElementsAre(testing::ElementsAre(0.3, 0.3)));
}

TEST(Rules, TheCostliestIsNamed) {
  const Result result = solve(three_jobs().with_rules({.max_jobs = {2}, .apart = {{"replica_of", {"x", "x", ""}}}}));
  EXPECT_EQ(result.makespan, 10);
  ASSERT_EQ(result.rule_costs.size(), 1);
  EXPECT_EQ(result.rule_costs[0].rule, "replica_of");
  EXPECT_EQ(result.rule_costs[0].makespan_without, 9);
}

TEST(Rules, ThePapersAlgorithmsRefuseThem) {
  EXPECT_THAT([] { solve(three_jobs().with_rules({.max_jobs = {2}}), {.algorithm = Algorithm::kLst}); },
              ThrowsMessage<InputError>(HasSubstr("do not cover rules")));
}

TEST(Rules, NoneFoundIsNotAProof) {
  // Sixty jobs that fill twenty machines exactly, and no time to search.
  Random random(3);
  std::vector<double> demand;
  for (int machine = 0; machine < 20; ++machine) {
    const double first = 250 + random.below(150);
    const double second = 250 + random.below(150);
    demand.insert(demand.end(), {first, second, 1000 - first - second});
  }
  const Instance instance = Instance::from_matrix(60, 1, std::vector(60, 1.0))
                                .with_copies({20})
                                .with_rules({.resources = {{"mem", demand, {1000}}}});
  EXPECT_THAT([&] { solve(instance, {.work_limit = 1}); },
              ThrowsMessage<NoScheduleFound>(HasSubstr("in the best attempt")));
  EXPECT_EQ(solve(instance, {.work_limit = 10 * kAmpleWork}).makespan, 3);
}

}  // namespace
}  // namespace loadstone
