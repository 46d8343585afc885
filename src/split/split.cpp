#include <fmt/format.h>
#include <loadstone/error.h>
#include <loadstone/split.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "history/history.h"
#include "model/groups.h"
#include "model/instance_data.h"
#include "model/name_index.h"
#include "model/size_limits.h"
#include "model/test_ids.h"
#include "split/kernel/kernel.h"
#include "split/portable_search.h"
#include "split/split_assignment.h"
#include "split/split_under_rules.h"

namespace loadstone {
namespace {

constexpr double kMostTicks = 1e14;
// For each of two starts: about a hundredth of a second. Changing it changes the shards.
constexpr std::int64_t kKernelWork = 10'000'000;

/// An instance with its groups as jobs, and all in order of name, so that nothing depends on the order of the input.
struct Canonical {
  std::vector<std::vector<int>> members;  // The instance's jobs, for each of the table's.
  std::vector<int> machines;              // Likewise.
  WholeTimes table;
};

std::vector<int> in_order_of_name(int count, const std::function<std::string(int)>& name_of) {
  std::vector<std::string> names(count);
  for (int at = 0; at < count; ++at) names[at] = name_of(at);
  return order_by_name(names);
}

std::vector<int> machines_by_name(const Instance& instance) {
  const Fleet& fleet = data_of(instance).fleet;
  std::vector<int> machines;
  for (const int type : in_order_of_name(instance.num_types(), [&](int at) { return instance.type_name(at); })) {
    for (int machine = fleet.begin(type); machine < fleet.end(type); ++machine) machines.push_back(machine);
  }
  return machines;
}

/// Ticks are a power of ten, so that decimals stay exact, and then as coarse as the times allow.
void count_ticks(const std::vector<double>& times, const std::vector<double>& busy, WholeTimes& table) {
  const std::size_t types = table.fleet.num_types();
  double total = std::ranges::max(busy);
  for (std::size_t first = 0; first < times.size(); first += types)
    total += std::ranges::min(std::span(times).subspan(first, types));
  double scale = 1;
  while (total > 0 && total * scale * 10 <= kMostTicks) scale *= 10;
  while (total * scale > kMostTicks) scale /= 10;
  std::int64_t step = 0;
  const auto ticks = [&](double time) {
    if (time > total) return WholeTimes::kNever;  // Longer than running everything in turn.
    const auto whole = static_cast<std::int64_t>(std::rint(time * scale));
    step = std::gcd(step, whole);
    return whole;
  };
  std::ranges::transform(times, std::back_inserter(table.times), ticks);
  std::ranges::transform(busy, std::back_inserter(table.busy), ticks);
  for (std::vector<std::int64_t>* list : {&table.times, &table.busy}) {
    for (std::int64_t& time : *list) time /= time == WholeTimes::kNever || step == 0 ? 1 : step;
  }
}

Canonical canonical_of(const Instance& instance) {
  const std::vector<std::vector<int>> members = members_of_groups(instance);
  if (members.size() * instance.num_types() > kMaxEstimatedCells) {
    throw InputError(fmt::format("{} jobs on {} machine types are past the limit of {} times to split; use solve",
                                 members.size(), instance.num_types(), kMaxEstimatedCells));
  }
  Canonical canonical{.machines = machines_by_name(instance)};
  std::vector<int> firsts;  // A machine of each type.
  std::vector<int> copies;
  std::vector<double> busy;
  for (const int machine : canonical.machines) {
    busy.push_back(instance.busy(machine));
    if (!firsts.empty() && instance.type_of(firsts.back()) == instance.type_of(machine)) continue;
    firsts.push_back(machine);
    copies.push_back(data_of(instance).fleet.copies(instance.type_of(machine)));
  }
  const auto name_of = [&](int at) {
    return instance.num_groups() > 0 ? instance.group_name(members[at].front()) : instance.job_name(at);
  };
  std::vector<double> times;
  for (const int at : in_order_of_name(static_cast<int>(members.size()), name_of)) {
    canonical.members.push_back(members[at]);
    for (const int machine : firsts) {
      std::vector<double> parts(members[at].size());
      std::ranges::transform(members[at], parts.begin(), [&](int job) { return instance.time(job, machine); });
      times.push_back(parts.size() == 1 ? parts.front() : tidy_sum(std::move(parts)));
    }
  }
  canonical.table.fleet = Fleet(copies);
  count_ticks(times, busy, canonical.table);
  return canonical;
}

/// A test that took "0" still takes a moment, and a runner that is given no test may run them all. So jobs of no time
/// go where there are fewest, and an empty machine gets a job if that costs nothing.
void spread_evenly(const WholeTimes& table, Assignment& schedule) {
  const std::int64_t makespan = std::ranges::max(table.loads(schedule));
  std::vector<double> counts(table.fleet.num_machines());
  const auto is_free = [&](int job) { return table.on(job, schedule[job]) == 0; };
  for (int job = 0; job < table.num_jobs(); ++job) counts[schedule[job]] += is_free(job) ? 0 : 1;
  LeastLoaded fewest(table.fleet, counts);
  for (int job = 0; job < table.num_jobs(); ++job) {
    if (!is_free(job)) continue;
    int best = table.fleet.type_of(schedule[job]);
    for (int type = 0; type < table.fleet.num_types(); ++type)
      best = table.on_type(job, type) == 0 && fewest.load(type) < fewest.load(best) ? type : best;
    schedule[job] = fewest.add(best, 1);
    ++counts[schedule[job]];
  }
  std::vector<int> next_job(table.fleet.num_types());
  for (int machine = 0; machine < table.fleet.num_machines(); ++machine) {
    for (int& job = next_job[table.fleet.type_of(machine)]; counts[machine] == 0 && job < table.num_jobs(); ++job) {
      if (counts[schedule[job]] < 2 || table.busy[machine] + table.on(job, machine) > makespan) continue;
      --counts[schedule[job]];
      ++counts[machine];
      schedule[job] = machine;
    }
  }
}

/// The name to give for each job: its group's, unless a runner would then miss a test or run one twice.
std::vector<std::string> names_to_give(const Instance& instance) {
  std::vector<std::string> names(instance.num_jobs());
  for (int job = 0; job < instance.num_jobs(); ++job) names[job] = instance.job_name(job);
  if (instance.num_groups() == 0) return names;
  const Groups& groups = *data_of(instance).groups;
  const bool is_listed = data_of(instance).is_listed;
  NameIndex ids(groups.names.size());
  std::vector<int> id_of_group;
  id_of_group.reserve(groups.names.size());
  for (const std::string& group : groups.names) id_of_group.push_back(ids.find_or_add(bare_id(group)));

  std::vector<bool> reaches_others(ids.size());
  std::vector<bool> misses_own(groups.names.size());
  std::vector<int> spellings(ids.size());
  for (const int id : id_of_group) reaches_others[id] = ++spellings[id] > 1;
  for (int job = 0; job < instance.num_jobs(); ++job) {
    const int group = groups.of_job[job];
    // A history's names are not a runner's, so without a list only the groups' names can be compared.
    const std::string_view id = bare_id(is_listed ? names[job] : groups.names[group]);
    std::vector<std::string_view> selectors = enclosing_ids(id);
    selectors.push_back(id);
    bool is_selected = false;
    for (const std::string_view selector : selectors) {
      const int other = ids.find(selector);
      if (other == id_of_group[group]) {
        is_selected = true;
      } else if (other != NameIndex::kAbsent) {
        reaches_others[other] = true;
      }
    }
    if (!is_selected || (is_listed && !names[job].starts_with(groups.names[group]))) misses_own[group] = true;
  }
  for (int job = 0; job < instance.num_jobs(); ++job) {
    const int group = groups.of_job[job];
    if (!misses_own[group] && !reaches_others[id_of_group[group]]) names[job] = groups.names[group];
  }
  return names;
}

/// On like machines, the kernel of `balance` searches on from `schedule`, and afresh. Only a shorter one replaces it.
void shorten(const WholeTimes& table, Assignment& schedule) {
  const std::vector<double> weights(table.times.begin(), table.times.end());
  const std::vector<double> busy(table.busy.begin(), table.busy.end());
  const Batch batch({.weights = weights, .parts = table.fleet.num_machines(), .busy = busy});
  std::int64_t makespan = std::ranges::max(table.loads(schedule));
  for (const Assignment& start :
       {batch.from_given(schedule), longest_first(batch).value_or(batch.from_given(schedule))}) {
    const Levelled levelled = level_and_refit(batch, start, batch.bound, kKernelWork);
    Assignment found = batch.to_given(levelled.schedule);
    if (const std::int64_t own = std::ranges::max(table.loads(found)); own < makespan) {
      makespan = own;
      schedule = std::move(found);
    }
    if (levelled.makespan <= batch.bound) return;
  }
}

Assignment split_plainly(const Instance& instance) {
  const Canonical canonical = canonical_of(instance);
  Assignment schedule = improve_by_exchanges(canonical.table, first_schedule(canonical.table));
  if (canonical.table.fleet.num_types() == 1) shorten(canonical.table, schedule);
  spread_evenly(canonical.table, schedule);
  Assignment machine_of(instance.num_jobs());
  for (std::size_t at = 0; at < schedule.size(); ++at) {
    for (const int job : canonical.members[at]) machine_of[job] = canonical.machines[schedule[at]];
  }
  return machine_of;
}

}  // namespace

Assignment split_assignment(const Instance& instance) {
  return instance.has_rules() ? split_under_rules(instance, machines_by_name(instance)) : split_plainly(instance);
}

std::vector<std::vector<std::string>> split(const Instance& instance, const SplitOptions& options) {
  const Assignment machine_of = split_assignment(instance);
  std::vector<std::string> names = names_to_give(instance);
  std::vector<std::vector<std::string>> shards(instance.num_machines());
  std::vector<bool> is_given(instance.num_groups());
  for (int job = 0; job < instance.num_jobs(); ++job) {
    if (const auto& groups = data_of(instance).groups; groups && names[job] == groups->names[groups->of_job[job]]) {
      if (is_given[groups->of_job[job]]) continue;
      is_given[groups->of_job[job]] = true;
    }
    shards[machine_of[job]].push_back(std::move(names[job]));
  }
  if (!options.keep_order) {
    for (std::vector<std::string>& shard : shards) std::ranges::sort(shard);
  }
  return shards;
}

std::vector<std::vector<std::string>> split(const Instance& instance) { return split(instance, {}); }

std::vector<std::string> split_shard(const Instance& instance, int shard, int shards) {
  return split_shard(instance, shard, shards, {});
}

std::vector<std::string> split_shard(const Instance& instance, int shard, int shards, const SplitOptions& options) {
  if (shard < 1 || shard > shards)
    throw InputError(fmt::format("there is no shard {} of {}; they count from 1", shard, shards));
  if (shards != instance.num_machines()) {
    throw InputError(
        fmt::format("{0} shards need {0} machines, but the fleet has {1}; make the counts add up, or name one machine",
                    shards, instance.num_machines()));
  }
  return split(instance, options)[machines_by_name(instance)[shard - 1]];
}

}  // namespace loadstone
