#include "problem/reduction.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "base/random.h"
#include "model/groups.h"
#include "model/instance_data.h"

namespace loadstone {
namespace {

/// For each type, the first type whose hash over the first `jobs` rows is the same.
std::vector<int> first_with_same_hash(const TimeTable& times, int jobs) {
  std::vector<std::uint64_t> hash(times.num_types());
  for (int job = 0; job < jobs; ++job) {
    const Row row = times.row(job);
    for (int at = 0; at < row.size; ++at) {
      if (row.time[at] < kCannotRun)
        hash[row.type[at]] += scramble(std::bit_cast<std::uint64_t>(row.time[at]) ^ scramble(job + 1));
    }
  }
  std::unordered_map<std::uint64_t, int> seen;
  std::vector<int> first(hash.size());
  for (int type = 0; type < times.num_types(); ++type) first[type] = seen.try_emplace(hash[type], type).first->second;
  return first;
}

}  // namespace

std::vector<int> kinds_of_types(const InstanceData& data, const std::vector<bool>& alone) {
  const TimeTable& times = data.times;
  std::vector<int> kind(times.num_types());
  std::iota(kind.begin(), kind.end(), 0);
  constexpr int kRowsThatUsuallyDiffer = 64;
  if (first_with_same_hash(times, std::min(times.num_jobs(), kRowsThatUsuallyDiffer)) == kind) return kind;
  std::vector<int> twin = first_with_same_hash(times, times.num_jobs());
  std::vector<int> copies;
  for (int type = 0; type < times.num_types(); ++type) {
    if (alone[type] || alone[twin[type]] || data.facts->missing[type] != data.facts->missing[twin[type]])
      twin[type] = type;
    if (twin[type] != type) copies.push_back(type);
  }
  // A bound rests on this, so equal hashes are not enough.
  for (int job = 0; job < times.num_jobs() && !copies.empty(); ++job) {
    const Row row = times.row(job);
    for (int at = 0; at < row.size; ++at) {
      const int type = row.type[at];
      if (twin[type] != type && times.time(job, twin[type]) != row.time[at]) twin[type] = type;
    }
  }
  int kinds = 0;
  for (int type = 0; type < times.num_types(); ++type) kind[type] = twin[type] == type ? kinds++ : kind[twin[type]];
  return kind;
}

Reduction::Reduction(const Instance& instance, const PartialAssignment& pins, Moves moves)
    : grouped_(instance), instance_(merge_groups(instance)), pins_(pins_of_groups(instance, pins)) {
  const InstanceData& data = data_of(instance_);
  problem_.grid = data.grid;
  std::vector<double> base_load = data.busy;
  for (double& load : base_load) load = data.grid.scaled(load);
  std::vector<bool> stays_alone(instance_.num_types());
  instance_job_.reserve(instance_.num_jobs());
  problem_.shortest.reserve(instance_.num_jobs());
  for (int job = 0; job < instance_.num_jobs(); ++job) {
    const int pin = machine_for(pins_, job);
    const double shortest = pin == kNoMachine ? data.facts->shortest[job] : instance_.time(job, pin);
    if (shortest == kCannotRun) {
      throw InputError(fmt::format("job '{}' is pinned to machine '{}', which cannot run it", instance_.job_name(job),
                                   instance_.machine_name(pin)));
    }
    if (pin != kNoMachine && !suits_any_copy(pins_, job)) {
      base_load[pin] += data.grid.scaled(shortest);
    } else if (shortest > 0 || moves == Moves::kCounted) {
      if (pin != kNoMachine) stays_alone[instance_.type_of(pin)] = true;
      instance_job_.push_back(job);
      problem_.shortest.push_back(shortest);
    }
  }
  // With moves counted, "any copy" must keep meaning the copies that the user declared.
  if (moves == Moves::kCounted) stays_alone.assign(stays_alone.size(), true);
  const std::vector<int> kind_of_type = kinds_of_types(data, stays_alone);
  number_machines(kind_of_type);
  select_times(kind_of_type);
  for (const int machine : instance_machine_) problem_.base_load.push_back(data.grid.unscaled(base_load[machine]));
  // Pins can force times that no free schedule would use, and a cap on moves can force any.
  double total =
      std::accumulate(problem_.shortest.begin(), problem_.shortest.end(), std::ranges::max(problem_.base_load));
  if (moves == Moves::kCounted) total += sum_of_longest(problem_.times);
  problem_.grid.cover(total);
}

void Reduction::number_machines(const std::vector<int>& kind_of_type) {
  const auto kind_of = [&](int machine) { return kind_of_type[instance_.type_of(machine)]; };
  instance_machine_.resize(instance_.num_machines());
  std::iota(instance_machine_.begin(), instance_machine_.end(), 0);
  std::ranges::stable_sort(instance_machine_, {}, kind_of);
  problem_machine_.resize(instance_machine_.size());
  std::vector<int> copies(std::ranges::max(kind_of_type) + 1);
  for (int machine = 0; machine < instance_.num_machines(); ++machine) {
    problem_machine_[instance_machine_[machine]] = machine;
    ++copies[kind_of(machine)];
  }
  problem_.fleet = Fleet(copies);
}

void Reduction::select_times(const std::vector<int>& kind_of_type) {
  const TimeTable& times = data_of(instance_).times;
  const bool any_type_pin =
      std::ranges::any_of(instance_job_, [&](int job) { return machine_for(pins_, job) != kNoMachine; });
  // A matrix that is mostly holes is far quicker to read as a list of pairs.
  constexpr std::size_t kCellsPerPairToList = 5;
  const std::vector<std::size_t>& missing = data_of(instance_).facts->missing;
  const bool is_mostly_holes =
      times.is_dense() &&
      kCellsPerPairToList * (times.num_entries() - std::reduce(missing.begin(), missing.end())) < times.num_entries();
  if (!any_type_pin && !is_mostly_holes && problem_.num_types() == times.num_types()) {
    problem_.times = std::cmp_equal(instance_job_.size(), times.num_jobs()) ? times : times.select(instance_job_);
    return;
  }
  auto rows = std::make_shared<SparseRows>();
  for (const int job : instance_job_) {
    const int pin = machine_for(pins_, job);
    const Row row = times.row(job);
    for (int at = 0; at < row.size; ++at) {
      if (row.time[at] == kCannotRun) continue;
      const int type = row.type[at];
      const int kind = kind_of_type[type];
      const bool stands_for_kind = instance_.type_of(instance_machine_[problem_.fleet.begin(kind)]) == type;
      if (stands_for_kind && (pin == kNoMachine || instance_.type_of(pin) == type)) {
        rows->add(kind, row.time[at]);
      }
    }
    rows->end_row();
  }
  problem_.times = TimeTable(problem_.num_types(), rows);
}

Assignment Reduction::reduce(const PartialAssignment& by_job) const {
  const PartialAssignment prediction = prediction_of_groups(grouped_, by_job);
  Assignment reduced(problem_.num_jobs(), kNoMachine);
  std::vector<std::pair<double, int>> loose;
  for (int job = 0; job < problem_.num_jobs(); ++job) {
    const int machine = machine_for(prediction, instance_job_[job]);
    if (machine == kNoMachine) continue;
    const double time = problem_.time(job, problem_machine_[machine]);
    if (time == kCannotRun) continue;
    if (suits_any_copy(prediction, instance_job_[job])) {
      loose.emplace_back(-time, job);
    } else {
      reduced[job] = problem_machine_[machine];
    }
  }
  if (loose.empty()) return reduced;
  std::ranges::sort(loose);
  const std::vector<double> loads = problem_.loads(reduced);
  std::vector<double> instance_loads(loads.size());
  std::ranges::transform(problem_machine_, instance_loads.begin(), [&](int machine) { return loads[machine]; });
  LeastLoaded pool(data_of(instance_).fleet, instance_loads);
  for (const auto& [negative_time, job] : loose) {
    reduced[job] =
        problem_machine_[pool.add(instance_.type_of(prediction.machine[instance_job_[job]]), -negative_time)];
  }
  return reduced;
}

MoveRule Reduction::move_rule(const PartialAssignment& by_job, const Assignment& reduced) const {
  const PartialAssignment prediction = prediction_of_groups(grouped_, by_job);
  MoveRule rule{.home = reduced};
  for (const int job : instance_job_) rule.any_copy.push_back(suits_any_copy(prediction, job));
  for (const int group : groups_split_by(grouped_, by_job)) {
    const auto at = std::ranges::lower_bound(instance_job_, group);
    if (at != instance_job_.end() && *at == group) rule.home[at - instance_job_.begin()] = kNoMachine;
  }
  for (const int machine : instance_machine_) rule.declared_type.push_back(instance_.type_of(machine));
  return rule;
}

Assignment Reduction::expand(const Assignment& assignment, const PartialAssignment& by_job) const {
  const PartialAssignment prediction = prediction_of_groups(grouped_, by_job);
  Assignment schedule(instance_.num_jobs(), kNoMachine);
  for (int job = 0; job < problem_.num_jobs(); ++job) schedule[instance_job_[job]] = instance_machine_[assignment[job]];
  std::vector<double> jobs_on(instance_.num_machines());
  for (int job = 0; job < instance_.num_jobs(); ++job) {
    if (schedule[job] == kNoMachine) schedule[job] = named_place(job, prediction);
    if (schedule[job] != kNoMachine) ++jobs_on[schedule[job]];
  }
  LeastLoaded fewest_jobs(data_of(instance_).fleet, jobs_on);
  for (int job = 0; job < instance_.num_jobs(); ++job) {
    if (schedule[job] == kNoMachine)
      schedule[job] = fewest_jobs.add(type_for_free_job(job, prediction, fewest_jobs), 1);
  }
  return spread_to_members(grouped_, {std::move(schedule)}).machine;
}

bool Reduction::is_free_on(int job, int type) const {
  const int pin = machine_for(pins_, job);
  return data_of(instance_).times.time(job, type) == 0 && (pin == kNoMachine || instance_.type_of(pin) == type);
}

/// For a job outside the problem: its pin, or its predicted machine if it takes no time there.
int Reduction::named_place(int job, const PartialAssignment& prediction) const {
  if (const int pin = machine_for(pins_, job); pin != kNoMachine && !suits_any_copy(pins_, job)) return pin;
  const int predicted = machine_for(prediction, job);
  const bool stays =
      predicted != kNoMachine && !suits_any_copy(prediction, job) && is_free_on(job, instance_.type_of(predicted));
  return stays ? predicted : kNoMachine;
}

int Reduction::type_for_free_job(int job, const PartialAssignment& prediction, const LeastLoaded& fewest_jobs) const {
  const int predicted = machine_for(prediction, job);
  if (predicted != kNoMachine && is_free_on(job, instance_.type_of(predicted))) return instance_.type_of(predicted);
  const Row row = data_of(instance_).times.row(job);
  int best = kNoMachine;
  for (const int type : std::span(row.type, row.size)) {
    if ((best == kNoMachine || fewest_jobs.load(type) < fewest_jobs.load(best)) && is_free_on(job, type)) best = type;
  }
  return best;
}

}  // namespace loadstone
