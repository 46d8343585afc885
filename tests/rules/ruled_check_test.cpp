// The checker under rules, against brute force and against the solver's certificates.
#include <loadstone/loadstone.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "check/rules/ruled_proof_check.h"
#include "support/expect.h"
#include "support/ruled_oracle.h"

namespace loadstone {
namespace {

Entries entries_naming(const Instance& instance, const Assignment& schedule) {
  Entries entries;
  for (int job = 0; job < instance.num_jobs(); ++job)
    entries.rows.push_back({instance.job_name(job), instance.machine_name(schedule[job])});
  return entries;
}

TEST(RuledCheck, AgreesWithTheOracleOnRandomSchedules) {
  int valid = 0;
  for (int seed = 0; seed < seeds(8000); ++seed) {
    const auto [instance, pins, prediction] = oracle::random_ruled_case(seed);
    Random random(seed);
    Assignment schedule(instance.num_jobs());
    for (int& machine : schedule) machine = random.below(instance.num_machines());
    const double makespan = oracle::ruled_makespan(instance, pins, schedule);
    const Verdict verdict = check_pinned(instance, entries_naming(instance, schedule), pins);
    ASSERT_EQ(verdict.faults.empty(), makespan < kCannotRun) << "seed " << seed;
    if (!verdict.faults.empty()) continue;
    ASSERT_NEAR(verdict.makespan, makespan, 1e-12) << "seed " << seed;
    ++valid;
  }
  EXPECT_GT(valid, seeds(8000) / 10);
}

TEST(RuledCheck, NamesEachBrokenRuleWithItsMachineAndJobs) {
  const Instance instance = Instance::from_matrix(3, 2, {1, 1, 1, 1, 1, 1}, {{"x", "y", "z"}, {"a", "b"}})
                                .with_rules({.max_jobs = {2},
                                             .resources = {{"mem", {0.1, 0.2, 1e-17}, {0.3}, {0.15, kNoLimit}}},
                                             .apart = {{"copy_of", {"r", "", "r"}}},
                                             .setups = {{"model", {kCannotRun, 4}, {0, 1}}}});
  EXPECT_THAT(check(instance, entries_naming(instance, {0, 0, 0})).faults,
              testing::ElementsAre(
                  testing::EndsWith("machine 'a' has 3 jobs, but may have at most 2: 'x', 'y', 'z'"),
                  testing::EndsWith("machine 'a' has a job that needs 0.2 of 'mem', but each must fit in 0.15: 'y'"),
                  testing::EndsWith("of 'mem', past its capacity of 0.3: 'y', 'x', 'z'"),
                  testing::EndsWith("machine 'a' has jobs that must be apart, as their 'copy_of' is 'r': 'x', 'z'"),
                  testing::EndsWith("machine 'a' cannot do the setup 'model', but has jobs that need it: 'x', 'y'")));
  const Verdict verdict = check(instance, entries_naming(instance, {1, 1, 0}));
  EXPECT_THAT(verdict.faults, testing::IsEmpty());
  EXPECT_THAT(verdict.loads, testing::ElementsAre(1, 6));
}

/// By the definition. -1 if no set ends before the bound, which is no nearer to a load than its rounding.
std::int64_t greatest_worth(const oracle::RuledCase& given, const Proof& proof, int machine) {
  const auto& [instance, pins, prediction] = given;
  std::int64_t greatest = -1;
  for (unsigned set = 0; set < 1U << static_cast<unsigned>(instance.num_jobs()); ++set) {
    std::vector<int> jobs;
    std::int64_t worth = 0;
    bool lacks_a_pin = false;
    for (int job = 0; job < instance.num_jobs(); ++job) {
      if ((set >> static_cast<unsigned>(job) & 1U) != 0) {
        worth += proof.prices[jobs.emplace_back(job)];
      } else {
        lacks_a_pin = lacks_a_pin || (machine_for(pins, job) == machine && !suits_any_copy(pins, job));
      }
    }
    for (std::size_t at = 0; at < proof.setup_prices.size(); ++at)
      worth +=
          std::ranges::find_first_of(jobs, instance.rules().setups[at].jobs) != jobs.end() ? proof.setup_prices[at] : 0;
    if (!lacks_a_pin && oracle::load_of(instance, pins, jobs, machine) < proof.bound - 1e-9)
      greatest = std::max(greatest, worth);
  }
  return greatest;
}

Proof random_ruled_proof(const Instance& instance, Random& random) {
  const std::int64_t dearest = std::vector<std::int64_t>{1, 9, 1000, std::int64_t{1} << 48U}[random.below(4)];
  Proof proof{.bound = (1 + random.below(random.below(2) == 0 ? 120 : 600)) / 10.0, .needs_rules = true};
  for (int job = 0; job < instance.num_jobs(); ++job) proof.prices.push_back(random.between(0, dearest));
  proof.setup_prices.resize(random.below(2) * instance.rules().setups.size());
  for (std::int64_t& price : proof.setup_prices) price = random.between(0, dearest);
  const auto rate = [&] {
    const double usual = random.fraction() * static_cast<double>(dearest) / 10;
    return std::vector{0.0, 5e-324, 1e308, usual, usual, usual, usual}[random.below(7)];
  };
  proof.rates.resize(static_cast<std::size_t>(random.below(2)) * instance.num_types());
  for (ProofRates& rates : proof.rates) {
    rates = {rate(), rate(), std::vector<double>(instance.rules().resources.size())};
    std::ranges::generate(rates.resources, rate);
  }
  return proof;
}

bool pins_keep_the_rules(const oracle::RuledCase& given) {
  for (int machine = 0; machine < given.instance.num_machines(); ++machine) {
    std::vector<int> jobs;
    for (int job = 0; job < given.instance.num_jobs(); ++job) {
      if (machine_for(given.pins, job) == machine && !suits_any_copy(given.pins, job)) jobs.push_back(job);
    }
    if (oracle::load_of(given.instance, given.pins, jobs, machine) == kCannotRun) return false;
  }
  return true;
}

TEST(RuledProof, TheVerdictIsThatOfTheDefinitionAtAnyRates) {
  int held = 0;
  for (int seed = 0; seed < seeds(8000); ++seed) {
    const oracle::RuledCase given = oracle::random_ruled_case(seed, 8);
    Random random(seed);
    const Proof written = random_ruled_proof(given.instance, random);
    const Proof proof = parse_proof(given.instance, proof_to_json(given.instance, written), "proof");
    ASSERT_EQ(proof_to_json(given.instance, proof), proof_to_json(given.instance, written));
    if (!pins_keep_the_rules(given)) {
      expect_refusal([&] { check_proof(given.instance, proof, given.pins); }, {"the pins break a rule"});
      continue;
    }
    const auto needed = checker::WholeProblem(given.instance, given.pins, proof.bound).machines_needed();
    checker::Wide spare = std::reduce(proof.prices.begin(), proof.prices.end());
    for (std::size_t at = 0; at < proof.setup_prices.size(); ++at) spare += needed[at] * proof.setup_prices[at];
    bool is_stuck = false;
    for (int machine = 0; machine < given.instance.num_machines(); ++machine) {
      const std::int64_t worth = greatest_worth(given, proof, machine);
      is_stuck = is_stuck || worth < 0;
      spare -= worth;
    }
    const bool holds = is_stuck || spare > 0;
    ASSERT_EQ(check_proof(given.instance, proof, given.pins).status,
              holds ? ProofStatus::kHolds : ProofStatus::kDoesNotHold)
        << "seed " << seed;
    held += holds ? 1 : 0;
  }
  EXPECT_GT(held, seeds(8000) / 5);
  EXPECT_LT(held, seeds(8000) * 4 / 5);
}

TEST(RuledProof, TheSearchKeepsTheGreatestWorthInItsRangeAtAnyEffort) {
  for (int seed = 0; seed < seeds(2000); ++seed) {
    oracle::RuledCase given = oracle::random_ruled_case(seed, 11);
    given.pins = {};
    Random random(seed);
    Proof proof = random_ruled_proof(given.instance, random);
    proof.bound += given.instance.busy(0);
    proof.setup_prices.resize(given.instance.rules().setups.size());
    const checker::WholeProblem problem(given.instance, given.pins, proof.bound);
    const checker::Prices prices{proof.prices, proof.setup_prices};
    checker::Start start{.room = {problem.longest_load - problem.units(given.instance.busy(0))}};
    for (const checker::Amounts& limit : problem.limits) start.room.push_back(limit.capacity[0]);
    std::vector<int> jobs;
    for (int job = 0; job < given.instance.num_jobs(); ++job) {
      if (problem.fits_alone(job, 0, problem.units(given.instance.time(job, 0)))) jobs.push_back(job);
    }
    // Between the loads that tenths can make, the sum with the busy time may round either way.
    const std::int64_t least = greatest_worth(given, proof, 0);
    proof.bound += 2e-9;
    const std::int64_t most = greatest_worth(given, proof, 0);
    const std::int64_t tolerance = random.below(2) == 0 ? 0 : random.between(0, most / 8);
    for (const std::int64_t effort : {1, 300, 3000, 1'000'000'000}) {
      std::vector<double> rates(start.room.size());
      checker::Range range{0, std::int64_t{1} << 53U};
      checker::Work work{effort};
      checker::WorthSearch(problem, prices, start, jobs, rates).narrow(range, tolerance, work);
      ASSERT_TRUE(range.low <= most && least <= range.high) << "seed " << seed;
      ASSERT_TRUE(work.left <= 0 || range.high - range.low <= tolerance) << "seed " << seed;
    }
  }
}

TEST(RuledProof, NoShorterScheduleDoesASetupOnFewerMachinesThanCounted) {
  int spills = 0;
  for (int seed = 0; seed < seeds(4000); ++seed) {
    const oracle::RuledCase given = oracle::random_ruled_case(seed, 6);
    const std::vector<loadstone::Setup>& setups = given.instance.rules().setups;
    const double bound = oracle::ruled_optimum(given.instance, given.pins) + (seed % 3) + 1e-6;
    if (bound == kCannotRun || setups.empty()) continue;
    const auto needed = checker::WholeProblem(given.instance, given.pins, bound).machines_needed();
    spills += std::ranges::max(needed) > 1 ? 1 : 0;
    oracle::for_each_valid(given.instance, given.pins, [&](const Assignment& schedule, double makespan) {
      for (std::size_t at = 0; at < setups.size() && makespan < bound; ++at) {
        std::vector<bool> does(given.instance.num_machines());
        for (const int job : setups[at].jobs) does[schedule[job]] = true;
        ASSERT_TRUE(std::ranges::count(does, true) >= needed[at]) << "seed " << seed;
      }
    });
  }
  EXPECT_GT(spills, seeds(4000) / 100);
}

/// The certificate must pass after a trip through its file, and fail once its bound is past a schedule's makespan.
/// Returns whether it needed the rules.
bool expect_sound_certificate(const Instance& instance, const PartialAssignment& pins, std::uint64_t work) {
  Result result;
  try {
    result = solve(instance, {.pins = pins, .gap = 0, .work_limit = work, .threads = 1, .proof = true});
  } catch (const Infeasible&) {
    return false;
  } catch (const NoScheduleFound&) {
    return false;
  } catch (const InputError&) {
    return false;
  }
  Proof proof = parse_proof(instance, proof_to_json(instance, result.proof.value_or(Proof{})), "proof");
  EXPECT_EQ(check_proof(instance, proof, pins, 3'000'000'000).status, ProofStatus::kHolds)
      << proof_to_json(instance, proof);
  proof.bound = (result.makespan * (1 + 1e-12)) + 1e-12;
  EXPECT_NE(check_proof(instance, proof, pins, 30'000'000).status, ProofStatus::kHolds);
  return proof.needs_rules;
}

TEST(RuledProof, TheSolversCertificatesOfSmallProblemsPassAndFailWhenRaised) {
  int ruled = 0;
  for (int seed = 0; seed < seeds(2400) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const oracle::RuledCase given = oracle::random_ruled_case(seed, 9);
    ruled += expect_sound_certificate(given.instance, given.pins, 20'000'000) ? 1 : 0;
  }
  EXPECT_GT(ruled, seeds(2400) / 10);
}

/// Limits are cut round a hidden schedule, so that there is one and they bind.
oracle::RuledCase middling_ruled_case(int seed) {
  Random random(seed);
  const int types = 1 + random.below(3);
  const int copies = 2 + random.below(3);
  const int machines = types * copies;
  const int each = 2 + random.below(5);
  const int jobs = machines * each;
  const double scale = std::vector<double>{1, 0.2, 100, 7}[random.below(4)];
  const auto draw = [&](int count) {
    std::vector<double> times(count);
    for (double& time : times) time = random.below(12) == 0 ? 0 : (1 + random.below(99)) / scale;
    return times;
  };
  Instance instance = Instance::from_matrix(jobs, types, draw(jobs * types)).with_copies(std::vector(types, copies));
  if (random.below(3) == 0) instance = instance.with_busy(draw(machines));
  Rules rules;
  if (random.below(2) == 0) rules.max_jobs = {1.0 * each};
  for (int count = random.below(3); count > 0; --count) {
    Resource& resource = rules.resources.emplace_back(Resource{"r" + std::to_string(count)});
    std::vector<int> tenths(machines);
    for (int job = 0; job < jobs; ++job) {
      const int demand = random.below(50);
      tenths[job / each] += demand;
      resource.demand.push_back(demand / 10.0);
    }
    for (int type = 0; type < types; ++type)
      resource.capacity.push_back(std::ranges::max(std::span(tenths).subspan(std::size_t{1} * type * copies, copies)) /
                                  10.0);
  }
  Apart& apart = rules.apart.emplace_back(Apart{"a"});
  for (int job = 0; job < jobs; ++job) apart.labels.push_back(seed % 3 == 0 ? std::to_string(job % (2 * each)) : "");
  for (int count = random.below(2) * random.below(machines); count > 0; --count)
    rules.setups.push_back({"s" + std::to_string(count), draw(types)});
  for (int job = 0; job < jobs && !rules.setups.empty(); ++job) {
    const int setup = random.below(rules.setups.size());
    rules.setups[setup].jobs.push_back(job);
    if (setup % 2 == 1) rules.setups[0].jobs.push_back(job);
  }
  PartialAssignment pins{Assignment(jobs, kNoMachine), std::vector<bool>(jobs)};
  for (int count = random.below(2) * random.below(6); count > 0; --count) {
    const int job = random.below(jobs);
    pins.machine[job] = job / each;
    pins.any_copy[job] = random.below(3) == 0;
  }
  return {instance.with_rules(rules), pins, {}};
}

TEST(RuledProof, TheSolversCertificatesOfMiddlingProblemsPassAndFailWhenRaised) {
  int ruled = 0;
  for (int seed = 0; seed < seeds(64) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const oracle::RuledCase given = middling_ruled_case(seed);
    ruled += expect_sound_certificate(given.instance, given.pins, 5'000'000) ? 1 : 0;
  }
  EXPECT_GT(ruled, seeds(64) / 4);
}

TEST(RuledProof, AMalformedFileIsRefusedWithItsCause) {
  const Instance instance =
      identical_machines({1, 2}, 2).with_rules({.resources = {{"mem", {1, 1}, {1}}}, .setups = {{"db", {1}, {0}}}});
  const auto refuses = [&](const std::string& fields, const std::string& words) {
    const std::string json = R"({"format": "loadstone-proof/2", "bound": 1, "prices": {"J1": 2}, )" + fields + "}";
    expect_refusal([&] { parse_proof(instance, json, "proof.json"); }, {"proof.json", words});
  };
  refuses(R"("setup_prices": [1])", "must be an object");
  refuses(R"("setup_prices": {"DB": 1})", "no setup 'DB'");
  refuses(R"("setup_prices": {"db": 1, "db": 1})", "repeated");
  refuses(R"("setup_prices": {"db": -1})", "whole number");
  refuses(R"("setup_prices": {"db": 9007199254740990})", "less than 2^53");
  refuses(R"("rates": {}, "rates": {})", "repeated");
  refuses(R"("rates": {"M2": {}})", "no machine type 'M2'");
  refuses(R"("rates": {"M1": 1})", "must be an object");
  refuses(R"("rates": {"M1": {"tim": 1}})", "no rate 'tim'");
  refuses(R"("rates": {"M1": {"time": -1}})", "0 or more");
  refuses(R"("rates": {"M1": {"slot": "1"}})", "0 or more");
  refuses(R"("rates": {"M1": {"resources": {"disk": 1}}})", "no resource 'disk'");
  expect_refusal([&] { check_proof(instance, {1, {1, 1}, true, {}, {1, 1}}); }, {"2 prices of setups"});
  expect_refusal([&] { check_proof(instance, {1, {1, 1}, false, {}, {1}}); }, {"needs the rules"});
}

}  // namespace
}  // namespace loadstone
