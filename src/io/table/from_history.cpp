#include "io/table/from_history.h"

#include <algorithm>
#include <cmath>
#include <ranges>
#include <utility>

#include "history/estimate.h"
#include "history/test_names.h"
#include "history/typical_times.h"
#include "io/formats/format.h"
#include "io/table/rules/add_rules.h"
#include "io/table/times/repeats.h"
#include "io/table/times/run_log.h"
#include "io/text/name_lookup.h"
#include "io/text/names.h"
#include "io/text/text.h"
#include "model/instance_data.h"
#include "model/size_limits.h"

namespace loadstone {
namespace {

History history_of(RawTimes& times, std::vector<std::string> jobs, std::span<const Ancestry> ancestry) {
  make_sparse(times);
  std::vector<bool> is_held(times.rows);
  for (const Ancestry& one : ancestry) {
    for (const int job : one.jobs) is_held[job] = one.is_container;
  }
  take_container_times(times, is_held);
  History history{.jobs = std::move(jobs), .rows = std::vector<std::vector<KnownTime>>(times.rows)};
  for (std::size_t column = 0; column < std::max<std::size_t>(times.columns, 1); ++column)
    history.types.push_back(name_or_number(times.names.machines, column, 'M'));
  for (const Pair& pair : times.pairs) {
    if (!std::isnan(pair.time)) history.rows[pair.job].push_back({pair.machine, pair.time});
  }
  return history;
}

bool fleet_names(const FleetOptions& fleet, const std::string& type) {
  const auto is_it = [&](const auto& entry) { return entry.first == type || entry.first.starts_with(type + "#"); };
  return std::ranges::any_of(fleet.counts, is_it) || std::ranges::any_of(fleet.busy, is_it);
}

/// Adds the types that only --speed names, and returns each type's speed, or 0.
std::vector<double> take_speeds(History& history, bool names_measured_type, const ReadOptions& options) {
  const std::size_t measured = history.types.size();
  const auto is_timed_twice = [](const std::vector<KnownTime>& row) {
    return std::ranges::count_if(row, [](const KnownTime& known) { return known.time < kCannotRun; }) > 1;
  };
  if (!options.estimate && std::ranges::any_of(history.rows, is_timed_twice)) {
    throw InputError(
        "⟦--speed⟧ is for one time a job, but these jobs have several; choose one with ⟦--time-column⟧, or give "
        "⟦--estimate⟧ to fill the gaps");
  }
  NameLookup types(static_cast<int>(measured), [&](int type) { return history.types[type]; });
  std::vector<double> speeds(measured);
  for (const auto& [name, speed] : options.speed) {
    int type = types.find(name);
    if (type == NameLookup::kAbsent) {
      type = static_cast<int>(history.types.size());
      history.types.push_back(name);
      speeds.push_back(0);
    }
    speeds[type] = speed;
  }
  const auto unknown = std::ranges::find(speeds, 0.0);
  if (measured == 1 && speeds[0] == 0) {
    speeds[0] = 1;
  } else if (unknown != speeds.end() &&
             (!options.estimate || std::ranges::max(std::span(speeds).first(measured)) == 0)) {
    const std::string& name = history.types[unknown - speeds.begin()];
    throw InputError(fmt::format("⟦--speed⟧: the times on {} cannot be compared without its speed; add ⟦--speed {}=X⟧",
                                 quote(name), name));
  }
  check_shape(0, speeds.size(), history.rows.size() * speeds.size());
  const bool is_named = std::ranges::any_of(options.speed, [&](const auto& one) { return types.find(one.first) == 0; });
  // A lone column of times is only the yardstick, unless something says that it is a machine.
  if (measured == 1 && !is_named && !names_measured_type && !fleet_names(options.fleet, history.types[0]))
    history.types[0].clear();
  return speeds;
}

Occasion occasion_of(const History& history, std::span<const Ancestry> ancestry, const ReadOptions& options) {
  Occasion occasion{std::vector(history.jobs.size(), !has_job_list(options)),
                    std::vector(history.types.size(), std::max(options.fleet.count.value_or(1), 1)),
                    options.expected_makespan,
                    {options.estimate_until, options.stop_token}};
  for (const Ancestry& one : ancestry) {
    for (const int job : one.jobs) occasion.is_due[job] = true;
  }
  NameLookup types(static_cast<int>(history.types.size()), [&](int type) { return history.types[type]; });
  for (const auto& [name, count] : options.fleet.counts) {
    if (const int type = types.find(name); type != NameLookup::kAbsent) occasion.copies[type] = std::max(count, 1);
  }
  return occasion;
}

std::optional<EstimateFit> predict_gaps(History& history, const Occasion& occasion, const Source& source) {
  const Estimation estimation = source.blame(0, [&] { return estimate_times(history, occasion); });
  if (estimation.unrelated) {
    const std::string& one = history.types[estimation.unrelated->first];
    const std::string& other = history.types[estimation.unrelated->second];
    source.warn(0, fmt::format("no job was timed on both {} and {}, or on machines that link them, so none can move "
                               "from one to the other; time a few on both, or give ⟦--speed {}=1⟧ ⟦--speed {}=X⟧",
                               quote(one), quote(other), one, other));
  }
  if (estimation.was_cut_short)
    source.warn(0, "the time limit cut estimating short, so the estimates are rougher, and differ from run to run");
  return estimation.fit;
}

/// A type with no name is left out.
Instance instance_of_rows(const History& today, std::optional<EstimateFit> fit) {
  const int first = today.types.front().empty() ? 1 : 0;
  std::vector<Pair> pairs;
  Estimates estimates{.fit = fit};
  for (int job = 0; job < std::ssize(today.rows); ++job) {
    for (const KnownTime& known : today.rows[job]) {
      if (known.type < first || known.time == kCannotRun) continue;
      pairs.push_back({job, known.type - first, known.time});
      if (known.is_estimated) estimates.pairs.emplace_back(job, known.type - first);
    }
  }
  const Names names{today.jobs, {today.types.begin() + first, today.types.end()}};
  const std::size_t types = names.machines.size();
  if (pairs.size() < today.rows.size() * types)
    return with_estimates(Instance::from_pairs(today.rows.size(), types, pairs, names), std::move(estimates));
  std::vector<double> matrix(pairs.size());
  for (const Pair& pair : pairs) matrix[(pair.job * types) + pair.machine] = pair.time;
  return with_estimates(Instance::from_matrix(today.rows.size(), types, std::move(matrix), names),
                        std::move(estimates));
}

Instance grouped(const Instance& instance, const std::vector<std::string>& groups, TableReading& reading,
                 const ReadOptions& options, const Source& source) {
  if (options.group_by.empty()) return instance;
  Instance result = source.blame(0, [&] { return instance.with_groups(groups); });
  reading.roles += fmt::format("; {} by {}", counted(result.num_groups(), "group"), options.group_by);
  bool says_nothing = reading.labels.empty() && instance.num_jobs() > 0;
  for (int job = 0; job < instance.num_jobs() && says_nothing; ++job)
    says_nothing = result.group_name(job) == instance.job_name(job) && !starts_with_file(instance.job_name(job));
  if (says_nothing) {
    source.warn(0,
                fmt::format("⟦--group-by {}⟧: no column has that heading and no name has such a part, so each job is "
                            "a group of its own",
                            options.group_by));
  }
  return result;
}

bool has_rules_to_add(const TableReading& reading, const ReadOptions& options) {
  return reading.rules.has_needs || asks_for_rules(options);
}

std::vector<std::string> files_of(std::span<const std::string> jobs, const LabelsByJob& labels) {
  std::vector<std::string> files(jobs.size());
  for (std::size_t job = 0; job < files.size(); ++job) {
    if (const auto found = labels.find(jobs[job]); found != labels.end()) files[job] = found->second.file;
  }
  return files;
}

}  // namespace

Instance instance_of_history(TableReading& reading, const ReadOptions& options, const Source& source) {
  std::vector<std::string> jobs(reading.times.rows);
  for (std::size_t row = 0; row < jobs.size(); ++row) jobs[row] = name_or_number(reading.times.names.jobs, row, 'J');
  std::vector<std::string> groups = groups_of_history(jobs, reading.labels, options.group_by);
  const std::optional<std::vector<std::string>> listed = read_job_list(options);
  std::vector<Ancestry> ancestry;
  if (listed) ancestry = match_job_list(*listed, jobs, files_of(jobs, reading.labels));
  std::vector<JobFacts> facts;
  if (has_rules_to_add(reading, options)) {
    facts = listed ? facts_of_list(reading.rules, *listed, ancestry, jobs, options)
                   : facts_of_jobs(reading.rules, jobs, options);
  }
  History history = history_of(reading.times, std::move(jobs), ancestry);
  if (!options.speed.empty()) {
    const std::vector<double> speeds =
        source.blame(0, [&] { return take_speeds(history, reading.states_machines, options); });
    // With no history, new jobs still take their times from the speeds.
    if (history.rows.empty()) history = {{""}, history.types, {{{0, 1}}}};
    fill_by_speeds(history, speeds, options.estimate);
    reading.roles += "; scaled by the speeds";
  }
  const Occasion occasion = occasion_of(history, ancestry, options);
  const std::optional<EstimateFit> fit = options.estimate ? predict_gaps(history, occasion, source) : std::nullopt;

  History today{.types = history.types};
  if (listed) {
    today.jobs = *listed;
    for (const Ancestry& one : ancestry)
      today.rows.push_back(one.same_as ? today.rows[*one.same_as] : inherited_times(history, one));
    groups.resize(history.jobs.size());
    groups = groups_of_list(*listed, ancestry, history.jobs, groups, options.group_by);
    const auto dropped = std::ranges::count(occasion.is_due | std::views::take(reading.times.rows), false);
    if (dropped > 0 && std::cmp_equal(dropped, reading.times.rows) && !listed->empty()) {
      source.warn(0, fmt::format("no listed name matches these, which are like {}", quote(history.jobs.front())));
    }
    reading.roles += fmt::format("; {} listed, {} dropped", counted(listed->size(), "job"), dropped);
  } else {
    today = std::exchange(history, {});
  }
  if (listed || options.estimate) {
    if (const std::vector<int> untimed = give_typical_times(today, groups, history); !untimed.empty()) {
      source.warn(0, fmt::format("{} of {} had no time, and got a typical one (first: {})", untimed.size(),
                                 counted(today.jobs.size(), "job"), quote(today.jobs[untimed.front()])));
    }
  }
  InstanceData data = data_of(source.blame(0, [&] { return instance_of_rows(today, fit); }));
  data.is_listed = listed.has_value();
  const Instance instance = grouped(instance_of(std::move(data)), groups, reading, options, source);
  return has_rules_to_add(reading, options) ? add_rules(instance, reading.rules, facts, options, source) : instance;
}

Instance with_labels_of(const Instance& instance, TableReading& reading, const ReadOptions& options,
                        const Source& source) {
  const bool has_rules = has_rules_to_add(reading, options);
  if (options.group_by.empty() && !has_rules) return instance;
  std::vector<std::string> jobs(instance.num_jobs());
  for (int job = 0; job < instance.num_jobs(); ++job) jobs[job] = instance.job_name(job);
  Instance result =
      grouped(instance, groups_of_history(jobs, reading.labels, options.group_by), reading, options, source);
  if (!has_rules) return result;
  return add_rules(result, reading.rules, facts_of_jobs(reading.rules, jobs, options), options, source);
}

Instance from_history(Shape shape, std::vector<Pair> measured, Names names, const ReadOptions& options) {
  check_read_options(options);
  check_shape(shape.jobs, shape.machines, measured.size());
  if (!options.group_by.empty() && !is_part_of_name(options.group_by))
    throw InputError(fmt::format("⟦--group-by⟧: these times have no column {}", quote(options.group_by)));
  if (const std::vector<std::string> columns = rule_column_names(options); !columns.empty())
    throw InputError(fmt::format("these times have no column {}; use Instance::with_rules()", quote(columns.front())));
  if ((!names.jobs.empty() && names.jobs.size() != shape.jobs) ||
      (!names.machines.empty() && names.machines.size() != shape.machines))
    throw InputError(fmt::format("the names do not fit {} jobs and {} machines", shape.jobs, shape.machines));
  for (const Pair& pair : measured) {
    if (pair.job >= 0 && pair.machine >= 0 && std::cmp_less(pair.job, shape.jobs) &&
        std::cmp_less(pair.machine, shape.machines) && !(pair.time < 0))
      continue;
    throw InputError(fmt::format("the time {} of (job {}, machine {}) is negative, or outside a table of {} by {}",
                                 pair.time, pair.job, pair.machine, shape.jobs, shape.machines));
  }
  const bool states_machines = !names.machines.empty();
  RawTimes times{.rows = shape.jobs,
                 .columns = shape.machines,
                 .is_sparse = true,
                 .pairs = std::move(measured),
                 .names = std::move(names),
                 .has_repeats = true};
  return instance_of_reading({.times = std::move(times),
                              .repeats = Repeats::kLatest,
                              .format = "memory",
                              .roles = "a time for each job and machine",
                              .states_machines = states_machines,
                              .rules = facts_wanted_by(options)},
                             options, {"the times", options.on_warning});
}

}  // namespace loadstone
