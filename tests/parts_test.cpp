// The parts of the searches, each without the rest of a solve.
#include "exact/knapsack/knapsack_bound.h"
#include "exact/knapsack/packer.h"
#include "search/chain/chain_walk.h"
#include "search/chain/repair.h"
#include "support/expect.h"
#include "support/workbench.h"

namespace loadstone {
namespace {

TEST(Domains, PlaceForcedJobsAndUndoThem) {
  const Workbench bench(Instance::from_matrix(3, 2, {6, 5, 6, 7, 1, 2}));
  Limits limits;
  Domains domains(bench.problem, std::vector{0.5, 0.5}, 9, limits);
  ASSERT_EQ(domains.num_jobs(), 3);
  const std::size_t mark = domains.mark();
  domains.place(0, 0);
  ASSERT_TRUE(domains.propagate(limits));
  EXPECT_EQ(domains.placed(), (Assignment{0, 1, kNoMachine}));
  domains.lower_target(6);
  EXPECT_FALSE(domains.propagate(limits));
  domains.undo_to(mark);
  EXPECT_EQ(domains.placed(), Assignment(3, kNoMachine));
  EXPECT_EQ(domains.choices(1), 2);
  EXPECT_EQ(domains.room(0), 6);
}

TEST(Domains, KeepEveryPairOfAnOptimalSchedule) {
  for (int seed = 0; seed < seeds(500); ++seed) {
    const Instance instance = generate({Family::kUniform, 7, 3, static_cast<std::uint64_t>(seed)});
    const Workbench bench(instance);
    Limits limits;
    Domains domains(bench.problem, bench.lp.weights(), oracle::makespan_of(instance, oracle::brute_force(instance)),
                    limits);
    EXPECT_TRUE(!domains.is_refuted() && domains.propagate(limits)) << seed;
  }
}

TEST(Domains, FollowALongChainOfForcedJobsInLinearWork) {
  constexpr int kJobs = 2000;
  std::vector<Pair> pairs;
  for (int job = 0; job < kJobs; ++job) pairs.insert(pairs.end(), {{job, job, 6}, {job, job + 1, 6}});
  const Reduction reduction(Instance::from_pairs(kJobs, kJobs + 1, pairs));
  Limits limits;
  Domains domains(reduction.problem(), std::vector(kJobs + 1, 1.0 / (kJobs + 1)), 6, limits);
  domains.place(kJobs - 1, kJobs - 1);
  ASSERT_TRUE(domains.propagate(limits));
  EXPECT_EQ(domains.placed().front(), 0);
  EXPECT_LT(limits.spent(), 100 * kJobs);
}

TEST(Packer, MatchesEnumerationInAnyUnit) {
  Random random(1);
  Packer packer;
  for (int round = 0; round < 600 && !HasFailure(); ++round) {
    const std::int64_t room = random.between(1, round % 2 == 0 ? 50 : 1'000'000'000'000);
    std::vector<Packer::Item> items(random.below(11));
    for (int at = 0; at < std::ssize(items); ++at)
      items[at] = {random.between(0, room) / (1 + random.below(3)), random.below(1000), at};
    std::vector<std::int64_t> profits;
    for (unsigned subset = 0; subset < 1U << items.size(); ++subset) {
      Packer::Item sum;
      for (const Packer::Item& item : items)
        sum = (subset >> item.label & 1U) != 0 ? Packer::Item{sum.size + item.size, sum.profit + item.profit} : sum;
      if (sum.size <= room) profits.push_back(sum.profit);
    }
    const std::int64_t best = std::ranges::max(profits);
    packer.items = items;
    packer.prepare(room);
    EXPECT_EQ(packer.maximise(1'000'000), best);
    EXPECT_GE(packer.maximise(1), best);
    int good_sets = 0;
    EXPECT_TRUE(packer.enumerate(best / 2, 1'000'000, [&](auto, auto, auto) { return ++good_sets > 0; }));
    EXPECT_EQ(good_sets, std::ranges::count_if(profits, [&](std::int64_t profit) { return profit >= best / 2; }));
  }
}

TEST(Packer, SettlesOnlyWhatEveryBestSetAgreesOn) {
  Random random(2);
  Packer packer;
  for (int round = 0; round < 200; ++round) {
    const int room = 100 + random.below(500);
    std::vector<int> best(room + 1);
    packer.items.clear();
    for (int at = 0; at < 60; ++at) {
      const int size = 1 + random.below(100);
      const int profit = (10 * size) + random.below(30 + round);
      packer.items.push_back({size, profit, at});
      for (int used = room; used >= size; --used) best[used] = std::max(best[used], best[used - size] + profit);
    }
    packer.prepare(room, true);
    EXPECT_EQ(packer.maximise(100'000'000), best[room]) << round;
  }
}

TEST(CountedKnapsack, BoundsTheBestSetOfTheFullCountClosely) {
  Random random(3);
  CountedKnapsack knapsack;
  for (int round = 0; round < 40; round += 3) {
    const CountedKnapsack::Capacity shape{
        .count = 2 + round, .spare = 8 * (2 + round), .is_tight = true, .allows_fewer = false};
    std::vector best(shape.count + 1, std::vector(shape.spare + 1, -1'000'000'000));
    best[0].assign(shape.spare + 1, 0);
    std::vector<Knapsack::Item> items;
    for (int at = 0; at < 150; ++at) {
      const int excess = at < shape.count ? 8 : random.below(16);
      items.push_back({excess, 1'000'000 + (100 * excess) + random.below(round % 2 == 0 ? 10 : 500), at});
      for (int count = shape.count; count > 0; --count) {
        for (int used = shape.spare; used >= excess; --used)
          best[count][used] = std::max(best[count][used], best[count - 1][used - excess] + items.back().profit);
      }
    }
    std::vector<int> packed;
    const int bound = knapsack.solve(items, shape, packed);
    EXPECT_GE(bound, best[shape.count][shape.spare]) << round;
    EXPECT_LE(bound, best[shape.count][shape.spare] + 500) << round;
    std::vector<Knapsack::Alternatives> alternatives;
    EXPECT_EQ(knapsack.analyse(items, shape, alternatives), best[shape.count][shape.spare]) << round;
  }
}

KnapsackBound::NodeStatus knapsack_verdict(const Instance& instance, double target) {
  const Workbench bench(instance);
  Limits limits;
  Domains domains(bench.problem, bench.lp.weights(), target, limits);
  EXPECT_FALSE(domains.is_refuted());
  KnapsackBound knapsacks(domains);
  knapsacks.start_from(bench.lp.weights(), 0);
  return knapsacks.begin(200) ? knapsacks.tighten(limits, limits) : KnapsackBound::NodeStatus::kOpen;
}

TEST(KnapsackBound, RefutesWhatTheLpAllowsButNeverTheOptimum) {
  const Instance instance = identical_machines({7, 7, 7, 6, 6}, 2);  // The LP gives 16.5, and the optimum is 19.
  EXPECT_EQ(knapsack_verdict(instance, 18), KnapsackBound::NodeStatus::kNothingFits);
  EXPECT_NE(knapsack_verdict(instance, 19), KnapsackBound::NodeStatus::kNothingFits);
}

TEST(ChainWalk, ReachesATargetThatNeedsASwap) {
  const Workbench bench(identical_machines({3, 3, 2, 2, 2}, 2));
  Random random(0);
  Limits limits;
  ChainWalk walk(bench.problem, random);
  ASSERT_TRUE(walk.start({bench.lp.weights(), 6}, bench.greedy, 6, limits));
  EXPECT_DOUBLE_EQ(walk.makespan(), 7);
  for (int step = 0; step < 100 && !walk.is_within_target(); ++step) walk.step(limits);
  EXPECT_EQ(bench.problem.makespan(walk.schedule()), 6);
}

TEST(ChainWalk, KeepsItsBooks) {
  const Workbench bench(generate({Family::kJobCorrelated, 80, 7, 1}));
  Random random(0);
  Limits limits;
  ChainWalk walk(bench.problem, random);
  ASSERT_TRUE(walk.start({bench.lp.weights(), bench.best.makespan()}, bench.greedy, bench.lp.value(), limits));
  double least = kCannotRun;
  for (int step = 0; step < 500; ++step) {
    walk.step(limits);
    ASSERT_NEAR(walk.makespan(), bench.problem.makespan(walk.schedule()), 1e-9);
    least = std::min(least, walk.makespan());
  }
  EXPECT_LT(least, bench.best.makespan());
}

struct Repairs : testing::Test {
  Workbench bench{identical_machines({4, 4, 4, 2, 2, 2}, 3)};
  Assignment predicted{0, 1, 2, 0, 1, 1};
  MoveRule rule = bench.reduction.move_rule({predicted}, predicted);
  Repair repair{bench.problem, bench.lp.weights(), rule, 5.9};
  Random random{0};
  Limits limits;
};

TEST_F(Repairs, ReachATargetInOneMove) {
  const Assignment repaired = repair.reach(predicted, 6, random, limits);
  EXPECT_EQ(bench.problem.makespan(repaired), 6);
  EXPECT_EQ(rule.count(repaired), 1);
}

TEST_F(Repairs, UndoNeedlessMoves) {
  const Assignment undone = repair.undo_moves({1, 2, 0, 0, 1, 2}, predicted, 6, random, limits);
  EXPECT_EQ(bench.problem.makespan(undone), 6);
  EXPECT_EQ(rule.count(undone), 1);
}

}  // namespace
}  // namespace loadstone
