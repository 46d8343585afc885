#include <loadstone/balance.h>

#include <algorithm>
#include <cmath>

#include "split/kernel/batch.h"
#include "support/expect.h"

namespace loadstone {
namespace {

TEST(Balance, RowsShareAListOrHaveTheirOwn) {
  const std::vector<double> weights{9, 1, 1, 1, 1, 1, 1, 9};
  const std::vector<int> parts = balance(weights, 2, {.max_jobs = {1, 3, 3, 1}, .apart = {7, -1, -1, 7}, .rows = 2});
  EXPECT_EQ(parts, (std::vector{0, 1, 1, 1, 0, 0, 0, 1}));
  EXPECT_THROW(balance(weights, 2, {.rows = 3}), InputError);
  EXPECT_THROW(balance(weights, 2, {.apart = {1, 2, 3}}), InputError);
  EXPECT_THROW(balance(weights, 2, {.max_jobs = {3}}), Infeasible);
}

TEST(Balance, KeepsSlotsAndSetsAtEveryScale) {
  Random random(1);
  for (int round = 0; round < 200; ++round) {
    const int parts = 2 + random.below(20);
    const int jobs = 1 + random.below(150);
    const int exponent = random.below(2080) - 1070;
    BalanceOptions options{.max_jobs = {((jobs + parts - 1) / parts) + random.below(2)}};
    std::vector<double> weights;
    for (int job = 0; job < jobs; ++job) {
      weights.push_back(std::ldexp(random.fraction(), exponent));
      options.apart.push_back(round % 3 == 0 ? kUnlabelled : job / 2);
      if (round % 2 == 0) options.previous.push_back(random.below(parts));
    }
    const std::vector<int> found = balance(weights, parts, options);
    for (int part = 0; part < parts; ++part) EXPECT_LE(std::ranges::count(found, part), options.max_jobs.front());
    for (int job = 1; job < jobs && round % 3 != 0; job += 2) EXPECT_NE(found[job], found[job - 1]);
  }
}

// The search stops at the bound, so one that is too high would cost quality unseen.
TEST(Balance, TheKernelsBoundIsNeverAboveTheOptimum) {
  Random random(2);
  for (int round = 0; round < 300; ++round) {
    const int parts = 1 + random.below(3);
    std::vector<double> weights(1 + random.below(7));
    for (double& weight : weights) weight = random.below(4) == 0 ? random.below(100) : random.below(20);
    const std::vector<int> slots(parts, static_cast<int>((weights.size() + parts - 1) / parts) + random.below(2));
    const Batch batch({.weights = weights, .parts = parts, .slots = slots});
    EXPECT_TRUE(std::ranges::is_sorted(batch.weights, std::greater{}));
    for (int code = 0; code < std::pow(parts, batch.num_jobs()); ++code) {
      std::vector<std::int64_t> loads(parts);
      std::vector<int> counts(parts);
      for (int job = 0, rest = code; job < batch.num_jobs(); ++job, rest /= parts) {
        loads[rest % parts] += batch.weights[job];
        ++counts[rest % parts];
      }
      ASSERT_TRUE(std::ranges::max(counts) > slots.front() || batch.bound <= std::ranges::max(loads));
    }
  }
}

}  // namespace
}  // namespace loadstone
