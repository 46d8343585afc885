#include "model/groups.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "model/instance_data.h"
#include "model/name_index.h"

namespace loadstone {
namespace {

/// The types that can run all the jobs, with the sum of their times.
std::vector<Pair> times_of_group(const InstanceData& data, int group, const std::vector<int>& jobs) {
  std::vector<Pair> pairs;
  const Row first = data.times.row(jobs.front());
  for (const int type : std::span(first.type, first.size)) {
    double sum = 0;
    for (const int job : jobs) sum += data.grid.scaled(data.times.time(job, type));
    if (sum < kCannotRun) pairs.push_back({group, type, data.grid.unscaled(sum)});
  }
  return pairs;
}

bool can_run_all(const Instance& instance, const std::vector<int>& jobs, int machine) {
  return std::ranges::all_of(jobs, [&](int job) { return instance.time(job, machine) < kCannotRun; });
}

}  // namespace

Instance Instance::with_groups(const std::vector<std::string>& groups) const {
  InstanceData data = *data_;
  data.groups.reset();
  if (groups.empty()) return instance_of(std::move(data));
  if (std::cmp_not_equal(groups.size(), num_jobs()))
    throw InputError(fmt::format("{} group names for {} jobs", groups.size(), num_jobs()));
  NameIndex names;
  std::vector<int> of_job(groups.size());
  NameIndex given;
  for (const std::string& group : groups) given.find_or_add(group);
  for (int job = 0; job < num_jobs(); ++job) {
    std::string name = groups[job].empty() ? job_name(job) : groups[job];
    while (groups[job].empty() && given.find(name) != NameIndex::kAbsent) name += " (job)";
    of_job[job] = names.find_or_add(name);
  }
  data.groups = std::make_shared<const Groups>(Groups{names.names(), std::move(of_job)});
  Instance grouped = instance_of(std::move(data));
  for (const std::vector<int>& jobs : members_of_groups(grouped)) {
    if (!times_of_group(*data_, 0, jobs).empty()) continue;
    throw InputError(fmt::format("no one machine can run all {} jobs of the group '{}', such as '{}'", jobs.size(),
                                 grouped.group_name(jobs.front()), job_name(jobs.front())));
  }
  return grouped;
}

std::vector<std::vector<int>> members_of_groups(const Instance& instance) {
  const auto& groups = data_of(instance).groups;
  std::vector<std::vector<int>> members(groups ? instance.num_groups() : instance.num_jobs());
  for (int job = 0; job < instance.num_jobs(); ++job) members[groups ? groups->of_job[job] : job].push_back(job);
  return members;
}

Instance merge_groups(const Instance& instance) {
  const InstanceData& data = data_of(instance);
  if (!data.groups) return instance;
  const std::vector<std::vector<int>> members = members_of_groups(instance);
  const std::size_t types = instance.num_types();
  std::vector<Pair> pairs;
  for (int group = 0; group < std::ssize(members); ++group)
    std::ranges::copy(times_of_group(data, group, members[group]), std::back_inserter(pairs));
  const Names names{data.groups->names, data.facts->names.machines};
  return Instance::from_pairs(members.size(), types, pairs, names)
      .with_copies(copies_of(instance))
      .with_busy(data.busy);
}

PartialAssignment pins_of_groups(const Instance& instance, const PartialAssignment& pins) {
  require_fits(instance, pins, "the list of pins");
  if (instance.num_groups() == 0 || pins.machine.empty()) return pins;
  PartialAssignment merged;
  for (const std::vector<int>& jobs : members_of_groups(instance)) {
    int firmest = jobs.front();
    for (const int job : jobs) {
      const int pin = machine_for(pins, job);
      const int before = machine_for(pins, firmest);
      if (pin == kNoMachine) continue;
      const bool is_loose = suits_any_copy(pins, job) || suits_any_copy(pins, firmest);
      if (before != kNoMachine && (is_loose ? instance.type_of(pin) != instance.type_of(before) : pin != before)) {
        throw InputError(fmt::format("jobs '{}' and '{}' are pinned apart, but are both of the group '{}'",
                                     instance.job_name(firmest), instance.job_name(job), instance.group_name(job)));
      }
      if (before == kNoMachine || !suits_any_copy(pins, job)) firmest = job;
    }
    merged.machine.push_back(machine_for(pins, firmest));
    merged.any_copy.push_back(suits_any_copy(pins, firmest));
  }
  return merged;
}

PartialAssignment prediction_of_groups(const Instance& instance, const PartialAssignment& prediction) {
  if (instance.num_groups() == 0 || prediction.machine.empty()) return prediction;
  PartialAssignment result;
  for (const std::vector<int>& jobs : members_of_groups(instance)) {
    std::map<std::pair<int, bool>, int> votes;
    for (const int job : jobs) {
      const int machine = machine_for(prediction, job);
      const bool is_loose = machine != kNoMachine && suits_any_copy(prediction, job);
      ++votes[{is_loose ? data_of(instance).fleet.begin(instance.type_of(machine)) : machine, is_loose}];
    }
    std::erase_if(votes, [&](const auto& vote) {
      return vote.first.first == kNoMachine || !can_run_all(instance, jobs, vote.first.first);
    });
    votes[{kNoMachine, false}] = 0;
    // A vote for any copy is a vote for each.
    const auto support = [&](const auto& vote) {
      const auto [machine, any_copy] = vote.first;
      if (machine == kNoMachine || any_copy) return vote.second;
      const auto loose = votes.find({data_of(instance).fleet.begin(instance.type_of(machine)), true});
      return vote.second + (loose == votes.end() ? 0 : loose->second);
    };
    const auto [machine, any_copy] = std::ranges::max_element(votes, {}, support)->first;
    result.machine.push_back(machine);
    result.any_copy.push_back(any_copy);
  }
  return result;
}

std::vector<int> groups_split_by(const Instance& instance, const PartialAssignment& prediction) {
  std::vector<int> split;
  if (instance.num_groups() == 0) return split;
  const std::vector<std::vector<int>> members = members_of_groups(instance);
  for (int group = 0; group < std::ssize(members); ++group) {
    std::set<int> types;
    std::set<int> machines;
    for (const int job : members[group]) {
      const int machine = machine_for(prediction, job);
      if (machine == kNoMachine || instance.time(job, machine) == kCannotRun) continue;
      types.insert(instance.type_of(machine));
      if (!suits_any_copy(prediction, job)) machines.insert(machine);
    }
    if (types.size() > 1 || machines.size() > 1 ||
        (!types.empty() && !can_run_all(instance, members[group], data_of(instance).fleet.begin(*types.begin()))))
      split.push_back(group);
  }
  return split;
}

PartialAssignment spread_to_members(const Instance& instance, PartialAssignment by_group) {
  const auto& groups = data_of(instance).groups;
  if (!groups) return by_group;
  PartialAssignment by_job;
  for (const int group : groups->of_job) {
    by_job.machine.push_back(machine_for(by_group, group));
    by_job.any_copy.push_back(suits_any_copy(by_group, group));
  }
  return by_job;
}

std::size_t count_moves(const Instance& instance, const PartialAssignment& prediction, const Assignment& schedule) {
  const auto& groups = data_of(instance).groups;
  std::vector<bool> has_moved(instance.num_jobs());
  for (int job = 0; job < instance.num_jobs(); ++job) {
    if (!agrees(instance, prediction, job, schedule[job]) && instance.time(job, prediction.machine[job]) < kCannotRun)
      has_moved[groups ? groups->of_job[job] : job] = true;
  }
  return std::ranges::count(has_moved, true);
}

}  // namespace loadstone
