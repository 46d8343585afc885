#include <fmt/format.h>
#include <fmt/ranges.h>
#include <hwy/targets.h>

#include <map>

#include "support/expect.h"

namespace loadstone {
namespace {

using Shards = std::map<std::string, std::vector<std::string>>;

/// A log with ties, zeros and gaps, and today's list, which drops some of its tests and adds others.
struct Suite {
  std::vector<std::string> rows;
  std::vector<std::string> listed;
  ReadOptions options;

  explicit Suite(Random& random, int tests) {
    const int types = 1 + random.below(3);
    for (int test = 0; test < tests; ++test) {
      const std::string name = fmt::format("tests/test_{}.py::test_{}", random.below(1 + (tests / 4)), test);
      const int size = random.below(5) * random.below(300);
      const int always = random.below(types);
      const bool is_new = test >= types && random.below(10) == 0;
      for (int type = 0; type < types && !is_new; ++type) {
        if (type == always || test < types || random.below(3) == 0)
          rows.push_back(fmt::format("{},os{},{}", name, type, size * (type + 2 + random.below(2)) / 7.0));
      }
      if (test == 0 || random.below(10) != 0) listed.push_back(name);
    }
    options.fleet.count = 1 + random.below(5);
    options.estimate = random.below(2) == 0;
    if (options.estimate && random.below(2) == 0) options.group_by = "file";
  }

  [[nodiscard]] Shards shards(int threads) const {
    ReadOptions reading = options;
    reading.listed_jobs = listed;
    reading.threads = threads;
    const Instance instance =
        parse_instance(fmt::format("job,machine,time\n{}\n", fmt::join(rows, "\n")), "log", reading);
    const std::vector<std::vector<std::string>> by_machine = split(instance);
    Shards named;
    for (int machine = 0; machine < instance.num_machines(); ++machine)
      named[instance.machine_name(machine)] = by_machine[machine];
    return named;
  }
};

TEST(Split, DependsOnNothingButTheJobsAndTheirTimes) {
  for (int seed = 0; seed < seeds(24) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Suite suite(random, 3 + random.below(seed % 8 == 0 ? 600 : 40));
    const Shards first = suite.shards(1);
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      random.shuffle(suite.rows);
      random.shuffle(suite.listed);
      EXPECT_EQ(suite.shards(1 + random.below(8)), first) << hwy::TargetName(target);
    }
    hwy::SetSupportedTargetsForTest(0);

    std::vector<std::string> printed;
    for (const auto& [machine, names] : first) printed.insert(printed.end(), names.begin(), names.end());
    for (const std::string& test : suite.listed)
      EXPECT_EQ(std::ranges::count(printed, suite.options.group_by.empty() ? test : test.substr(0, test.find(':'))), 1)
          << test;
    for (const std::string& name : printed)
      EXPECT_TRUE(std::ranges::any_of(suite.listed, [&](const std::string& test) { return test.starts_with(name); }))
          << name;
  }
}

TEST(Split, IsNearlyAlwaysOptimalOnSmallTables) {
  int short_of_optimal = 0;
  for (int seed = 0; seed < seeds(400); ++seed) {
    const Instance instance = oracle::random_case(seed, 8).instance;
    const std::vector<std::vector<std::string>> shards = split(instance);
    Assignment schedule(instance.num_jobs(), kNoMachine);
    for (int machine = 0; machine < instance.num_machines(); ++machine) {
      for (const std::string& name : shards[machine]) schedule[std::stoi(name.substr(1)) - 1] = machine;
    }
    const double optimum = oracle::makespan_of(instance, oracle::brute_force(instance));
    ASSERT_LE(oracle::makespan_of(instance, schedule), 1.25 * optimum) << seed;
    short_of_optimal += oracle::makespan_of(instance, schedule) > optimum * kSlack ? 1 : 0;
  }
  EXPECT_LE(short_of_optimal, seeds(400) / 50);
}

TEST(Split, SpreadsTestsOfNoTimeAndFillsEveryShard) {
  for (const std::vector<std::string>& shard : split(identical_machines(std::vector(12, 0.0), 4)))
    EXPECT_EQ(shard.size(), 3);
  for (const std::vector<std::string>& shard : split(identical_machines({100, 1, 0, 0}, 4))) EXPECT_EQ(shard.size(), 1);
}

TEST(Split, NeverPrintsAGroupThatHoldsAnother) {
  const Instance instance = parse_instance("a.py::one,1\na.py::Big::two,1\na.py::Big::three,1\nb.py::four,1\n", "list",
                                           {.group_by = "class"});
  EXPECT_THAT(split_shard(instance, 1, 1), testing::ElementsAre("a.py::Big", "a.py::one", "b.py"));
}

}  // namespace
}  // namespace loadstone
