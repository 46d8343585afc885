#pragma once

#include <loadstone/instance.h>

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace loadstone {

/// The standard families of Fanjul-Peyro and Ruiz (2010), in whole numbers.
enum class Family {
  kUniform,            // Each time from `min` to `max`.
  kJobCorrelated,      // 1..100 for the job, plus 1..20 for the pair.
  kMachineCorrelated,  // 1..100 for the machine, plus 1..20 for the pair.
};

/// "uniform", "job-correlated" or "machine-correlated".
Family parse_family(std::string_view name);

struct Recipe {
  Family family = Family::kUniform;
  std::size_t jobs = 0;
  std::size_t machines = 0;
  std::uint64_t seed = 0;
  std::int64_t min = 1;
  std::int64_t max = 100;
};

/// The same recipe gives the same instance on every system.
Instance generate(const Recipe& recipe);

}  // namespace loadstone
