// Groups, speeds, deadlines and replan, against brute force.
#include <fmt/format.h>

#include "support/expect.h"

namespace loadstone {
namespace {

Options exactly(int seed) { return {.gap = 0, .work_limit = 2'000'000'000, .threads = 1 + (seed % 2)}; }

bool keeps_groups(const std::vector<std::string>& groups, const Assignment& schedule) {
  for (std::size_t job = 0; job < groups.size(); ++job) {
    if (schedule[job] != schedule[std::ranges::find(groups, groups[job]) - groups.begin()]) return false;
  }
  return true;
}

std::vector<std::string> random_groups(int jobs, Random& random) {
  std::vector<std::string> groups(jobs);
  for (std::string& group : groups) group = fmt::format("g{}", random.below(jobs));
  return groups;
}

TEST(Groups, GiveTheBestScheduleThatKeepsEachTogether) {
  int impossible = 0;
  for (int seed = 0; seed < seeds(1500) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const oracle::Case given = oracle::random_case(seed);
    Random random(seed, 5);
    const std::vector<std::string> groups = random_groups(given.instance.num_jobs(), random);
    const Assignment best = oracle::brute_force(
        given.instance, given.pins, [&](const Assignment& schedule) { return keeps_groups(groups, schedule); });
    Options options = exactly(seed);
    options.pins = given.pins;
    options.prediction = given.prediction;
    options.proof = seed % 3 == 0;
    if (best.empty()) {
      ++impossible;
      EXPECT_THROW(solve(given.instance.with_groups(groups), options), InputError);
      continue;
    }
    const Instance grouped = given.instance.with_groups(groups);
    const Result result = solve(grouped, options);
    expect_truthful(given, result, oracle::makespan_of(given.instance, best));
    EXPECT_EQ(result.status, Status::kOptimal);
    EXPECT_TRUE(keeps_groups(groups, result.assignment));
    EXPECT_LE(bound(grouped).lower_bound, result.makespan * kLastDigits);
    if (result.proof) {
      EXPECT_NE(check_proof(grouped, *result.proof, given.pins).status, ProofStatus::kDoesNotHold);
    }
  }
  EXPECT_GT(impossible, seeds(20));
}

TEST(Speeds, DivideEachJobsTime) {
  for (int seed = 0; seed < seeds(300) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::vector speeds{1.0, 0.5 * (1 + random.below(7)), 0.1 * (1 + random.below(30))};
    std::string csv = "job,seconds\n";
    std::vector<double> matrix;
    const int jobs = 2 + random.below(5);
    for (int job = 0; job < jobs; ++job) {
      const int time = 1 + random.below(50);
      csv += fmt::format("j{},{}\n", job, time);
      for (const double speed : speeds) matrix.push_back(time / speed);
    }
    const Instance plain = Instance::from_matrix(jobs, 3, matrix).with_copies({2, 1, 1}).with_busy({0, 0, 3, 0});
    const Instance read = parse_instance(csv, "csv",
                                         {.fleet = {.counts = {{"a", 2}}, .busy = {{"b", 3}}},
                                          .speed = {{"a", speeds[0]}, {"b", speeds[1]}, {"c", speeds[2]}}});
    Options options = exactly(seed);
    options.pins.machine.assign(jobs, kNoMachine);
    options.pins.machine[0] = random.below(4);
    const double optimum = oracle::makespan_of(plain, oracle::brute_force(plain, options.pins));
    EXPECT_NEAR(solve(read, options).makespan, optimum, 1e-9 * optimum);
  }
}

/// Two types. The second has one machine where it is fixed; every copy of a type is as busy.
struct SizingCase {
  Instance table;
  std::vector<double> busy;
  bool second_is_fixed;
  PartialAssignment pins;  // To types.
  std::vector<std::string> groups;

  [[nodiscard]] oracle::Case with(int count) const {
    std::vector<double> each(count, busy[0]);
    each.resize(count + (second_is_fixed ? 1 : count), busy[1]);
    oracle::Case sized{table.with_copies({count, second_is_fixed ? 1 : count}).with_busy(each), pins, {}};
    for (int& machine : sized.pins.machine) machine = machine == 1 ? count : machine;
    sized.pins.any_copy.assign(pins.machine.size(), true);
    return sized;
  }
};

SizingCase random_sizing(Random& random) {
  const int jobs = 1 + random.below(5);
  std::vector<double> times;
  PartialAssignment pins;
  for (int job = 0; job < jobs; ++job) {
    const int banned = random.below(8);
    for (const int type : {0, 1}) times.push_back(type == banned ? kCannotRun : random.below(40) / 4.0);
    const int pin = random.below(8);
    pins.machine.push_back(pin < 2 && pin != banned ? pin : kNoMachine);
  }
  return {Instance::from_matrix(jobs, 2, times),
          {random.below(2) * 1.5, random.below(3) * 2.0},
          random.below(2) == 0,
          pins,
          random.below(3) == 0 ? random_groups(jobs, random) : std::vector<std::string>()};
}

TEST(Deadline, FindsTheFewestCopiesOrSaysThatNoneWillDo) {
  int impossible = 0;
  int several = 0;
  for (int seed = 0; seed < seeds(800) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed, 9);
    const SizingCase given = random_sizing(random);
    const double deadline = 4 + (random.below(36) / 4.0);
    int fewest = 0;
    double optimum = 0;
    for (int count = 1; fewest == 0 && count <= given.table.num_jobs(); ++count) {
      const oracle::Case sized = given.with(count);
      const Assignment best = oracle::brute_force(
          sized.instance, sized.pins, [&](const Assignment& schedule) { return keeps_groups(given.groups, schedule); });
      optimum = best.empty() ? kCannotRun : oracle::makespan_of(sized.instance, best);
      if (optimum <= deadline) fewest = count;
    }
    Options options = exactly(seed);
    options.pins = given.pins;
    options.deadline = deadline;
    if (given.second_is_fixed) options.fixed_types = {1};
    const auto size = [&] { return solve(given.table.with_busy(given.busy).with_groups(given.groups), options); };
    if (fewest == 0) {
      ++impossible;
      EXPECT_THROW(size(), InputError);
      continue;
    }
    several += fewest > 1 ? 1 : 0;
    const Result result = size();
    ASSERT_EQ(result.deadline.value_or(DeadlineReport{}).copies, fewest);
    EXPECT_TRUE(result.deadline.value_or(DeadlineReport{}).proved_fewest);
    EXPECT_EQ(result.makespan, optimum);
    expect_truthful(given.with(fewest), result, optimum);
  }
  EXPECT_GT(impossible, seeds(40));
  EXPECT_GT(several, seeds(40));
}

TEST(Deadline, NamesWhatMakesItImpossible) {
  const Instance instance =
      Instance::from_matrix(3, 2, {9, 8, 4, kCannotRun, 5, kCannotRun}, {{"long", "b", "c"}, {"x", "y"}});
  expect_refusal([&] { solve(instance, {.deadline = 7}); }, {"'long'", "8", "'y'"});
  expect_refusal([&] { solve(instance, {.deadline = 8, .fixed_types = {0}}); }, {"'c' and 1 more", "before 9"});
  expect_refusal([&] { solve(instance.with_busy({0, 20}), {.deadline = 10}); }, {"'y' is busy until 20"});
  expect_refusal([&] { solve(instance, {.deadline = 10, .fixed_types = {0, 1}}); }, {"every machine type is fixed"});
}

TEST(Deadline, ClaimsNoProofThatItLacks) {
  // Greedy needs three machines where two will do.
  const Result result = solve(identical_machines({3, 3, 2, 2, 2}, 1), {.time_limit_seconds = 0, .deadline = 6});
  EXPECT_LE(result.makespan, 6);
  EXPECT_EQ(result.deadline.value_or(DeadlineReport{}).copies, 3);
  EXPECT_FALSE(result.deadline.value_or(DeadlineReport{}).proved_fewest);
}

TEST(Replan, MovesTheFewestJobsThatComeWithinTheSlack) {
  int traded = 0;
  for (int seed = 0; seed < seeds(1500) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    oracle::Case given = oracle::random_case(seed);
    Random random(seed, 3);
    for (PartialAssignment* partial : {&given.prediction, &given.pins}) {
      for (int job = 0; job < given.instance.num_jobs(); ++job) partial->any_copy.push_back(random.below(4) == 0);
    }
    Options options = exactly(seed);
    options.work_limit = 100'000'000;
    options.prediction = given.prediction;
    options.pins = given.pins;
    options.slack = 0.1307 * (seed % 4);
    const Result result = replan(given.instance, options);
    const double optimum = oracle::makespan_of(given.instance, oracle::brute_force(given.instance, given.pins));
    expect_truthful(given, result, optimum);
    EXPECT_LE(result.makespan, (1 + options.slack) * optimum * kSlack);

    const std::size_t moves = result.prediction.value_or(PredictionReport{}).moves.size();
    const Assignment calmer = oracle::brute_force(given.instance, given.pins, [&](const Assignment& schedule) {
      std::size_t moved = 0;
      for (int job = 0; job < given.instance.num_jobs(); ++job)
        moved += oracle::obeys(given.instance, given.prediction, schedule, job) ? 0 : 1;
      return moved < moves;
    });
    if (!calmer.empty()) {
      EXPECT_GT(oracle::makespan_of(given.instance, calmer) * kSlack, (1 + options.slack) * optimum);
    }
    traded += result.makespan > optimum * kSlack ? 1 : 0;
  }
  EXPECT_GT(traded, seeds(30));
}

}  // namespace
}  // namespace loadstone
