#include "io/write/writing.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numeric>
#include <set>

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

Lists needs_widest_first(const Instance& instance) {
  const std::vector<Setup>& setups = instance.rules().setups;
  Lists needs;
  std::vector<int> own;
  for (int job = 0; job < instance.num_jobs(); ++job) {
    if (!setups.empty()) {
      const std::span<const int> given = data_of(instance).rules->needs[job];
      own.assign(given.begin(), given.end());
      std::ranges::stable_sort(own, std::greater{}, [&](int setup) { return setups[setup].jobs.size(); });
    }
    needs.add(own);
  }
  return needs;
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

std::string json_number(double value) { return std::isfinite(value) ? fmt::to_string(value) : "null"; }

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

Timetable timetable(const Instance& instance, const Result& result) {
  require_match(instance, result);
  const InstanceData& data = data_of(instance);
  const std::vector<Setup>& setups = instance.rules().setups;
  Timetable table{.order = std::vector<int>(instance.num_jobs()),
                  .jobs = std::vector<Interval>(instance.num_jobs()),
                  .needs = needs_widest_first(instance)};
  std::iota(table.order.begin(), table.order.end(), 0);
  if (data.groups) {
    std::ranges::stable_sort(table.order, {}, [&](int job) { return data.groups->of_job[job]; });
  } else if (!setups.empty()) {
    std::ranges::stable_sort(table.order, std::ranges::lexicographical_compare,
                             [&](int job) { return table.needs[job]; });
  }
  std::vector<double> clock = data.busy;
  for (double& time : clock) time = data.grid.scaled(time);
  std::set<std::pair<int, int>> done;
  for (const int job : table.order) {
    const int machine = result.assignment[job];
    const auto run = [&](double time) {
      const double start = std::exchange(clock[machine], clock[machine] + data.grid.scaled(time));
      return Interval{data.grid.unscaled(start), data.grid.unscaled(clock[machine])};
    };
    for (const int setup : table.needs[job]) {
      if (!done.emplace(machine, setup).second) continue;
      const double time = setups[setup].time[instance.type_of(machine)];
      if (time == kCannotRun)
        throw InputError(fmt::format("the result has the setup '{}' on machine '{}', which cannot do it",
                                     setups[setup].name, instance.machine_name(machine)));
      table.setups.push_back({setup, job, run(time)});
    }
    table.jobs[job] = run(instance.time(job, machine));
  }
  return table;
}

std::vector<std::size_t> jobs_per_machine(const Instance& instance, const Result& result) {
  require_match(instance, result);
  std::vector<std::size_t> jobs(instance.num_machines());
  for (const int machine : result.assignment) ++jobs[machine];
  return jobs;
}

}  // namespace loadstone
