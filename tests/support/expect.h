#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <string>
#include <vector>

#include "support/oracles.h"

namespace loadstone {

/// Room for the LP's perturbation, in claims that are not exact.
inline constexpr double kSlack = 1 + 1e-8;
/// Room for a sum of decimals taken in another order.
inline constexpr double kLastDigits = 1 + 1e-14;

/// How many seeds a property gets. The sanitizers are many times slower, and look for other faults.
/// LOADSTONE_SEEDS in the environment sets the number, for a long run.
inline int seeds(int count) {
  if (const char* given = std::getenv("LOADSTONE_SEEDS")) return std::stoi(given);
#ifdef NDEBUG
  return count;
#else
  return count / 8;
#endif
}

/// What must hold of any result: a valid schedule, its true makespan, and no bound or status that is false.
inline void expect_truthful(const oracle::Case& given, const Result& result, double optimum) {
  EXPECT_NEAR(result.makespan, oracle::makespan_of(given.instance, result.assignment), 1e-14 * result.makespan);
  for (int job = 0; job < given.instance.num_jobs(); ++job)
    EXPECT_TRUE(oracle::obeys(given.instance, given.pins, result.assignment, job));
  EXPECT_LE(result.lower_bound, optimum * kLastDigits);
  for (const Progress& step : result.history) EXPECT_LE(step.lower_bound, optimum * kLastDigits) << step.method;
  if (result.status == Status::kOptimal) {
    EXPECT_LE(result.makespan, optimum * (1 + 1e-9));
  }
}

template <typename Action>
void expect_refusal(const Action& action, const std::vector<std::string>& words) {
  try {
    action();
    ADD_FAILURE() << "accepted; expected a refusal with " << testing::PrintToString(words);
  } catch (const InputError& error) {
    for (const std::string& word : words) EXPECT_THAT(error.what(), testing::HasSubstr(word));
  }
}

inline Instance identical_machines(const std::vector<double>& times, int machines) {
  return Instance::from_matrix(times.size(), 1, times).with_copies({machines});
}

}  // namespace loadstone
