#include "problem/reduction.h"
#include "replan/shortest_chains.h"
#include "support/expect.h"

namespace loadstone {
namespace {

std::size_t moves_in(const oracle::Case& given, const Assignment& schedule) {
  std::size_t moves = 0;
  for (int job = 0; job < given.instance.num_jobs(); ++job)
    moves += oracle::obeys(given.instance, given.prediction, schedule, job) ? 0 : 1;
  return moves;
}

TEST(MaxMoves, GivesTheBestScheduleWithinTheCap) {
  int impossible = 0;
  for (int seed = 0; seed < seeds(3000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    oracle::Case given = oracle::random_case(seed, 8);
    Random random(seed, 3);
    for (PartialAssignment* partial : {&given.prediction, &given.pins}) {
      for (int job = 0; job < given.instance.num_jobs(); ++job) partial->any_copy.push_back(random.below(4) == 0);
    }
    const std::size_t cap = seed % 4;
    const Assignment best = oracle::brute_force(
        given.instance, given.pins, [&](const Assignment& schedule) { return moves_in(given, schedule) <= cap; });
    const Options options{.prediction = given.prediction,
                          .pins = given.pins,
                          .max_moves = cap,
                          .gap = 0,
                          .work_limit = 1'000'000'000,
                          .threads = 1 + (seed % 2)};
    if (best.empty()) {
      ++impossible;
      expect_refusal([&] { solve(given.instance, options); }, {"pins", "--max-moves"});
      continue;
    }
    const Result result = solve(given.instance, options);
    expect_truthful(given, result, oracle::makespan_of(given.instance, best));
    EXPECT_EQ(result.status, Status::kOptimal);
    EXPECT_LE(moves_in(given, result.assignment), cap);
    EXPECT_EQ(result.prediction.value_or(PredictionReport{}).moves.size(), moves_in(given, result.assignment));
  }
  EXPECT_GT(impossible, seeds(20));
}

TEST(MaxMoves, HugeTimesInThePredictionCostNoDigits) {
  const auto capped = [](const std::vector<double>& times, std::size_t cap) {
    const Instance instance = Instance::from_matrix(times.size() / 2, 2, times);
    return solve(instance,
                 {.prediction = PartialAssignment{Assignment(times.size() / 2, 0)}, .max_moves = cap, .gap = 0})
        .makespan;
  };
  EXPECT_EQ(capped({1e10, 1.000001, 1e10, 1}, 1), 1e10);
  EXPECT_EQ(capped({1e9, 0.1, 2e6, 0.1, 5000, 0.1, 7, 0.1, 6, 0.1, 5.1234567590123457, 0.1}, 4),
            6 + 5.1234567590123457);
}

TEST(Prediction, ACompleteOneStandsInWhenALimitStopsThePapersSearch) {
  const Options options{
      .prediction = PartialAssignment{{0, 0, 1, 1, 1}}, .algorithm = Algorithm::kGuided, .time_limit_seconds = 0};
  EXPECT_EQ(solve(identical_machines({3, 3, 2, 2, 2}, 2), options).makespan, 6);
}

TEST(Prediction, TheResultIsNeverWorseThanACompleteOne) {
  for (int seed = 0; seed < seeds(1500) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance = oracle::random_case(seed, 9).instance;
    const Assignment best = oracle::brute_force(instance);
    Options options{.prediction = PartialAssignment{best}, .gap = 0.1 * (seed % 3)};
    if (seed % 2 == 0) options.time_limit_seconds = 0;
    EXPECT_LE(solve(instance, options).makespan, oracle::makespan_of(instance, best) * kLastDigits);
  }
}

TEST(Prediction, PairsThatTheReductionsRemoveDoNoHarm) {
  // The last job is on a pair that wastes more than any better schedule could, and the first has a time of zero.
  const Instance instance = Instance::from_matrix(4, 2, {0, 1, 5, 5, 5, 5, 1, 9});
  EXPECT_EQ(solve(instance, {.prediction = PartialAssignment{{1, 0, 0, 1}}, .gap = 0}).makespan, 6);
}

TEST(Prediction, ATerribleOrTinyOneCostsNothing) {
  const Instance instance = generate({Family::kUniform, 1000, 10, 4});
  const Options cold{.gap = 0, .work_limit = 500'000'000};
  const Result expected = solve(instance, cold);
  ASSERT_EQ(expected.status, Status::kOptimal);
  Assignment one_job(1000, kNoMachine);
  one_job[7] = 3;
  for (const Assignment& predicted : {Assignment(1000, 0), one_job}) {
    Options options = cold;
    options.prediction = PartialAssignment{predicted};
    EXPECT_EQ(solve(instance, options).makespan, expected.makespan);
  }
}

TEST(Replanning, RepairsYesterdayInFewMoves) {
  Random random(9);
  std::vector<double> times(1200);
  for (double& time : times) time = 1 + (99 * random.fraction());
  const Options options{.gap = 0.01, .work_limit = 500'000'000};
  const Result yesterday = solve(Instance::from_matrix(400, 3, times).with_copies({4, 4, 4}), options);

  Options warm = options;
  warm.prediction = PartialAssignment{yesterday.assignment};
  EXPECT_EQ(solve(Instance::from_matrix(400, 3, times).with_copies({4, 4, 4}), warm).assignment, yesterday.assignment);

  Assignment predicted = yesterday.assignment;
  for (double& time : times) time *= 0.98 + (0.04 * random.fraction());
  for (int job = 0; job < 400; ++job) {
    if (job % 20 == 0 || predicted[job] == 11) predicted[job] = kNoMachine;
  }
  warm.prediction = PartialAssignment{predicted};
  const Result today = solve(Instance::from_matrix(400, 3, times).with_copies({4, 4, 3}), warm);
  EXPECT_LE(today.gap, 0.01);
  EXPECT_THAT(today.prediction.value_or(PredictionReport{}).kept, testing::Gt(310));
}

TEST(Replanning, AChainTradesTwoJobsForOne) {
  const Instance instance = Instance::from_matrix(3, 2, std::vector<double>{12, 9, 4, 5, 4, 5});
  const Reduction reduction(instance, {});
  const PartialAssignment plan{{0, 1, 1}};
  const Assignment unmoved = reduction.reduce(plan);
  const MoveRule rule = reduction.move_rule(plan, unmoved);
  Random random(1);
  Limits limits;
  Schedule schedule(reduction.problem());
  schedule.assign(unmoved);
  EXPECT_TRUE(relieve_by_shortest_chains(reduction.problem(), rule, schedule, 10, random, limits));
  EXPECT_EQ(schedule.assignment(), reduction.reduce({{1, 0, 0}}));
  schedule.undo_moves();
  EXPECT_EQ(schedule.assignment(), unmoved);
  EXPECT_EQ(schedule.loads(), reduction.problem().loads(unmoved));
  EXPECT_FALSE(relieve_by_shortest_chains(reduction.problem(), rule, schedule, 8, random, limits));
}

TEST(Replanning, CopiesKeepTheirIdentity) {
  // Only 3+3 beside 2+2+2 is optimal; from the prediction that takes two moves one way round, and three the other.
  for (const int first : {0, 1}) {
    const int second = 1 - first;
    const Result result = solve(identical_machines({3, 3, 2, 2, 2}, 2),
                                {.prediction = PartialAssignment{{first, second, second, second, first}}, .gap = 0});
    EXPECT_EQ(result.assignment, (Assignment{first, first, second, second, second}));
  }
}

}  // namespace
}  // namespace loadstone
