#include <array>
#include <numeric>
#include <set>

#include "support/expect.h"

namespace loadstone {
namespace {

constexpr std::array kEpsilons{0.01, 0.1, 0.3, 0.7};

/// A random case, its optimum, and a prediction that is often near it.
struct Trial {
  explicit Trial(int seed, int most_jobs = 7, int most_machines = 4)
      : given(oracle::random_case(seed, most_jobs, most_machines)),
        best(oracle::brute_force(given.instance, given.pins)),
        optimum(oracle::makespan_of(given.instance, best)),
        epsilon(kEpsilons[seed % kEpsilons.size()]) {
    Random random(seed, 2);
    const double right = random.below(3) / 2.2;
    for (int job = 0; job < given.instance.num_jobs(); ++job) {
      // A pinned job is known, so it counts as rightly predicted.
      if (random.fraction() < right || given.pins.machine[job] != kNoMachine) given.prediction.machine[job] = best[job];
    }
  }

  [[nodiscard]] Options options(Algorithm algorithm, int budget = 0) const {
    return {.prediction = given.prediction,
            .pins = given.pins,
            .algorithm = algorithm,
            .epsilon = epsilon,
            .budget = budget,
            .threads = 1 + (budget % 2)};
  }

  /// What the theorems let the algorithm add to the reference's makespan.
  [[nodiscard]] double allowance(Algorithm algorithm, const Assignment& reference, double target, int budget) const {
    const Assignment& predicted = given.prediction.machine;
    if (algorithm == Algorithm::kGuidedEdit)
      return oracle::edit_error(given.instance, predicted, reference, epsilon * target, budget);
    const oracle::Errors errors = oracle::errors_of(given.instance, predicted, reference, epsilon * target);
    return std::max(epsilon * target, errors.false_negative(budget)) + errors.false_positive;
  }

