#include <cmath>
#include <numeric>

#include "base/random.h"
#include "exact/knapsack/knapsack.h"
#include "support/expect.h"

namespace loadstone {
namespace {

Result prove(const Instance& instance, Options options = {}) {
  options.gap = 0;
  options.work_limit = 2'000'000'000;
  return solve(instance, options);
}

TEST(Proofs, AgreeWithBruteForce) {
  for (int seed = 0; seed < seeds(3000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const oracle::Case given = oracle::random_case(seed, 11);
    const Result result =
        prove(given.instance, {.prediction = seed % 2 == 0 ? std::optional(given.prediction) : std::nullopt,
                               .pins = given.pins,
                               .threads = 1 + (seed % 3)});
    expect_truthful(given, result,
                    oracle::makespan_of(given.instance, oracle::brute_force(given.instance, given.pins)));
    EXPECT_EQ(result.status, Status::kOptimal);
    EXPECT_EQ(result.stop_reason, StopReason::kOptimal);
  }
}

TEST(Knapsack, MatchesEnumeration) {
  Random random(1);
  Knapsack knapsack;
  for (int round = 0; round < 1500 && !HasFailure(); ++round) {
    const int capacity = random.below(round % 2 == 0 ? 40 : 3000);
    std::vector<Knapsack::Item> items(random.below(10));
    for (int at = 0; at < std::ssize(items); ++at)
      items[at] = {random.below(capacity + 1) / (1 + random.below(3)), 1 + random.below(1000), at};
    std::vector<Knapsack::Alternatives> expected(items.size());
    int best = 0;
    for (unsigned subset = 0; subset < 1U << items.size(); ++subset) {
      const auto has = [&](const Knapsack::Item& item) {
        return ((subset >> static_cast<unsigned>(item.label)) & 1U) != 0;
      };
      Knapsack::Item sum;
      for (const Knapsack::Item& item : items)
        sum = has(item) ? Knapsack::Item{sum.size + item.size, sum.profit + item.profit} : sum;
      if (sum.size > capacity) continue;
      best = std::max(best, sum.profit);
      for (const Knapsack::Item& item : items) {
        int& entry = has(item) ? expected[item.label].with : expected[item.label].without;
        entry = std::max(entry, sum.profit);
      }
    }
    std::vector<int> packed;
    EXPECT_EQ(knapsack.solve(items, capacity, packed), best);
    EXPECT_EQ(std::accumulate(packed.begin(), packed.end(), 0, [&](int sum, int at) { return sum + items[at].profit; }),
              best);
    EXPECT_LE(std::accumulate(packed.begin(), packed.end(), 0, [&](int sum, int at) { return sum + items[at].size; }),
              capacity);
    std::vector<Knapsack::Alternatives> alternatives;
    EXPECT_EQ(knapsack.analyse(items, capacity, alternatives), best);
    for (std::size_t at = 0; at < items.size(); ++at) {
      EXPECT_EQ(std::pair(alternatives[at].with, alternatives[at].without),
                std::pair(expected[at].with, expected[at].without));
    }
  }
}

void expect_optimum(const Instance& instance, double optimum) {
  const Result result = prove(instance);
  EXPECT_EQ(result.makespan, optimum);
  EXPECT_EQ(result.lower_bound, optimum);
  EXPECT_EQ(result.status, Status::kOptimal);
}

TEST(Numbers, AreExactInAnyUnit) {
  expect_optimum(identical_machines({0.4, 0.4, 0.4, 0.4}, 2), 0.8);
  expect_optimum(identical_machines({0.4e-9, 0.4e-9, 0.4e-9, 0.4e-9}, 2), 0.8e-9);
  expect_optimum(identical_machines({0.4e9, 0.4e9, 0.4e9, 0.4e9}, 2), 0.8e9);
  expect_optimum(identical_machines({0.1, 0.2, 0.3}, 2), 0.3);
  expect_optimum(identical_machines({2147483648, 2147483648, 2147483648}, 2), 4294967296);
  expect_optimum(identical_machines({18, 12, 22, 22}, 2), 40);
  expect_optimum(identical_machines({3, 3, 2, 2, 2}, 2).with_busy({1e6, 1e6}), 1000006);
}

TEST(Numbers, ANearMissIsNeverCalledOptimal) {
  const Result result = solve(identical_machines({3, 3, 2, 2, 2}, 2).with_busy({1e6, 1e6}));
  EXPECT_EQ(result.status == Status::kOptimal, result.makespan == 1000006);
}

TEST(Numbers, TheUnitOfTimeDoesNotChangeTheWork) {
  const Instance seconds = generate({Family::kJobCorrelated, 30, 5, 3});
  std::vector<double> times(150);
  for (int at = 0; at < 150; ++at) times[at] = 1e6 * seconds.time(at / 5, at % 5);
  const Options options{.gap = 0, .work_limit = 100'000'000, .threads = 1};
  const Result scaled = solve(Instance::from_matrix(30, 5, times), options);
  EXPECT_EQ(scaled.status, Status::kOptimal);
  const Result plain = solve(seconds, options);
  EXPECT_EQ(scaled.makespan, 1e6 * plain.makespan);
  const auto work_of = [](const Result& result) {
    double work = 0;
    for (const EngineReport& engine : result.engines) work += static_cast<double>(engine.work);
    return work;
  };
  // Rounding breaks ties differently in another unit, so the two searches differ a little.
  EXPECT_GT(work_of(plain), 10'000);
  EXPECT_NEAR(work_of(scaled) / work_of(plain), 1, 0.5);
}

TEST(Numbers, JobsOfNoTimeAreSpreadEvenly) {
  const Result result = prove(Instance::from_matrix(100, 4, std::vector(400, 0.0)));
  EXPECT_EQ(result.makespan, 0);
  EXPECT_EQ(result.gap, 0);
  for (int machine = 0; machine < 4; ++machine) EXPECT_EQ(std::ranges::count(result.assignment, machine), 25);
}

TEST(Numbers, DegenerateShapesAreSolvedByEveryAlgorithm) {
  for (const char* name : {"auto", "guided", "guided-edit", "lst", "lst-ptas", "mordechai"}) {
    const Options options{.algorithm = parse_algorithm(name)};
    EXPECT_EQ(solve(identical_machines({2, 3}, 5), options).makespan, 3);
    EXPECT_EQ(solve(identical_machines({2, 3}, 1), options).makespan, 5);
    EXPECT_EQ(solve(identical_machines({}, 3).with_busy({0, 2, 0}), options).loads, (std::vector{0.0, 2.0, 0.0}));
  }
}

TEST(Numbers, BadTimesAreRefused) {
  expect_refusal([] { Instance::from_matrix(1, 2, {1, -2}); }, {"J1", "M2", "-2"});
  expect_refusal([] { Instance::from_matrix(2, 1, {1, std::nan("")}); }, {"J2", "cannot run"});
  expect_refusal([] { identical_machines({1e308, 1e308}, 2); }, {"1e+150"});
  expect_refusal([] { identical_machines({9e149, 9e149}, 2); }, {"limit", "1e+150"});
  expect_refusal([] { Instance::from_pairs(1, 1, std::vector<Pair>{{0, 0, 1}, {0, 0, 2}}); }, {"two times"});
  expect_refusal([] { solve(identical_machines({1}, 1), {.epsilon = 1}); }, {"epsilon is 1"});
}

TEST(Limits, AWorkLimitRepeatsExactly) {
  const Instance whole = generate({Family::kJobCorrelated, 120, 17, 2});
  const Instance fine = generate({Family::kUniform, 150, 4, 2, 1, 1'000'000'000}).with_copies({3, 1, 2, 2});
  const PartialAssignment prediction{solve(fine, {.algorithm = Algorithm::kLst}).assignment};
  for (const auto& [instance, base] : {std::pair(whole, Options{}), std::pair(fine, Options{.prediction = prediction}),
                                       std::pair(fine, Options{.prediction = prediction, .max_moves = 9}),
                                       std::pair(whole, Options{.algorithm = Algorithm::kGuided, .budget = 2})}) {
    Options options = base;
    options.gap = 0;
    options.work_limit = 1'500'000;
    options.threads = 3;
    const Result first = solve(instance, options);
    EXPECT_EQ(first.stop_reason, StopReason::kWorkLimit);
    for (int run = 1; run < seeds(24); ++run) ASSERT_EQ(solve(instance, options).assignment, first.assignment);
  }
}

TEST(Limits, ThousandsOfHopelessThresholdsAreSkippedOrCharged) {
  const Instance instance = generate({Family::kUniform, 4000, 10, 1, 1, 1'000'000'000});
  Options options{.prediction = PartialAssignment{Assignment(instance.num_jobs(), 0)},
                  .algorithm = Algorithm::kGuided,
                  .epsilon = 0.02,
                  .budget = 0,
                  .work_limit = 2'000'000};
  EXPECT_NE(solve(instance, options).stop_reason, StopReason::kWorkLimit);
  options.algorithm = Algorithm::kGuidedEdit;
  EXPECT_EQ(solve(instance, options).stop_reason, StopReason::kWorkLimit);
}

TEST(Limits, EveryAlgorithmAnswersAStopRequestAndATimeLimit) {
  const oracle::Case given{generate({Family::kJobCorrelated, 400, 30, 1})};
  for (const char* name : {"auto", "guided", "guided-edit", "lst", "lst-ptas", "mordechai"}) {
    SCOPED_TRACE(name);
    std::stop_source stop;
    Options options{.algorithm = parse_algorithm(name), .budget = 3, .gap = 0, .time_limit_seconds = 0};
    const Result at_once = solve(given.instance, options);
    EXPECT_EQ(at_once.stop_reason, StopReason::kTimeLimit);
    options.time_limit_seconds.reset();
    options.stop_token = stop.get_token();
    options.on_progress = [&](const Progress&) { stop.request_stop(); };
    const Result stopped = solve(given.instance, options);
    if (options.algorithm != Algorithm::kLst) {
      EXPECT_EQ(stopped.stop_reason, StopReason::kInterrupted);
    }
    expect_truthful(given, stopped, at_once.makespan);
  }
}

}  // namespace
}  // namespace loadstone
