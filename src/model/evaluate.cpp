#include "model/evaluate.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/checks.h"
#include "model/instance_data.h"

namespace loadstone {
namespace {

void judge_limits(const Workload& workload, std::span<const int> schedule, Evaluation& result) {
  const RuleData& rules = *workload.rules;
  const Fleet& fleet = workload.fleet;
  for (int at = 0; at < std::ssize(rules.limits); ++at) {
    const Limit& limit = rules.limits[at];
    const Resource* resource = rules.is_slots(at) ? nullptr : &rules.given.resources[at];
    std::vector<Units>& used = result.usage.emplace_back(fleet.num_machines());
    for (int job = 0; job < std::ssize(schedule); ++job) {
      const int machine = schedule[job];
      if (machine == kNoMachine) continue;
      used[machine] += limit.demand[job];
      if (resource != nullptr && !resource->must_fit.empty() &&
          resource->demand[job] > resource->must_fit[fleet.type_of(machine)])
        result.breaches.push_back({Breach::Kind::kMustFit, at, machine, job});
    }
    for (int machine = 0; machine < fleet.num_machines(); ++machine) {
      if (used[machine] > limit.capacity[fleet.type_of(machine)])
        result.breaches.push_back({Breach::Kind::kCapacity, at, machine});
    }
  }
}

void judge_sets(const Workload& workload, std::span<const int> schedule, Evaluation& result) {
  std::vector<int> last_set(workload.fleet.num_machines(), -1);
  for (int set = 0; set < workload.rules->sets.size(); ++set) {
    for (const int job : workload.rules->sets[set]) {
      if (schedule[job] != kNoMachine && std::exchange(last_set[schedule[job]], set) == set)
        result.breaches.push_back({Breach::Kind::kApart, set, schedule[job], job});
    }
  }
}

/// Leaves the times scaled.
void pay_setups(const Workload& workload, std::span<const int> schedule, Evaluation& result) {
  const std::vector<Setup>& setups = workload.rules->given.setups;
  std::vector<int> last_setup(workload.fleet.num_machines(), -1);
  result.setup_loads.resize(setups.empty() ? 0 : last_setup.size());
  for (int setup = 0; setup < std::ssize(setups); ++setup) {
    for (const int job : setups[setup].jobs) {
      const int machine = schedule[job];
      if (machine == kNoMachine || std::exchange(last_setup[machine], setup) == setup) continue;
      const double time = setups[setup].time[workload.fleet.type_of(machine)];
      if (time == kCannotRun) {
        result.breaches.push_back({Breach::Kind::kSetup, setup, machine, job});
      } else {
        result.setup_loads[machine] += workload.grid.scaled(time);
      }
    }
  }
  for (std::size_t machine = 0; machine < result.setup_loads.size(); ++machine)
    result.loads[machine] += result.setup_loads[machine];
}

}  // namespace

Workload workload_of(const Instance& instance) {
  const InstanceData& data = data_of(instance);
  return {data.times, data.fleet, data.busy, data.grid, data.rules.get()};
}

double Evaluation::makespan() const { return is_valid() ? std::ranges::max(loads) : kCannotRun; }

Evaluation evaluate(const Workload& workload, std::span<const int> schedule) {
  const Grid& grid = workload.grid;
  if (checks_are_on()) {
    const auto is_known = [&](int machine) { return machine >= kNoMachine && machine < workload.fleet.num_machines(); };
    ensure(std::ssize(schedule) == workload.times.num_jobs() && std::ranges::all_of(schedule, is_known),
           "a schedule has an entry for every job, and names only machines that exist");
  }
  Evaluation result{{workload.base_load.begin(), workload.base_load.end()}};
  for (double& load : result.loads) load = grid.scaled(load);
  for (int job = 0; job < workload.times.num_jobs(); ++job) {
    constexpr int kJobsAhead = 32;  // Each time of a large table is on a cache line of its own.
    if (const int ahead = job + kJobsAhead; workload.times.is_dense() && ahead < workload.times.num_jobs())
      __builtin_prefetch(workload.times.row(ahead).time + workload.fleet.type_of(std::max(schedule[ahead], 0)));
    const int machine = schedule[job];
    const double time = machine == kNoMachine ? kCannotRun : workload.times.time(job, workload.fleet.type_of(machine));
    if (time < kCannotRun) {
      result.loads[machine] += grid.scaled(time);
    } else if (result.misplaced < 0) {
      result.misplaced = job;
    }
  }
  if (workload.rules != nullptr) {
    judge_limits(workload, schedule, result);
    judge_sets(workload, schedule, result);
    pay_setups(workload, schedule, result);
  }
  for (double& load : result.loads) load = grid.unscaled(load);
  for (double& load : result.setup_loads) load = grid.unscaled(load);
  return result;
}

std::string describe(const Instance& instance, std::span<const int> schedule, const Evaluation& evaluation,
                     const Breach& breach) {
  const RuleData& rules = *data_of(instance).rules;
  const std::string machine = instance.machine_name(breach.machine);
  const int type = instance.type_of(breach.machine);
  if (breach.kind == Breach::Kind::kCapacity) {
    const Limit& limit = rules.limits[breach.rule];
    const std::string used = rules.show(breach.rule, limit.amount(evaluation.usage[breach.rule][breach.machine]));
    if (rules.is_slots(breach.rule))
      return fmt::format("'{}' has {} jobs, but may have {}", machine, used, rules.given.max_jobs[type]);
    return fmt::format("'{}' holds {} of '{}', but has {}", machine, used, rules.limit_name(breach.rule),
                       rules.show(breach.rule, rules.given.resources[breach.rule].capacity[type]));
  }
  const std::string job = instance.job_name(breach.job);
  if (breach.kind == Breach::Kind::kMustFit) {
    const Resource& resource = rules.given.resources[breach.rule];
    return fmt::format("'{}' needs {} of '{}', but '{}' has {}", job,
                       rules.show(breach.rule, resource.demand[breach.job]), resource.name, machine,
                       rules.show(breach.rule, resource.must_fit[type]));
  }
  if (breach.kind == Breach::Kind::kSetup)
    return fmt::format("'{}' needs the setup '{}', which '{}' cannot do", job, rules.given.setups[breach.rule].name,
                       machine);
  const int other =
      *std::ranges::find(rules.sets[breach.rule], breach.machine, [&](int member) { return schedule[member]; });
  return fmt::format("'{}' and '{}' are both on '{}', but must be apart: their '{}' is '{}'", instance.job_name(other),
                     job, machine, rules.given.apart[rules.rule_of_set[breach.rule]].name, rules.label_of(breach.rule));
}

}  // namespace loadstone
