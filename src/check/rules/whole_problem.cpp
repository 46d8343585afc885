#include "check/rules/whole_problem.h"

#include <algorithm>
#include <numeric>
#include <string_view>
#include <unordered_map>

namespace loadstone::checker {
namespace {

/// Of every time that is shorter than the bound. Any load before the bound is a multiple of it.
Wide common_step(const WholeProblem& problem) {
  Wide step = 0;
  const auto include = [&](double time) {
    if (const Wide units = problem.units(time); units < problem.scale.bound()) step = common_divisor(units, step);
  };
  for (int job = 0; job < problem.times.num_jobs() && step != 1; ++job) {
    const Row row = problem.times.row(job);
    std::for_each(row.time, row.time + row.size, include);
  }
  for (const Setup& setup : problem.instance.rules().setups) std::ranges::for_each(setup.time, include);
  std::ranges::for_each(data_of(problem.instance).busy, include);
  return step == 0 ? problem.scale.bound() : step;
}

Wide shortest_allowed(const WholeProblem& problem, int job) {
  const Row row = problem.times.row(job);
  double shortest = kCannotRun;
  for (int at = 0; at < row.size; ++at) {
    if (row.time[at] < shortest && problem.allows(job, row.type[at])) shortest = row.time[at];
  }
  return problem.units(shortest);
}

}  // namespace

WholeProblem::WholeProblem(const Instance& given, const PartialAssignment& given_pins, double bound)
    : instance(given),
      times(data_of(given).times),
      pins(given_pins),
      scale(bound),
      limits(amounts_of(given)),
      setup_times(given.num_types()) {
  const Wide step = common_step(*this);
  longest_load = (scale.bound() - 1) / step * step;
  Lists users;
  for (const Setup& setup : instance.rules().setups) {
    users.add(setup.jobs);
    for (int type = 0; type < instance.num_types(); ++type) setup_times[type].push_back(units(setup.time[type]));
  }
  needs = users.transposed(instance.num_jobs());
  const std::vector<Apart>& apart = instance.rules().apart;
  std::vector<std::unordered_map<std::string_view, int>> numbers(apart.size());
  std::vector<int> own;
  for (int job = 0; job < instance.num_jobs(); ++job) {
    own.clear();
    for (std::size_t rule = 0; rule < apart.size(); ++rule) {
      if (apart[rule].labels[job].empty()) continue;
      const auto [entry, is_new] = numbers[rule].try_emplace(apart[rule].labels[job], num_labels);
      num_labels += is_new ? 1 : 0;
      own.push_back(entry->second);
    }
    labels.add(own);
  }
}

bool WholeProblem::allows(int job, int type) const {
  const Rules& rules = instance.rules();
  const int pin = machine_for(pins, job);
  const auto has_room = [&](const Amounts& limit) { return limit.demand[job] <= limit.capacity[type]; };
  const auto fits = [&](const Resource& one) { return one.must_fit.empty() || one.demand[job] <= one.must_fit[type]; };
  const auto can_do = [&](int setup) { return rules.setups[setup].time[type] < kCannotRun; };
  return (pin == kNoMachine || instance.type_of(pin) == type) && std::ranges::all_of(limits, has_room) &&
         std::ranges::all_of(rules.resources, fits) && std::ranges::all_of(needs[job], can_do);
}

bool WholeProblem::fits_alone(int job, int type, Wide time) const {
  for (const int setup : needs[job]) time += setup_time(setup, type);
  return time <= longest_load && allows(job, type);
}

// A machine that does a setup also does those that all the setup's jobs need, which leaves it so much room. The work to
// fit there is those jobs, and each narrower setup that comes only with this one, as often as it must be done.
std::vector<Wide> WholeProblem::machines_needed() const {
  const std::vector<Setup>& setups = instance.rules().setups;
  std::vector<Wide> work(setups.size());
  for (int job = 0; job < instance.num_jobs(); ++job) {
    const Wide shortest = needs[job].empty() ? 0 : shortest_allowed(*this, job);
    for (const int setup : needs[job]) work[setup] += shortest;
  }
  std::vector<Wide> least_time(setups.size());
  std::ranges::transform(setups, least_time.begin(),
                         [&](const Setup& one) { return units(std::ranges::min(one.time)); });
  std::vector<int> order(setups.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int setup) { return setups[setup].jobs.size(); });

  const Wide too_many = instance.num_machines() + 1;
  std::vector<Wide> needed(setups.size(), too_many);
  for (const int setup : order) {
    const std::vector<int>& jobs = setups[setup].jobs;
    std::vector<int> common(needs[jobs.front()].begin(), needs[jobs.front()].end());
    for (const int job : jobs)
      std::erase_if(common, [&](int other) { return !std::ranges::binary_search(needs[job], other); });
    Wide room = longest_load;
    for (const int other : common) room -= least_time[other];
    if (work[setup] <= room) {
      needed[setup] = 1;
    } else if (room > 0) {
      needed[setup] = std::min((work[setup] + room - 1) / room, too_many);
    }
    for (const int other : common) {
      if (setups[other].jobs.size() > jobs.size()) work[other] += needed[setup] * least_time[setup];
    }
  }
  return needed;
}

}  // namespace loadstone::checker
