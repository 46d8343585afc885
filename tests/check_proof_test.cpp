// The checker of certificates, against brute force.
#include <loadstone/loadstone.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "base/random.h"
#include "check/knapsack_search.h"
#include "support/expect.h"

namespace loadstone {
namespace {

checker::Price best_subset_price(const std::vector<checker::Item>& items, checker::Wide capacity,
                                 std::size_t from = 0) {
  if (from == items.size()) return 0;
  const checker::Price without = best_subset_price(items, capacity, from + 1);
  if (items[from].weight > capacity) return without;
  return std::max(without, items[from].price + best_subset_price(items, capacity - items[from].weight, from + 1));
}

checker::KnapsackProblem random_knapsack(Random& random) {
  const std::int64_t longest = std::vector<std::int64_t>{4, 60, 3000, 1'000'000'000'000}[random.below(4)];
  const std::int64_t shortest = random.below(2) == 0 ? 1 : longest * 3 / 4;
  const int kind = random.below(4);
  checker::KnapsackProblem knapsack;
  std::int64_t sum = 0;
  std::int64_t heaviest = 0;
  for (int left = 2 + random.below(12); left > 0; --left) {
    const std::int64_t weight = random.between(shortest, longest);
    const std::vector prices{weight, (weight * 100) + random.below(9), random.between(1, 3), random.between(1, 9999)};
    knapsack.items.push_back({weight, prices[kind]});
    sum += weight;
    heaviest = std::max(heaviest, weight);
  }
  knapsack.capacity = random.between(heaviest, sum - 1);
  std::ranges::sort(knapsack.items, checker::is_denser);
  return knapsack;
}

TEST(ProofSack, EachSearchAloneKeepsTheOptimumInItsRange) {
  for (int seed = 0; seed < seeds(4000); ++seed) {
    Random random(seed);
    const checker::KnapsackProblem knapsack = random_knapsack(random);
    const checker::Price best = best_subset_price(knapsack.items, knapsack.capacity);
    const checker::Price tolerance = random.below(2) == 0 ? 0 : random.between(0, best / 8);
    for (const std::int64_t effort : {40, 400, 4000, 40'000, 4'000'000}) {
      for (int method = 0; method < 4; ++method) {
        checker::Range range{0, std::int64_t{1} << 53U};
        checker::Goal goal(range, tolerance);
        checker::Work work{effort};
        if (method == 0) checker::narrow(knapsack, range, tolerance, work);
        if (method == 1) checker::search_core(knapsack, goal, work);
        if (method == 2) checker::search_tree(knapsack, goal, work);
        if (method == 3) checker::search_table(knapsack, goal, work);
        ASSERT_TRUE(range.low <= best && best <= range.high) << "seed " << seed << ", method " << method;
        ASSERT_TRUE(goal.is_met() || effort < 4'000'000 || method == 3) << "seed " << seed << ", method " << method;
      }
    }
  }
}

/// The definition, for times in whole numbers of 1 / scale.
bool claim_holds(const Instance& instance, const Proof& proof, const PartialAssignment& pins, double scale) {
  const auto whole = [&](double time) { return std::llround(time * scale); };
  std::int64_t spare = 0;
  for (int job = 0; job < instance.num_jobs(); ++job)
    spare += pins.machine[job] == kNoMachine || pins.any_copy[job] ? proof.prices[job] : 0;
  for (int machine = 0; machine < instance.num_machines(); ++machine) {
    std::int64_t room = whole(proof.bound) - whole(instance.busy(machine));
    std::vector<checker::Item> items;
    for (int job = 0; job < instance.num_jobs(); ++job) {
      const int pin = pins.machine[job];
      const double time = instance.time(job, machine);
      if (pin != kNoMachine && !pins.any_copy[job]) {
        room -= pin == machine ? whole(time) : 0;
      } else if (time < kCannotRun && (pin == kNoMachine || instance.type_of(pin) == instance.type_of(machine))) {
        items.push_back({whole(time), proof.prices[job]});
      }
    }
    if (room <= 0) return true;
    spare -= best_subset_price(items, room - 1);
  }
  return spare > 0;
}

TEST(ProofCheck, AgreesWithTheDefinitionOnBothSidesOfTheLargestBound) {
  for (int seed = 0; seed < seeds(3000); ++seed) {
    Random random(seed);
    const int jobs = 1 + random.below(10);
    const int types = 1 + random.below(3);
    const double scale = std::vector{1.0, 10.0, 1e6}[random.below(3)];
    const std::int64_t longest = random.below(2) == 0 ? 9 : 10'000'000;
    const auto any_time = [&] { return static_cast<double>(random.between(0, longest)) / scale; };
    std::vector<Pair> pairs;
    Proof proof;
    const std::int64_t dearest = std::vector<std::int64_t>{0, 1, 20, std::int64_t{1} << 49U}[random.below(4)];
    for (int job = 0; job < jobs; ++job) {
      for (int type = 0; type < types; ++type) {
        if (type == job % types || random.below(5) > 0) pairs.push_back({job, type, any_time()});
      }
      proof.prices.push_back(dearest == 0 ? std::llround(pairs.back().time * scale) : random.between(0, dearest));
    }
    std::vector<int> copies(types);
    for (int& count : copies) count = 1 + random.below(2);
    Instance instance = Instance::from_pairs(jobs, types, pairs).with_copies(copies);
    std::vector<double> busy(instance.num_machines());
    for (double& time : busy) time = random.below(5) == 0 ? any_time() : 0;
    instance = instance.with_busy(busy);
    PartialAssignment pins{Assignment(jobs, kNoMachine), std::vector<bool>(jobs)};
    for (int job = 0; job < jobs; ++job) {
      const int machine = random.below(busy.size());
      if (random.below(6) > 0 || instance.time(job, machine) == kCannotRun) continue;
      pins.machine[job] = machine;
      pins.any_copy[job] = random.below(2) == 0;
    }
    // Bisection ends on the two bounds that are hardest to tell apart.
    for (std::int64_t low = 0, high = 12 * longest; high - low > 1;) {
      const std::int64_t middle = std::midpoint(low, high);
      proof.bound = static_cast<double>(middle) / scale;
      const bool holds = claim_holds(instance, proof, pins, scale);
      ASSERT_EQ(check_proof(instance, proof, pins).status, holds ? ProofStatus::kHolds : ProofStatus::kDoesNotHold)
          << "seed " << seed << ", bound " << proof.bound;
      (holds ? low : high) = middle;
    }
  }
}

TEST(ProofCheck, TakesTimesAsTheyWereWritten) {
  const auto status = [](const std::vector<double>& times, double bound) {
    return check_proof(identical_machines(times, 1), {bound, std::vector<std::int64_t>(times.size(), 1)}).status;
  };
  EXPECT_EQ(status({0.1, 0.7}, 0.8), ProofStatus::kHolds);
  EXPECT_EQ(status({0.1, 0.2}, 0.1 + 0.2), ProofStatus::kDoesNotHold);
  EXPECT_EQ(status({1e40, 1e-40}, 1e40), ProofStatus::kHolds);
  EXPECT_EQ(status({1e40, 1e-40}, 1.000000000000001e40), ProofStatus::kDoesNotHold);
  // These add up to 1 exactly, in digits that are too far down.
  EXPECT_EQ(status({0.9999999999999999, 9.999999999e-17, 1e-26}, 1), ProofStatus::kTooCostly);
}

TEST(ProofCheck, FillsLargeTablesFractionallyWithoutAnySearch) {
  Random random(1);
  std::vector<double> times(20'000);
  Proof proof;
  for (double& time : times) {
    proof.prices.push_back(random.between(1, 1000));
    time = static_cast<double>(proof.prices.back());
  }
  proof.bound = std::ceil(std::reduce(times.begin(), times.end()) / 7);
  EXPECT_EQ(check_proof(identical_machines(times, 7), proof, {}, 0).status, ProofStatus::kHolds);
  proof.bound += 1000;
  EXPECT_EQ(check_proof(identical_machines(times, 7), proof, {}, 0).status, ProofStatus::kDoesNotHold);
}

TEST(ProofCheck, SaysWhenTheWorkRunsOut) {
  const Instance instance = identical_machines({2, 2, 2, 3, 3, 3, 3, 3}, 3);
  const Proof proof{8, {20, 20, 20, 31, 31, 31, 31, 31}};
  EXPECT_THAT(check_proof(instance, proof, {}, 0).message, testing::HasSubstr("too costly to decide"));
  EXPECT_EQ(check_proof(instance, proof).status, ProofStatus::kHolds);
}

TEST(ProofFile, ReadsBackExactly) {
  const Instance instance = Instance::from_matrix(3, 1, {1, 2, 3}, {.jobs = {"a", "a ", "\"<\n"}});
  for (const double bound : {0.0, 0.1 + 0.2, 1e22, 123456789012345680.0, 1e-90}) {
    const Proof proof{bound, {0, (std::int64_t{1} << 53U) - 2, 1}};
    const Proof read = parse_proof(instance, proof_to_json(instance, proof), "proof");
    EXPECT_EQ(read.bound, proof.bound);
    EXPECT_EQ(read.prices, proof.prices);
  }
}

TEST(ProofFile, RefusesWhatBreaksTheFormat) {
  const Instance instance = identical_machines({1, 2}, 1);
  const auto refuses = [&](const std::string& rest, const std::string& cause) {
    expect_refusal([&] { parse_proof(instance, R"({"format": "loadstone-proof/)" + rest, "p.json"); },
                   {"p.json", cause});
  };
  for (const std::string price : {"-1", "0.5", "\"1\"", "true", "null", "[1]", "1e30"})
    refuses(R"(1", "bound": 1, "prices": {"J1": )" + price + "}}", "whole number");
  for (const std::string bound : {"-1", "\"1\"", "null"})
    refuses(R"(1", "prices": {}, "bound": )" + bound + "}", "'bound' must be");
  refuses(R"(1", "bound": 1, "prices": {"J1": 9007199254740991, "J2": 1}})", "less than 2^53");
  refuses(R"(1", "bound": 1, "prices": {"J1": 0, "J1": 1}})", "repeated");
  refuses(R"(1", "bound": 1, "prices": {"j1": 1}})", "no job 'j1'");
  refuses(R"(1", "bound": 1, "bound": 2, "prices": {}})", "repeated");
  refuses(R"(1", "bound": 1})", "needs 'prices'");
  refuses(R"(3", "bound": 1, "prices": {}})", "loadstone-proof/3");
}

}  // namespace
}  // namespace loadstone
