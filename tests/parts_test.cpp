// The parts of the searches, each without the rest of a solve.
#include "exact/knapsack_bound.h"
#include "search/chain_walk.h"
#include "search/repair.h"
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
    EXPECT_TRUE(!domains.is_hopeless() && domains.propagate(limits)) << seed;
  }
}

KnapsackBound::Verdict knapsack_verdict(const Instance& instance, double target) {
  const Workbench bench(instance);
  Limits limits;
  Domains domains(bench.problem, bench.lp.weights(), target, limits);
  EXPECT_FALSE(domains.is_hopeless());
  KnapsackBound knapsacks(domains);
  knapsacks.start_from(bench.lp.weights(), 0);
  return knapsacks.begin(200) ? knapsacks.tighten(limits, limits) : KnapsackBound::Verdict::kOpen;
}

TEST(KnapsackBound, RefutesWhatTheLpAllowsButNeverTheOptimum) {
  const Instance instance = identical_machines({7, 7, 7, 6, 6}, 2);  // The LP gives 16.5, and the optimum is 19.
  EXPECT_EQ(knapsack_verdict(instance, 18), KnapsackBound::Verdict::kNothingFits);
  EXPECT_NE(knapsack_verdict(instance, 19), KnapsackBound::Verdict::kNothingFits);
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
