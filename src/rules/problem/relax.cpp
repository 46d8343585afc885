#include "rules/problem/relax.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "model/evaluate.h"
#include "model/groups.h"
#include "model/instance_data.h"

namespace loadstone {
namespace {

/// Whether a machine of the type could take these jobs, were they alone on it. Apart sets are not looked at.
bool can_hold(const RuleData& rules, std::span<const int> jobs, int type) {
  for (const Limit& limit : rules.limits) {
    Units total = 0;
    for (const int job : jobs) total += limit.demand[job];
    if (total > limit.capacity[type]) return false;
  }
  return std::ranges::all_of(jobs, [&](int job) {
    const auto fits = [&](const Resource& resource) {
      return resource.must_fit.empty() || resource.demand[job] <= resource.must_fit[type];
    };
    const auto can_do = [&](int setup) { return rules.given.setups[setup].time[type] < kCannotRun; };
    return std::ranges::all_of(rules.given.resources, fits) && std::ranges::all_of(rules.needs[job], can_do);
  });
}

/// Whether no job by itself can break a rule anywhere, which spares a look at every pair.
bool holds_any_job(const RuleData& rules) {
  const auto is_roomy = [](const Limit& limit) {
    return limit.demand.empty() || std::ranges::max(limit.demand) <= std::ranges::min(limit.capacity);
  };
  const auto fits = [](const Resource& resource) {
    return resource.must_fit.empty() || resource.demand.empty() ||
           std::ranges::max(resource.demand) <= std::ranges::min(resource.must_fit);
  };
  const auto can_do = [](const Setup& setup) { return std::ranges::max(setup.time) < kCannotRun; };
  return std::ranges::all_of(rules.limits, is_roomy) && std::ranges::all_of(rules.given.resources, fits) &&
         std::ranges::all_of(rules.given.setups, can_do);
}

bool has_pins(const PartialAssignment& pins) {
  return std::ranges::any_of(pins.machine, [](int machine) { return machine != kNoMachine; });
}

/// The table with only those pairs whose group may use the type. `usable` is by group, and ascending.
Instance with_pairs_of(const Instance& instance, const Lists& usable) {
  const InstanceData& data = data_of(instance);
  const auto types_of = [&](int job) { return usable[data.groups ? data.groups->of_job[job] : job]; };
  const std::size_t types = instance.num_types();
  // A list of pairs takes several times the memory to build.
  if (data.times.is_dense()) {
    std::vector<double> matrix(data.times.num_entries(), kCannotRun);
    for (int job = 0; job < instance.num_jobs(); ++job) {
      for (const int type : types_of(job)) matrix[(job * types) + type] = data.times.time(job, type);
    }
    return Instance::from_matrix(instance.num_jobs(), types, std::move(matrix), data.facts->names);
  }
  std::vector<Pair> pairs;
  for (int job = 0; job < instance.num_jobs(); ++job) {
    for (const int type : types_of(job)) pairs.push_back({job, type, data.times.time(job, type)});
  }
  return Instance::from_pairs(instance.num_jobs(), types, pairs, data.facts->names);
}

std::string first_breach(const Instance& instance, const Assignment& partial) {
  const Evaluation evaluation = evaluate(instance, partial);
  return evaluation.breaches.empty() ? "" : describe(instance, partial, evaluation, evaluation.breaches.front());
}

/// What these jobs break on each of the first few types that could run them.
std::string breaches_alone(const Instance& instance, std::span<const int> jobs, int only_type) {
  constexpr int kMostTypes = 3;
  std::string text;
  for (int type = 0, told = 0; type < instance.num_types(); ++type) {
    const int machine = data_of(instance).fleet.begin(type);
    const auto runs = [&](int job) { return instance.time(job, machine) < kCannotRun; };
    if ((only_type >= 0 && type != only_type) || !std::ranges::all_of(jobs, runs)) continue;
    if (++told > kMostTypes) return text + "; and so on";
    Assignment alone(instance.num_jobs(), kNoMachine);
    for (const int job : jobs) alone[job] = machine;
    text += (text.empty() ? "" : "; ") + first_breach(instance, alone);
  }
  return text;
}

void require_groups_without_clashes(const Instance& instance, const RuleData& rules) {
  const auto& groups = data_of(instance).groups;
  for (int set = 0; set < rules.sets.size() && groups; ++set) {
    std::map<int, int> first_of_group;
    for (const int job : rules.sets[set]) {
      const int first = first_of_group.try_emplace(groups->of_job[job], job).first->second;
      if (first == job) continue;
      throw InputError(
          fmt::format("the group '{}' breaks a rule: '{}' and '{}' must be apart, since their '{}' is '{}'",
                      instance.group_name(job), instance.job_name(first), instance.job_name(job),
                      rules.given.apart[rules.rule_of_set[set]].name, rules.label_of(set)));
    }
  }
}

}  // namespace

std::string breach_of_pins(const Instance& instance, const PartialAssignment& pins) {
  if (!has_pins(pins) || !instance.has_rules()) return "";
  const PartialAssignment all = spread_to_members(instance, pins_of_groups(instance, pins));
  Assignment firm = all.machine;
  for (int job = 0; job < instance.num_jobs(); ++job) {
    if (firm[job] == kNoMachine || !suits_any_copy(all, job)) continue;
    const int type = instance.type_of(firm[job]);
    if (!can_hold(*data_of(instance).rules, {&job, 1}, type)) return breaches_alone(instance, {&job, 1}, type);
    if (data_of(instance).fleet.copies(type) > 1) firm[job] = kNoMachine;
  }
  return first_breach(instance, firm);
}

Relaxed relax(const Instance& instance, const PartialAssignment& pins) {
  const InstanceData& data = data_of(instance);
  const RuleData& rules = *data.rules;
  require_groups_without_clashes(instance, rules);
  if (const std::string breach = breach_of_pins(instance, pins); !breach.empty())
    throw InputError("the pins break a rule: " + breach);
  require_fits(instance, pins, "the list of pins");
  if (!data.groups && !has_pins(pins) && holds_any_job(rules)) return {instance.with_rules({})};

  const PartialAssignment group_pins = pins_of_groups(instance, pins);
  const std::vector<std::vector<int>> members = members_of_groups(instance);
  Lists usable;
  std::vector<int> types;
  std::size_t pairs = 0;
  for (int group = 0; group < std::ssize(members); ++group) {
    const std::vector<int>& jobs = members[group];
    const int pin = machine_for(group_pins, group);
    const int only_type = pin == kNoMachine ? -1 : instance.type_of(pin);
    const Row row = data.times.row(jobs.front());
    types.clear();
    for (const int type : std::span(row.type, row.size)) {
      const auto runs = [&](int job) { return data.times.time(job, type) < kCannotRun; };
      if ((only_type >= 0 && type != only_type) || !std::ranges::all_of(jobs, runs) || !can_hold(rules, jobs, type))
        continue;
      types.push_back(type);
    }
    usable.add(types);
    pairs += types.size() * jobs.size();
    if (!types.empty()) continue;
    const std::string breaches = breaches_alone(instance, jobs, only_type);
    if (breaches.empty()) {
      throw InputError(fmt::format("job '{}' is pinned to machine '{}', which cannot run it",
                                   data.groups ? instance.group_name(jobs.front()) : instance.job_name(group),
                                   instance.machine_name(pin)));
    }
    if (jobs.size() > 1)
      throw InputError(
          fmt::format("the group '{}' breaks a rule on any machine: {}", instance.group_name(jobs.front()), breaches));
    return {.obstacle = fmt::format("'{}' fits on no machine: {}", instance.job_name(jobs.front()), breaches)};
  }
  const std::vector<std::size_t>& missing = data.facts->missing;
  if (std::reduce(missing.begin(), missing.end(), pairs) == missing.size() * instance.num_jobs())
    return {instance.with_rules({})};
  InstanceData fewer = data_of(with_pairs_of(instance, usable).with_copies(copies_of(instance)).with_busy(data.busy));
  fewer.groups = data.groups;
  return {instance_of(std::move(fewer))};
}

}  // namespace loadstone
