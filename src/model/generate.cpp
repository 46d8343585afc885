#include <fmt/format.h>
#include <loadstone/error.h>
#include <loadstone/generate.h>

#include "base/random.h"
#include "model/size_limits.h"

namespace loadstone {

Family parse_family(std::string_view name) {
  if (name == "uniform") return Family::kUniform;
  if (name == "job-correlated") return Family::kJobCorrelated;
  if (name == "machine-correlated") return Family::kMachineCorrelated;
  throw InputError(
      fmt::format("there is no family '{}'; choose from uniform, job-correlated, machine-correlated", name));
}

Instance generate(const Recipe& recipe) {
  constexpr std::int64_t kLargestTime = 1'000'000'000'000'000;
  if (recipe.min < 0 || recipe.min > recipe.max || recipe.max > kLargestTime) {
    throw InputError(fmt::format("min is {} and max is {}, but 0 <= min <= max <= {} must hold", recipe.min, recipe.max,
                                 kLargestTime));
  }
  check_shape(recipe.jobs, recipe.machines, 0);
  check_shape(0, 0, recipe.jobs * recipe.machines);
  Random random(recipe.seed);
  std::vector<std::int64_t> of_machine(recipe.machines);
  for (std::int64_t& part : of_machine) part = recipe.family == Family::kMachineCorrelated ? random.between(1, 100) : 0;
  std::vector<double> times;
  times.reserve(recipe.jobs * recipe.machines);
  for (std::size_t job = 0; job < recipe.jobs; ++job) {
    const std::int64_t of_job = recipe.family == Family::kJobCorrelated ? random.between(1, 100) : 0;
    for (const std::int64_t part : of_machine) {
      const std::int64_t own =
          recipe.family == Family::kUniform ? random.between(recipe.min, recipe.max) : random.between(1, 20);
      times.push_back(static_cast<double>(of_job + part + own));
    }
  }
  return Instance::from_matrix(recipe.jobs, recipe.machines, std::move(times));
}

}  // namespace loadstone
