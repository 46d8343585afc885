#include "split/split_under_rules.h"

#include <algorithm>

#include "history/history.h"
#include "model/instance_data.h"
#include "rules/problem/relax.h"
#include "solve/rules/ruled_run.h"
#include "solve/solve_problem.h"

namespace loadstone {
namespace {

// A few tenths of a second, and ten times that while there is no valid schedule. Changing these changes the shards.
constexpr std::uint64_t kRuledSplitWork = 60'000'000;
constexpr std::uint64_t kRuledSplitWorkPerJob = 200'000;
constexpr std::uint64_t kWorkWithoutSchedule = 1'000'000'000;
constexpr double kRuledSplitGap = 2e-4;

template <typename Value>
std::vector<Value> picked(const std::vector<Value>& values, const std::vector<int>& order) {
  std::vector<Value> result;
  for (std::size_t at = 0; at < order.size() && !values.empty(); ++at) result.push_back(values[order[at]]);
  return result;
}

Rules rules_in_order(Rules rules, const std::vector<int>& jobs, const std::vector<int>& types) {
  std::vector<int> place(jobs.size());
  for (int at = 0; at < std::ssize(jobs); ++at) place[jobs[at]] = at;
  rules.max_jobs = picked(rules.max_jobs, types);
  for (Resource& resource : rules.resources)
    resource = {resource.name, picked(resource.demand, jobs), picked(resource.capacity, types),
                picked(resource.must_fit, types), resource.is_bytes};
  for (Apart& apart : rules.apart) apart.labels = picked(apart.labels, jobs);
  for (Setup& setup : rules.setups) setup = {setup.name, picked(setup.time, types), picked(place, setup.jobs)};
  std::ranges::stable_sort(rules.resources, {}, &Resource::name);
  std::ranges::stable_sort(rules.apart, {}, &Apart::name);
  std::ranges::stable_sort(rules.setups, {}, &Setup::name);
  return rules;
}

Instance instance_in_order(const Instance& instance, const std::vector<int>& jobs, const std::vector<int>& machines) {
  std::vector<int> types;
  std::vector<double> busy;
  Names names;
  for (const int machine : machines) {
    busy.push_back(instance.busy(machine));
    if (!types.empty() && types.back() == instance.type_of(machine)) continue;
    names.machines.push_back(instance.type_name(types.emplace_back(instance.type_of(machine))));
  }
  std::vector<Pair> pairs;
  std::vector<std::string> groups;
  for (int job = 0; job < std::ssize(jobs); ++job) {
    names.jobs.push_back(instance.job_name(jobs[job]));
    if (instance.num_groups() > 0) groups.push_back(instance.group_name(jobs[job]));
    for (int type = 0; type < std::ssize(types); ++type) {
      if (const double time = data_of(instance).times.time(jobs[job], types[type]); time < kCannotRun)
        pairs.push_back({job, type, time});
    }
  }
  return Instance::from_pairs(instance.num_jobs(), instance.num_types(), pairs, names)
      .with_copies(picked(copies_of(instance), types))
      .with_busy(busy)
      .with_groups(groups)
      .with_rules(rules_in_order(instance.rules(), jobs, types));
}

/// A runner that is given no test may run them all, so an empty machine gets a job if that costs nothing.
void fill_empty_machines(const RuledProblem& problem, Assignment& schedule, double makespan) {
  std::vector<int> counts(problem.num_machines());
  for (const int machine : schedule) ++counts[machine];
  std::vector<int> next_job(problem.num_types());
  for (int machine = 0; machine < problem.num_machines(); ++machine) {
    const int type = problem.fleet.type_of(machine);
    for (int& job = next_job[type]; counts[machine] == 0 && job < problem.num_jobs(); ++job) {
      if (counts[schedule[job]] < 2 ||
          problem.busy[machine] + problem.time_alone(job, type) > problem.grid.scaled(makespan))
        continue;
      --counts[std::exchange(schedule[job], machine)];
      ++counts[machine];
    }
  }
}

Assignment portable_schedule(const Instance& instance) {
  const Relaxed relaxed = relax(instance, {});
  if (!relaxed.instance) throw_failure({.bound = kCannotRun, .failure = relaxed.obstacle});
  const RuledProblem problem(instance, *relaxed.instance, {});
  Incumbent best(workload_of(instance), Clock::now());
  ThreadPool one_thread(1);
  Limits limits(Clock::now(), kCannotRun, kWorkWithoutSchedule, {});
  RuledRun run({best, one_thread, limits, kRuledSplitGap}, problem, 0);
  run.count();
  run.start({});
  const std::vector<const RuledEngineKind*> kinds = portable_roster();
  for (std::uint64_t work = std::min(kRuledSplitWork, kRuledSplitWorkPerJob * problem.num_jobs());
       !run.is_settled() && !limits.exhausted(); work *= 3) {
    limits.within(1, work, [&](Limits& part) { run.play(kinds, part); });
    if (best.makespan() < kCannotRun) break;
  }
  if (best.makespan() == kCannotRun) throw_failure({.bound = best.bound(), .failure = run.failure()});
  Assignment schedule = problem.reduce(best.assignment());
  fill_empty_machines(problem, schedule, best.makespan());
  return problem.expand(schedule);
}

}  // namespace

Assignment split_under_rules(const Instance& instance, const std::vector<int>& machines) {
  std::vector<std::string> names(instance.num_jobs());
  for (int job = 0; job < instance.num_jobs(); ++job) names[job] = instance.job_name(job);
  const std::vector<int> jobs = order_by_name(names);
  const Assignment ordered =
      jobs.empty() ? Assignment{} : portable_schedule(instance_in_order(instance, jobs, machines));
  Assignment schedule(jobs.size());
  for (std::size_t at = 0; at < jobs.size(); ++at) schedule[jobs[at]] = machines[ordered[at]];
  return schedule;
}

}  // namespace loadstone
