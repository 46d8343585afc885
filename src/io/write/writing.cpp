#include "io/write/writing.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numeric>

#include "model/instance_data.h"

namespace loadstone {
namespace {

void require_match(const Instance& instance, const Result& result) {
  require_schedule(instance, result.assignment, "the result");
  if (std::ssize(result.loads) != instance.num_machines()) {
    throw InputError(fmt::format("the result has {} loads, but there are {} machines", result.loads.size(),
                                 instance.num_machines()));
  }
}

}  // namespace

std::string json_string(std::string_view text) {
  const auto is_plain = [](char letter) {
    return letter >= ' ' && letter <= '~' && letter != '"' && letter != '\\' && letter != '<';
  };
  if (std::ranges::all_of(text, is_plain)) return fmt::format("\"{}\"", text);
  std::string safe;
  for (const char letter : nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)) {
    safe += letter == '<' ? "\\u003c" : std::string(1, letter);
  }
  return safe;
}

std::string readable(double value) {
  return value >= 1e9 && value < 1e16 ? fmt::format("{:.0f}", value) : fmt::format("{:.9g}", value);
}

std::string percent(double fraction) {
  return fraction == 0 || fraction >= 1e-3 ? fmt::format("{:.2f}%", 100 * fraction)
                                           : fmt::format("{:.2g}%", 100 * fraction);
}

const Instance& solved_instance(const Instance& given, const Result& result) {
  return result.sized_instance ? *result.sized_instance : given;
}

std::vector<Interval> timetable(const Instance& instance, const Result& result) {
  require_match(instance, result);
  const InstanceData& data = data_of(instance);
  std::vector<double> clock = data.busy;
  for (double& time : clock) time = data.grid.scaled(time);
  std::vector<Interval> intervals(instance.num_jobs());
  std::vector<int> order(instance.num_jobs());
  std::iota(order.begin(), order.end(), 0);
  if (data.groups) std::ranges::stable_sort(order, {}, [&](int job) { return data.groups->of_job[job]; });
  for (const int job : order) {
    double& now = clock[result.assignment[job]];
    intervals[job].start = data.grid.unscaled(now);
    now += data.grid.scaled(instance.time(job, result.assignment[job]));
    intervals[job].end = data.grid.unscaled(now);
  }
  return intervals;
}

std::vector<std::size_t> jobs_per_machine(const Instance& instance, const Result& result) {
  require_match(instance, result);
  std::vector<std::size_t> jobs(instance.num_machines());
  for (const int machine : result.assignment) ++jobs[machine];
  return jobs;
}

}  // namespace loadstone