  oracle::Case given;
  Assignment best;
  double optimum;
  double epsilon;
};

class Guided : public testing::TestWithParam<Algorithm> {};
INSTANTIATE_TEST_SUITE_P(Neighbourhoods, Guided, testing::Values(Algorithm::kGuided, Algorithm::kGuidedEdit),
                         [](const auto& test) { return test.param == Algorithm::kGuided ? "Augment" : "Edit"; });

TEST_P(Guided, InnerLayerTheoremHoldsForAnyTargetAndSchedule) {
  for (int seed = 0; seed < seeds(2000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Trial trial(seed);
    const double target = 1e-9 + (trial.optimum * (0.2 + (2 * Random(seed).fraction())));
    const Assignment other = solve(trial.given.instance, trial.options(Algorithm::kLst)).assignment;
    for (const int budget : {0, 1, 2}) {
      const Result result = guided_completion(trial.given.instance, target, trial.options(GetParam(), budget));
      expect_truthful(trial.given, result, trial.optimum);
      for (const Assignment& reference : {trial.best, other}) {
        EXPECT_LE(result.makespan, (oracle::makespan_of(trial.given.instance, reference) +
                                    trial.allowance(GetParam(), reference, target, budget)) *
                                       kSlack);
      }
    }
  }
}

TEST_P(Guided, OuterLayerTheoremAndItsCorollariesHold) {
  int recovered = 0;
  for (int seed = 0; seed < seeds(3000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Trial trial(seed);
    const Instance& instance = trial.given.instance;
    const double heavy = trial.epsilon * trial.optimum;
    const oracle::Errors errors = oracle::errors_of(instance, trial.given.prediction.machine, trial.best, heavy);
    const std::size_t distance =
        measure_errors(instance, trial.given.prediction, trial.best, trial.epsilon).edit_distance;
    for (const unsigned budget : {0U, 1U, 2U}) {
      const Result result = solve(instance, trial.options(GetParam(), static_cast<int>(budget)));
      expect_truthful(trial.given, result, trial.optimum);
      EXPECT_TRUE(result.guarantee_holds);
      EXPECT_LE(result.makespan,
                (trial.optimum + std::min(trial.optimum, trial.allowance(GetParam(), trial.best, trial.optimum,
                                                                         static_cast<int>(budget)))) *
                    kSlack);
      if (budget >= errors.missed.size()) {
        ++recovered;
        EXPECT_LE(result.makespan, (trial.optimum + heavy + errors.false_positive) * kSlack);
      }
      if (budget >= distance && GetParam() == Algorithm::kGuidedEdit) {
        EXPECT_LE(result.makespan, (trial.optimum + heavy) * kSlack);
      }
    }
  }
  EXPECT_GT(recovered, seeds(1000));
}

/// min(L + tau) over Algorithm 1 as printed, with Clp for each LP.
double literal_promise(const Trial& trial, double heavy, int budget, bool edits) {
  const Instance& instance = trial.given.instance;
  std::set<double> thresholds{heavy};
  for (int job = 0; job < instance.num_jobs(); ++job) {
    for (int machine = 0; machine < instance.num_machines(); ++machine)
      thresholds.insert(std::max(heavy, instance.time(job, machine)));
  }
  double promise = kCannotRun;
  oracle::for_each_neighbour(instance, trial.given.prediction.machine, heavy, budget, edits, [&](Assignment fixed) {
    for (int job = 0; job < instance.num_jobs(); ++job) {
      if (trial.given.pins.machine[job] != kNoMachine) fixed[job] = trial.given.pins.machine[job];
    }
    for (const double threshold : thresholds) {
      if (threshold < promise) promise = std::min(promise, oracle::clp_value(instance, fixed, threshold) + threshold);
    }
  });
  return promise;
}

TEST_P(Guided, PruningLosesNothingAgainstTheLiteralEnumeration) {
  const bool edits = GetParam() == Algorithm::kGuidedEdit;
  for (int seed = 0; seed < seeds(edits ? 400 : 1000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Trial trial(seed, 5, 3);
    const Instance& instance = trial.given.instance;
    const int budget = seed % 3;
    const double baseline = solve(instance, trial.options(Algorithm::kLst)).makespan;
    if (baseline == 0) continue;
    std::set<double> critical{trial.epsilon * baseline / 2, trial.epsilon * baseline};
    for (int job = 0; job < instance.num_jobs(); ++job) {
      for (int machine = 0; machine < instance.num_machines(); ++machine)
        critical.insert(std::clamp(instance.time(job, machine), *critical.begin(), *critical.rbegin()));
    }
    const double outer = solve(instance, trial.options(GetParam(), budget)).makespan;
    for (const double heavy : critical) EXPECT_LE(outer, literal_promise(trial, heavy, budget, edits) * (1 + 1e-7));
    EXPECT_LE(guided_completion(instance, baseline, trial.options(GetParam(), budget)).makespan,
              literal_promise(trial, trial.epsilon * baseline, budget, edits) * (1 + 1e-7));
  }
}

TEST_P(Guided, TriesEveryThresholdNotJustTheFirstFeasible) {
  std::vector<double> times;
  for (int job = 0; job < 20; ++job) times.insert(times.end(), {1, 1.1, 1.1, 1.1, 1.1});
  const Options options{.algorithm = GetParam(), .budget = 0};
  EXPECT_LE(guided_completion(Instance::from_matrix(20, 5, times), 4.4, options).makespan, 5.5);
}

TEST(Lst, IsWithinTwiceTheOptimum) {
  for (int seed = 0; seed < seeds(4000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Trial trial(seed);
    const Result result = solve(trial.given.instance, trial.options(Algorithm::kLst));
    expect_truthful(trial.given, result, trial.optimum);
    EXPECT_LE(result.makespan, 2 * result.lower_bound * kSlack);
    EXPECT_LE(bound(trial.given.instance).lower_bound, trial.optimum * kLastDigits);
  }
}

TEST(ClassicalSchemes, AreWithinOnePlusEpsilon) {
  for (int seed = 0; seed < seeds(1500) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Trial trial(seed);
    for (const Algorithm algorithm : {Algorithm::kLstPtas, Algorithm::kMordechai}) {
      const Result result = solve(trial.given.instance, trial.options(algorithm));
      expect_truthful(trial.given, result, trial.optimum);
      EXPECT_LE(result.makespan, (1 + trial.epsilon) * trial.optimum * kSlack);
    }
  }
}

TEST(Auto, ClaimsTheGuaranteeOnlyWhereItHolds) {
  int claimed = 0;
  for (int seed = 0; seed < seeds(2000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Trial trial(seed, 9);
    Options options = trial.options(Algorithm::kAuto, seed % 3);
    options.work_limit = std::uint64_t{1} << static_cast<unsigned>(seed % 17);
    options.gap = seed % 5 == 0 ? 0.5 : 0;
    const Result result = solve(trial.given.instance, options);
    expect_truthful(trial.given, result, trial.optimum);
    if (!result.guarantee_holds) continue;
    ++claimed;
    EXPECT_LE(result.makespan,
              (trial.optimum + std::min(trial.optimum, trial.allowance(Algorithm::kGuided, trial.best, trial.optimum,
                                                                       options.budget))) *
                  kSlack);
  }
  EXPECT_GT(claimed, seeds(1000));
  EXPECT_LT(claimed, seeds(2000));
}

TEST(ErrorMeasures, EqualTheirDefinitions) {
  for (int seed = 0; seed < seeds(1500) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Trial trial(seed);
    const Instance& instance = trial.given.instance;
    double previous = kCannotRun;
    for (const int budget : {0, 1, 2, 3}) {
      const PredictionErrors errors =
          measure_errors(instance, trial.given.prediction, trial.best, trial.epsilon, budget);
      const double heavy = trial.epsilon * errors.target;
      const double tolerance = 1e-12 * (errors.target + errors.false_positive);
      const oracle::Errors naive = oracle::errors_of(instance, trial.given.prediction.machine, trial.best, heavy);
      EXPECT_EQ(errors.missed, naive.missed.size());
      EXPECT_EQ(errors.false_negative, naive.false_negative(0));
      EXPECT_EQ(errors.false_negative_after_budget, naive.false_negative(budget));
      EXPECT_NEAR(errors.false_positive, naive.false_positive, tolerance);
      EXPECT_NEAR(errors.edit_error, trial.allowance(Algorithm::kGuidedEdit, trial.best, errors.target, budget),
                  tolerance);
      EXPECT_EQ(errors.edit_error, std::max(heavy, errors.edit_false_negative) + errors.edit_false_positive);
      EXPECT_LE(errors.edit_error, previous);
      const double augmenting = trial.allowance(Algorithm::kGuided, trial.best, errors.target, budget);
      EXPECT_LE(errors.edit_error, augmenting + tolerance);
      EXPECT_NEAR(errors.bound, trial.optimum + std::min(trial.optimum, augmenting), tolerance);
      EXPECT_NEAR(errors.edit_bound, trial.optimum + std::min(trial.optimum, errors.edit_error), tolerance);
      const Assignment predicted = oracle::heavy_part(instance, trial.given.prediction.machine, heavy);
      const Assignment wanted = oracle::heavy_part(instance, trial.best, heavy);
      EXPECT_EQ(errors.edit_distance, std::inner_product(predicted.begin(), predicted.end(), wanted.begin(), 0U,
                                                         std::plus{}, std::not_equal_to{}));
      previous = errors.edit_error;
    }
  }
}

TEST(Corruption, HitsTheRatesAskedForAndIsSeeded) {
  const Instance instance = generate({Family::kUniform, 100, 10, 1, 10, 100});
  const Assignment schedule = solve(instance, {.algorithm = Algorithm::kLst}).assignment;
  EXPECT_EQ(corrupt_schedule(instance, schedule).machine, schedule);
  const Corruption corruption{.false_negative_rate = 0.2, .false_positive_rate = 0.25, .seed = 7};
  const PartialAssignment prediction = corrupt_schedule(instance, schedule, corruption);
  const PredictionErrors errors = measure_errors(instance, prediction, schedule);
  EXPECT_EQ(errors.missed, 20U);
  EXPECT_EQ(errors.edit_distance, 40U);
  EXPECT_EQ(corrupt_schedule(instance, schedule, corruption).machine, prediction.machine);
  EXPECT_NE(corrupt_schedule(instance, schedule, {0.2, 0.25, 0.01, 8}).machine, prediction.machine);
  expect_refusal([&] { corrupt_schedule(instance, schedule, {.false_negative_rate = 1.5}); },
                 {"false-negative", "1.5"});
}

}  // namespace
}  // namespace loadstone
