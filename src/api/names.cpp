#include <fmt/format.h>
#include <fmt/ranges.h>
#include <loadstone/error.h>
#include <loadstone/solve.h>

#include <algorithm>
#include <array>

namespace loadstone {
namespace {

using namespace std::string_view_literals;

// In the order of their enumerations.
constexpr std::array kAlgorithms{"auto"sv, "guided"sv, "guided-edit"sv, "lst"sv, "lst-ptas"sv, "mordechai"sv};
constexpr std::array kStatuses{"optimal"sv, "feasible"sv};
constexpr std::array kStopReasons{"optimal"sv, "gap"sv, "completed"sv, "time_limit"sv, "work_limit"sv, "interrupted"sv};

}  // namespace

std::string_view to_string(Algorithm algorithm) { return kAlgorithms.at(static_cast<std::size_t>(algorithm)); }
std::string_view to_string(Status status) { return kStatuses.at(static_cast<std::size_t>(status)); }
std::string_view to_string(StopReason reason) { return kStopReasons.at(static_cast<std::size_t>(reason)); }

Algorithm parse_algorithm(std::string_view name) {
  const auto index = std::ranges::find(kAlgorithms, name) - kAlgorithms.begin();
  if (index == std::ssize(kAlgorithms)) {
    throw InputError(fmt::format("there is no algorithm '{}'; choose from {}", name, fmt::join(kAlgorithms, ", ")));
  }
  return static_cast<Algorithm>(index);
}

}  // namespace loadstone
