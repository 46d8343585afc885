#include "rules/problem/ruled_problem.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

#include "base/system.h"
#include "model/groups.h"
#include "model/instance_data.h"
#include "problem/reduction.h"

namespace loadstone {
namespace {

int group_of(const Instance& instance, int job) {
  const auto& groups = data_of(instance).groups;
  return groups ? groups->of_job[job] : job;
}

/// Scaled, and as pairs if any cannot run, so that a random pair of a row can.
TimeTable scaled_times(const Instance& merged, const Grid& grid) {
  const TimeTable& times = data_of(merged).times;
  const bool is_full = merged.num_missing_pairs() == 0;
  if (is_full && times.is_dense() && grid.scaled(1) == 1) return times;
  auto rows = std::make_shared<SparseRows>();
  rows->time.reserve(times.num_entries());
  prefer_large_pages(rows->time.data(), times.num_entries() * sizeof(double));
  if (!is_full) rows->type.reserve(times.num_entries());
  for (int job = 0; job < times.num_jobs(); ++job) {
    const Row row = times.row(job);
    for (int at = 0; at < row.size; ++at) {
      if (row.time[at] == kCannotRun) continue;
      rows->time.push_back(grid.scaled(row.time[at]));
      if (!is_full) rows->type.push_back(row.type[at]);
    }
    if (!is_full) rows->end_row();
  }
  return is_full ? TimeTable(times.num_jobs(), times.num_types(), rows->time.data(), rows)
                 : TimeTable(times.num_types(), rows);
}

/// The same lists, of groups.
Lists of_groups(const Instance& instance, int count, const std::function<std::span<const int>(int)>& jobs_of) {
  Lists lists;
  std::vector<int> groups;
  for (int list = 0; list < count; ++list) {
    groups.clear();
    for (const int job : jobs_of(list)) groups.push_back(group_of(instance, job));
    std::ranges::sort(groups);
    groups.erase(std::ranges::unique(groups).begin(), groups.end());
    lists.add(groups);
  }
  return lists;
}

void take_limits(RuledProblem& problem, const RuleData& rules) {
  for (int at = 0; at < std::ssize(rules.limits); ++at) {
    if (std::ranges::min(rules.limits[at].capacity) < rules.limits[at].total) problem.limits.push_back(at);
  }
  const std::size_t width = problem.limits.size();
  problem.demands.resize(problem.num_jobs() * width);
  problem.capacities.resize(problem.num_types() * width);
  for (std::size_t at = 0; at < width; ++at) {
    const Limit& limit = rules.limits[problem.limits[at]];
    std::vector<Units> demand(problem.num_jobs());
    for (int job = 0; job < std::ssize(limit.demand); ++job)
      demand[group_of(problem.instance, job)] += limit.demand[job];
    Units divisor = 0;
    for (Units other : demand) {
      while (other != 0 && divisor != 1) divisor = std::exchange(other, divisor % other);
    }
    for (; limit.total / divisor >= Units{1} << 52U; divisor *= 2) problem.is_exact = false;
    problem.unit.push_back(limit.amount(divisor));
    const auto whole = [&](Units units) { return static_cast<double>(static_cast<std::int64_t>(units / divisor)); };
    for (int job = 0; job < problem.num_jobs(); ++job) problem.demands[(job * width) + at] = whole(demand[job]);
    for (int type = 0; type < problem.num_types(); ++type)
      problem.capacities[(type * width) + at] = whole(limit.capacity[type]);
  }
}

/// Equal columns make one class only if their capacities and setups are equal too.
void find_classes(RuledProblem& problem, const Instance& merged) {
  const std::vector<int> kind = kinds_of_types(data_of(merged), std::vector<bool>(problem.num_types()));
  std::vector<bool> has_pin(problem.num_machines());
  for (const int machine : problem.pins) {
    if (machine != kNoMachine) has_pin[machine] = true;
  }
  std::map<std::vector<double>, int> alike;
  std::map<std::tuple<int, double, int>, int> known;
  for (int type = 0; type < problem.num_types(); ++type) {
    std::vector<double> traits(problem.capacity(type), problem.capacity(type) + problem.num_limits());
    traits.push_back(kind[type]);
    for (int setup = 0; setup < problem.users.size(); ++setup) traits.push_back(problem.setup_time(setup, type));
    const int first = alike.try_emplace(std::move(traits), type).first->second;
    for (int machine = problem.fleet.begin(type); machine < problem.fleet.end(type); ++machine) {
      const auto [entry, is_new] = known.try_emplace({first, problem.busy[machine], has_pin[machine] ? machine : -1},
                                                     static_cast<int>(known.size()));
      if (is_new) problem.classes.push_back({{}, type});
      problem.classes[entry->second].machines.push_back(machine);
      problem.class_of.push_back(entry->second);
    }
  }
}

}  // namespace

RuledProblem::RuledProblem(const Instance& ruled, Instance without_rules, PartialAssignment user_pins,
                           double useful_until)
    : instance(ruled),
      relaxed(std::move(without_rules)),
      given_pins(std::move(user_pins)),
      grid(data_of(ruled).grid),
      fleet(data_of(ruled).fleet),
      busy(data_of(ruled).busy) {
  const RuleData& rules = *data_of(ruled).rules;
  const Instance merged = merge_groups(relaxed);
  times = scaled_times(merged, grid);
  for (double& time : busy) time = grid.scaled(time);
  step = grid.is_exact() ? grid.scaled(grid.step()) : 0;
  take_limits(*this, rules);

  const std::vector<Setup>& setups = rules.given.setups;
  users = of_groups(ruled, static_cast<int>(setups.size()), [&](int setup) { return std::span(setups[setup].jobs); });
  needs = users.transposed(num_jobs());
  longest_load = sum_of_longest(times) + std::ranges::max(busy);
  for (const Setup& setup : setups) {
    // Where a type cannot do a setup, it has no pair with the setup's jobs.
    for (const double time : setup.time) setup_times.push_back(time == kCannotRun ? 0 : grid.scaled(time));
    longest_load += *std::max_element(setup_times.end() - num_types(), setup_times.end());
  }
  longest_load *= step > 0 ? 1 : 1 + Grid::kTolerance;
  // Off the grid, bound_past() gives a little away, and must still come out above the time asked about.
  ceiling = useful_until < grid.unscaled(longest_load) ? load_within(useful_until * (step > 0 ? 1 : 1 + 4e-12))
                                                       : longest_load;
  members = of_groups(ruled, rules.sets.size(), [&](int set) { return rules.sets[set]; });
  sets = members.transposed(num_jobs());

  const PartialAssignment merged_pins = pins_of_groups(ruled, given_pins);
  for (int job = 0; job < num_jobs(); ++job) {
    pins.push_back(suits_any_copy(merged_pins, job) ? kNoMachine : machine_for(merged_pins, job));
    if (pins.back() == kNoMachine) free_jobs.push_back(job);
  }
  find_classes(*this, merged);
}

void RuledProblem::count_moves_from(const PartialAssignment& prediction, std::optional<std::size_t> cap) {
  const PartialAssignment homes = prediction_of_groups(instance, prediction);
  const PartialAssignment merged_pins = pins_of_groups(instance, given_pins);
  const Instance merged = merge_groups(instance);
  MoveRule& rule = moves.emplace();
  for (int job = 0; job < num_jobs(); ++job) {
    const int home = machine_for(homes, job);
    // A home that a rule forbids still counts: the job has to move.
    const bool counts = home != kNoMachine && pins[job] == kNoMachine && merged.time(job, home) < kCannotRun &&
                        agrees(merged, merged_pins, job, home);
    rule.home.push_back(counts ? home : kNoMachine);
    rule.any_copy.push_back(suits_any_copy(homes, job));
  }
  for (const int group : groups_split_by(instance, prediction)) rule.home[group] = kNoMachine;
  for (int machine = 0; machine < num_machines(); ++machine) rule.declared_type.push_back(fleet.type_of(machine));
  move_cap = cap.value_or(SIZE_MAX);
}

double RuledProblem::time_alone(int job, int type) const {
  double total = times.time(job, type);
  for (const int setup : needs[job]) total += setup_time(setup, type);
  return total;
}

int RuledProblem::random_machine(int job, Random& random) const {
  if (times.is_dense()) return random.below(num_machines());
  const Row row = times.row(job);
  return random_copy(row.type[random.below(row.size)], random);
}

double RuledProblem::load_within(double time) const {
  return step > 0 ? grid.scaled(grid.round_up(time)) - (grid.round_up(time) > time ? step : 0) : time;
}

double RuledProblem::target_below(double makespan) const {
  return makespan == kCannotRun ? ceiling : std::min(ceiling, grid.scaled(grid.just_below(makespan)));
}

double RuledProblem::bound_past(double target) const {
  if (target >= longest_load) return kCannotRun;
  // Off the grid, a load is a rounded sum.
  return step > 0 ? grid.unscaled(round_down(target) + step) : target * (1 - 1e-12);
}

Assignment RuledProblem::expand(const Assignment& schedule) const {
  return spread_to_members(instance, {schedule}).machine;
}

Assignment RuledProblem::reduce(const Assignment& schedule) const {
  Assignment reduced(num_jobs(), kNoMachine);
  for (int job = 0; job < std::ssize(schedule); ++job) reduced[group_of(instance, job)] = schedule[job];
  return reduced;
}

}  // namespace loadstone
