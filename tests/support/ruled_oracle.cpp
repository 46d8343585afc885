#include "support/ruled_oracle.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "base/random.h"

namespace loadstone::oracle {
namespace {

Rules random_rules(Random& random, int jobs, int types, int machines, const std::function<double()>& draw_time) {
  const auto by_type = [&](const std::function<double()>& draw) {
    std::vector<double> values(random.below(2) == 0 ? 1 : types);
    for (double& value : values) value = random.below(8) == 0 ? kNoLimit : draw();
    return values;
  };
  Rules rules;
  if (random.below(3) == 0) rules.max_jobs = by_type([&] { return (jobs / machines) + random.below(3); });
  for (int count = random.below(3); count > 0; --count) {
    Resource& resource = rules.resources.emplace_back(Resource{"r" + std::to_string(count)});
    const double scale = random.below(2) == 0 ? 1 : 10;
    for (int job = 0; job < jobs; ++job) resource.demand.push_back(random.below(9) / scale);
    if (random.below(5) > 0)
      resource.capacity = by_type([&] { return (std::floor(4.0 * jobs / machines) + random.below(9)) / scale; });
    if (random.below(5) == 0) resource.must_fit = by_type([&] { return (5 + random.below(5)) / scale; });
  }
  for (int count = random.below(5) - 2; count > 0; --count) {
    Apart& apart = rules.apart.emplace_back(Apart{"a" + std::to_string(count)});
    for (int job = 0; job < jobs; ++job)
      apart.labels.push_back(random.below(3) == 0 ? "" : std::to_string(random.below(jobs)));
  }
  for (int count = random.below(8) - 3;
       count > 0 || (rules.max_jobs.empty() && rules.resources.empty() && rules.apart.empty() && rules.setups.empty());
       --count) {
    Setup& setup =
        rules.setups.emplace_back(Setup{"s" + std::to_string(count), by_type(draw_time), {random.below(jobs)}});
    if (setup.time.size() == 1) setup.time = {draw_time()};
    for (int more = random.below(jobs + 1); more > 0; --more) setup.jobs.push_back(random.below(jobs));
  }
  return rules;
}

bool breaks_a_rule(const Instance& instance, const std::vector<int>& jobs, int type) {
  const Rules& rules = instance.rules();
  if (!rules.max_jobs.empty() && static_cast<double>(jobs.size()) > rules.max_jobs[type]) return true;
  for (const Resource& resource : rules.resources) {
    double tenths = 0;
    for (const int job : jobs) {
      tenths += std::round(10 * resource.demand[job]);
      if (!resource.must_fit.empty() && resource.demand[job] > resource.must_fit[type]) return true;
    }
    if (!resource.capacity.empty() && tenths > std::round(10 * resource.capacity[type])) return true;
  }
  for (const Apart& apart : rules.apart) {
    for (const int job : jobs) {
      if (!apart.labels[job].empty() &&
          std::ranges::count(jobs, apart.labels[job], [&](int other) { return apart.labels[other]; }) > 1)
        return true;
    }
  }
  return false;
}

bool keeps_groups(const std::vector<int>& leaders, const Assignment& schedule) {
  for (std::size_t job = 0; job < leaders.size(); ++job) {
    if (schedule[job] != schedule[leaders[job]]) return false;
  }
  return true;
}

/// The first job of each job's group.
std::vector<int> leaders_of(const Instance& instance) {
  std::vector<int> leaders(instance.num_groups() > 0 ? instance.num_jobs() : 0);
  for (int job = 0; job < std::ssize(leaders); ++job) {
    while (instance.group_name(leaders[job]) != instance.group_name(job)) ++leaders[job];
  }
  return leaders;
}

}  // namespace

double load_of(const Instance& instance, const PartialAssignment& pins, const std::vector<int>& jobs, int machine) {
  const int type = instance.type_of(machine);
  if (breaks_a_rule(instance, jobs, type)) return kCannotRun;
  double load = instance.busy(machine);
  for (const int job : jobs) {
    const int pin = pins.machine.empty() ? kNoMachine : pins.machine[job];
    const bool is_loose = !pins.any_copy.empty() && pins.any_copy[job];
    if (pin != kNoMachine && pin != machine && (!is_loose || instance.type_of(pin) != type)) return kCannotRun;
    load += instance.time(job, machine);
  }
  for (const Setup& setup : instance.rules().setups) {
    if (std::ranges::find_first_of(jobs, setup.jobs) != jobs.end()) load += setup.time[type];
  }
  return load;
}

RuledCase random_ruled_case(std::uint64_t seed, int most_jobs) {
  Random random(seed, 21);
  const int jobs = 1 + random.below(most_jobs);
  const int types = 1 + random.below(3);
  const int style = random.below(5);
  const auto draw_time = [&]() -> double {
    if (random.below(8) == 0) return 0;
    return style == 0   ? 0.1 + (9 * random.fraction())
           : style == 1 ? (1 + random.below(60)) / 10.0
           : style == 2 ? 5 * (1 + random.below(4))
                        : 1 + random.below(30);
  };
  const bool has_equal_columns = random.below(4) == 0;
  std::vector<double> times;
  for (int job = 0; job < jobs; ++job) {
    times.push_back(draw_time());
    for (int type = 1; type < types; ++type)
      times.push_back(has_equal_columns ? double{times.back()} : random.below(8) == 0 ? kCannotRun : draw_time());
  }
  std::vector<int> copies(types, 1);
  for (int more = random.below(5 - types); more > 0; --more) ++copies[random.below(types)];
  Instance instance = Instance::from_matrix(jobs, types, times).with_copies(copies);
  const int machines = instance.num_machines();
  if (random.below(4) == 0) {
    std::vector<double> busy(machines);
    for (double& time : busy) time = random.below(2) * draw_time();
    instance = instance.with_busy(busy);
  }
  instance = instance.with_rules(random_rules(random, jobs, types, machines, draw_time));
  if (random.below(5) == 0) {
    std::vector<std::string> groups(jobs);
    for (std::string& group : groups) group = "g" + std::to_string(random.below(std::size_t{2} * jobs));
    instance = instance.with_groups(groups);
  }
  const auto random_partial = [&](int one_in) {
    PartialAssignment partial{Assignment(jobs, kNoMachine), std::vector<bool>(jobs)};
    for (int job = 0; job < jobs; ++job) {
      const int machine = random.below(machines);
      if (random.below(one_in) == 0 && instance.time(job, machine) < kCannotRun) partial.machine[job] = machine;
      partial.any_copy[job] = partial.machine[job] != kNoMachine && random.below(4) == 0;
    }
    return partial;
  };
  const PartialAssignment pins = random.below(4) == 0 ? random_partial(4) : PartialAssignment{};
  return {instance, pins, random_partial(1)};
}

double ruled_makespan(const Instance& instance, const PartialAssignment& pins, const Assignment& schedule) {
  if (std::ssize(schedule) != instance.num_jobs() || !keeps_groups(leaders_of(instance), schedule)) return kCannotRun;
  std::vector<std::vector<int>> jobs(instance.num_machines());
  for (int job = 0; job < instance.num_jobs(); ++job) jobs.at(schedule[job]).push_back(job);
  double makespan = 0;
  for (int machine = 0; machine < instance.num_machines(); ++machine)
    makespan = std::max(makespan, load_of(instance, pins, jobs[machine], machine));
  return makespan;
}

void for_each_valid(const Instance& instance, const PartialAssignment& pins,
                    const std::function<void(const Assignment&, double)>& visit) {
  const std::vector<int> leaders = leaders_of(instance);
  std::vector<std::vector<int>> jobs(instance.num_machines());
  Assignment schedule(instance.num_jobs());
  // A load only grows with more jobs, and a broken rule stays broken.
  const std::function<void(int, double)> place = [&](int job, double makespan) {
    if (job == instance.num_jobs()) {
      if (keeps_groups(leaders, schedule)) visit(schedule, makespan);
      return;
    }
    for (int machine = 0; machine < instance.num_machines(); ++machine) {
      jobs[schedule[job] = machine].push_back(job);
      if (const double load = load_of(instance, pins, jobs[machine], machine); load < kCannotRun)
        place(job + 1, std::max(makespan, load));
      jobs[machine].pop_back();
    }
  };
  double busiest = 0;
  for (int machine = 0; machine < instance.num_machines(); ++machine)
    busiest = std::max(busiest, instance.busy(machine));
  place(0, busiest);
}

double ruled_optimum(const Instance& instance, const PartialAssignment& pins) {
  double best = kCannotRun;
  for_each_valid(instance, pins, [&](const Assignment&, double makespan) { best = std::min(best, makespan); });
  return best;
}

}  // namespace loadstone::oracle
