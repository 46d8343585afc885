#include "rules/exact/counting.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>

#include "model/instance_data.h"
#include "model/row_kernels.h"
#include "rules/problem/ruled_schedule.h"

namespace loadstone {
namespace {

std::string name_of(const RuledProblem& problem, int job) {
  const auto& groups = data_of(problem.instance).groups;
  return groups ? groups->names[job] : problem.instance.job_name(job);
}

double least_time_alone(const RuledProblem& problem, int job) {
  const Row row = problem.times.row(job);
  if (!problem.has_setups()) return summary_of(std::span(row.time, row.size)).shortest;
  double least = kCannotRun;
  for (const int type : std::span(row.type, row.size)) least = std::min(least, problem.time_alone(job, type));
  return least;
}

/// Jobs, and all the types that any of them can use.
struct Confined {
  std::vector<int> jobs;
  std::vector<int> types;
};

/// All jobs, and then those that are confined to each of the commonest sets of types.
std::vector<Confined> confined_sets(const RuledProblem& problem) {
  constexpr std::size_t kMostSets = 32;
  std::vector<Confined> sets{{std::vector<int>(problem.num_jobs()), std::vector<int>(problem.num_types())}};
  std::iota(sets[0].jobs.begin(), sets[0].jobs.end(), 0);
  std::iota(sets[0].types.begin(), sets[0].types.end(), 0);
  std::map<std::vector<int>, std::vector<int>> by_types;
  for (int job = 0; job < problem.num_jobs(); ++job) {
    const Row row = problem.times.row(job);
    if (row.size < problem.num_types()) by_types[{row.type, row.type + row.size}].push_back(job);
  }
  for (const auto& [types, jobs] : by_types) sets.push_back({jobs, types});
  std::ranges::stable_sort(sets, std::greater{}, [](const Confined& set) { return set.jobs.size(); });
  sets.resize(std::min(sets.size(), kMostSets));
  for (Confined& set : std::span(sets).subspan(1)) {
    for (const auto& [types, jobs] : by_types) {
      if (types.size() < set.types.size() && std::ranges::includes(set.types, types))
        set.jobs.insert(set.jobs.end(), jobs.begin(), jobs.end());
    }
  }
  return sets;
}

std::string shortage(const RuledProblem& problem, const Confined& set, int limit) {
  const RuleData& rules = *data_of(problem.instance).rules;
  const int given = problem.limits[limit];
  const auto show = [&](double amount) { return rules.show(given, amount * problem.unit[limit]); };
  const std::string what = rules.is_slots(given) ? "slots" : fmt::format("of '{}'", rules.limit_name(given));
  std::vector<std::pair<double, int>> largest;
  largest.reserve(set.jobs.size());
  for (const int job : set.jobs) largest.emplace_back(problem.demand(job)[limit], job);
  std::ranges::sort(largest, std::greater{});
  std::vector<double> sums{0};
  for (const auto& [demand, job] : largest) sums.push_back(sums.back() + demand);
  std::map<double, double> copies;  // By capacity.
  double room = 0;
  for (const int type : set.types) copies[problem.capacity(type)[limit]] += problem.fleet.copies(type);
  for (const auto& [capacity, count] : copies) room += capacity * count;

  const bool is_all = std::ssize(set.types) == problem.num_types();
  const std::string machines =
      is_all ? "the machines"
             : fmt::format("the machines that they can use ('{}'{})", problem.instance.type_name(set.types.front()),
                           set.types.size() > 1 ? " and others" : "");
  if (sums.back() > room) {
    const std::string jobs =
        is_all ? "the jobs"
               : fmt::format("'{}' and {} more", name_of(problem, largest.front().second), largest.size() - 1);
    return fmt::format("{} need {} {} in all, but {} have {}", jobs, show(sums.back()), what, machines, show(room));
  }
  // Of the k largest, a machine holds the most by taking the smallest. With many capacities, only some k are tried.
  for (std::size_t count = 2; count <= largest.size(); count += 1 + (count * copies.size() / 100'000)) {
    double held = 0;
    const auto end = sums.begin() + static_cast<std::ptrdiff_t>(count);
    for (const auto& [capacity, number] : copies)
      held += number * static_cast<double>(end - std::lower_bound(sums.begin(), end, *end - capacity));
    if (held >= static_cast<double>(count)) continue;
    return fmt::format("'{}' and {} more each need at least {} {}, and {} can hold only {} of them",
                       name_of(problem, largest.front().second), count - 1, show(largest[count - 1].first), what,
                       machines, held);
  }
  return "";
}

std::string crowded_set(const RuledProblem& problem) {
  std::vector<int> seen(problem.num_types(), -1);
  for (int set = 0; set < problem.members.size(); ++set) {
    // The jobs with the fewest types come first, so that a part of the set that has too few machines is found too.
    std::vector<int> jobs(problem.members[set].begin(), problem.members[set].end());
    std::ranges::stable_sort(jobs, {}, [&](int job) { return problem.times.row(job).size; });
    std::size_t machines = 0;
    for (std::size_t count = 1; count <= jobs.size() && machines < jobs.size(); ++count) {
      const Row row = problem.times.row(jobs[count - 1]);
      for (const int type : std::span(row.type, row.size))
        machines += std::exchange(seen[type], set) == set ? 0 : problem.fleet.copies(type);
      if (count <= machines) continue;
      const RuleData& rules = *data_of(problem.instance).rules;
      return fmt::format("{} jobs whose '{}' is '{}' must be apart, but only {} can take them",
                         problem.times.is_dense() ? jobs.size() : count, rules.given.apart[rules.rule_of_set[set]].name,
                         rules.label_of(set), machines == 1 ? "1 machine" : fmt::format("{} machines", machines));
    }
  }
  return "";
}

}  // namespace

std::string find_obstacle(const RuledProblem& problem) {
  if (std::string cause = crowded_set(problem); !cause.empty()) return cause;
  if (problem.num_limits() == 0) return "";
  for (const Confined& set : confined_sets(problem)) {
    for (int limit = 0; limit < problem.num_limits(); ++limit) {
      if (std::string cause = shortage(problem, set, limit); !cause.empty()) return cause;
    }
  }
  return "";
}

std::string find_late_job(const RuledProblem& problem) {
  for (int job = 0; job < problem.num_jobs() && problem.ceiling < problem.longest_load; ++job) {
    if (const double time = least_time_alone(problem, job); time > problem.ceiling)
      return fmt::format("'{}' alone takes {} under the rules", name_of(problem, job), problem.grid.unscaled(time));
  }
  return "";
}

double forced_sharing_bound(const RuledProblem& problem) {
  const int jobs = problem.num_jobs();
  const int machines = problem.num_machines();
  std::vector<double> shortest(jobs);
  for (int job = 0; job < jobs; ++job) {
    const Row row = problem.times.row(job);
    shortest[job] = summary_of(std::span(row.time, row.size)).shortest;
  }
  // A set with a job for every machine adds at least its shortest to any other job.
  double bound = 0;
  double everywhere = 0;
  std::vector<bool> is_counted(jobs);
  for (int set = 0; set < problem.members.size(); ++set) {
    const std::span<const int> members = problem.members[set];
    if (std::ssize(members) < machines || std::ranges::any_of(members, [&](int job) { return is_counted[job]; }))
      continue;
    everywhere += shortest[std::ranges::min(members, {}, [&](int job) { return shortest[job]; })];
    for (const int job : members) is_counted[job] = true;
  }
  for (int job = 0; job < jobs; ++job)
    bound = std::max(bound, is_counted[job] ? everywhere : everywhere + shortest[job]);
  for (int job = 0; job < jobs && problem.has_setups(); ++job) bound = std::max(bound, least_time_alone(problem, job));

  // The other machines can hold only so many jobs, so those with the k longest must take the rest: at best the
  // shortest.
  std::ranges::sort(shortest);
  std::vector<double> sums{0};
  for (const double time : shortest) sums.push_back(sums.back() + time);
  double most = jobs;
  for (int limit = 0; limit < problem.num_limits(); ++limit) {
    double least = kCannotRun;
    double room = 0;
    for (int job = 0; job < jobs; ++job) least = std::min(least, problem.demand(job)[limit]);
    for (int type = 0; type < problem.num_types(); ++type) room = std::max(room, problem.capacity(type)[limit]);
    if (least > 0) most = std::min(most, std::floor(room / least));
  }
  double longest = 0;
  for (int count = 1; count <= std::min(jobs, machines); ++count) {
    longest += shortest[jobs - count];
    const auto others = static_cast<int>(std::max(jobs - ((machines - count) * most) - count, 0.0));
    bound = std::max(bound, (longest + sums[others]) / count);
  }
  bound = std::max(bound + std::ranges::min(problem.busy), RuledSchedule(problem).makespan());
  return problem.grid.unscaled(problem.step > 0 ? std::ceil(bound) : bound * (1 - ((jobs + 4) * 0x1p-52)));
}

}  // namespace loadstone
