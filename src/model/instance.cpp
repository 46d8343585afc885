#include <fmt/format.h>
#include <loadstone/error.h>
#include <loadstone/instance.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "model/instance_data.h"
#include "model/name_index.h"
#include "model/row_kernels.h"
#include "model/size_limits.h"
#include "model/test_ids.h"

namespace loadstone {
namespace {

std::string name_or_default(const std::vector<std::string>& names, char prefix, int index) {
  return names.empty() ? prefix + std::to_string(index + 1) : names[index];
}

void check_names(const std::vector<std::string>& names, std::size_t expected, const char* kind) {
  if (names.empty()) return;
  if (names.size() != expected)
    throw InputError(fmt::format("{} {} names for {} {}s", names.size(), kind, expected, kind));
  NameIndex index(names.size());
  for (std::size_t at = 0; at < names.size(); ++at) {
    if (names[at].empty()) throw InputError(fmt::format("{} {} has an empty name", kind, at + 1));
    if (names[at].size() > kMaxNameBytes && (std::string_view(kind) != "job" || !fits_job_name_limit(names[at]))) {
      throw InputError(fmt::format("the name of {} {} is past the limit of {} bytes", kind, at + 1, kMaxNameBytes));
    }
    if (const int first = index.find_or_add(names[at]); first != static_cast<int>(at)) {
      throw InputError(fmt::format("{}s {} and {} are both named '{}'", kind, first + 1, at + 1, names[at]));
    }
  }
}

void check_range(int index, int size, const char* kind) {
  if (index < 0 || index >= size) throw std::out_of_range(fmt::format("no {} {}: there are {}", kind, index, size));
}

[[noreturn]] void reject_time(const Names& names, int job, int type, double time) {
  throw InputError(fmt::format("job '{}' on machine '{}': the time is {}, but it must be 0 or from {} to {}",
                               name_or_default(names.jobs, 'J', job), name_or_default(names.machines, 'M', type), time,
                               kMinPositiveTime, kMaxTotalTime));
}

bool is_valid_time(double time) { return (time >= kMinPositiveTime && time <= kMaxTotalTime) || time == 0; }

/// Returns null if the table holds a NaN, which the caller must first turn into kCannotRun.
std::shared_ptr<TableFacts> study(const TimeTable& times, Names& names) {
  auto facts = std::make_shared<TableFacts>();
  facts->shortest.reserve(times.num_jobs());
  std::vector<double> missing(times.num_types(), times.is_dense() ? 0 : times.num_jobs());
  Grid grid;
  for (int job = 0; job < times.num_jobs(); ++job) {
    prefetch_row(times, job + kRowsAhead);
    const Row row = times.row(job);
    const std::span<const double> all(row.time, row.size);
    const RowSummary summary = summary_of(all);
    if (summary.has_nan) return nullptr;
    // Most rows of a large table need no closer look.
    const bool is_plain =
        summary.shortest >= kMinPositiveTime && summary.longest <= kMaxTotalTime && grid.surely_includes(all);
    for (int at = 0; at < row.size && !is_plain; ++at) {
      if (all[at] == kCannotRun) continue;
      if (!is_valid_time(all[at])) reject_time(names, job, row.type[at], all[at]);
      grid.include(all[at]);
    }
    if (summary.shortest == kCannotRun) {
      throw InputError(fmt::format("job '{}' cannot run on any machine", name_or_default(names.jobs, 'J', job)));
    }
    facts->shortest.push_back(summary.shortest);
    if (!times.is_dense()) {
      for (int at = 0; at < row.size; ++at) missing[row.type[at]] -= all[at] < kCannotRun ? 1 : 0;
    } else if (summary.has_missing) {
      count_missing(all, missing.data());
    }
  }
  for (const double jobs : missing) facts->missing.push_back(static_cast<std::size_t>(jobs));
  facts->grid = grid;
  facts->names = std::move(names);
  return facts;
}

std::shared_ptr<const InstanceData> assemble(InstanceData data, Fleet fleet, std::vector<double> busy) {
  const auto& facts = data.facts;
  Grid grid = data.rules ? data.rules->grid : facts->grid;
  for (const double time : busy) grid.include(time);
  // No optimal schedule is longer than all jobs, each on its fastest machine, one after another.
  const double total = std::accumulate(facts->shortest.begin(), facts->shortest.end(), std::ranges::max(busy));
  if (total > kMaxTotalTime) {
    throw InputError(
        fmt::format("the times add up to {}, past the limit of {}; use a larger unit", total, kMaxTotalTime));
  }
  // Rules can force a job onto any machine.
  grid.cover(data.rules ? data.rules->longest_load + std::ranges::max(busy) : total);
  data.fleet = std::move(fleet);
  data.busy = std::move(busy);
  data.grid = grid;
  return std::make_shared<const InstanceData>(std::move(data));
}

std::shared_ptr<const InstanceData> one_of_each(TimeTable times, std::shared_ptr<const TableFacts> facts) {
  const int types = times.num_types();
  return assemble({std::move(times), std::move(facts)}, Fleet(std::vector(types, 1)), std::vector(types, 0.0));
}

void check_header(std::size_t jobs, std::size_t machines, std::size_t cells, const Names& names) {
  check_shape(jobs, machines, cells);
  if (machines == 0) throw InputError("there are no machines");
  check_names(names.jobs, jobs, "job");
  check_names(names.machines, machines, "machine");
}

std::shared_ptr<SparseRows> rows_of(std::size_t jobs, std::size_t machines, std::span<const Pair> pairs,
                                    const Names& names) {
  auto rows = std::make_shared<SparseRows>();
  rows->start.assign(jobs + 1, 0);
  for (const Pair& pair : pairs) {
    if (pair.job < 0 || pair.machine < 0 || std::cmp_greater_equal(pair.job, jobs) ||
        std::cmp_greater_equal(pair.machine, machines)) {
      throw InputError(fmt::format("the pair (job {}, machine {}) is outside a table of {} jobs and {} machines",
                                   pair.job, pair.machine, jobs, machines));
    }
    ++rows->start[pair.job + 1];
  }
  std::partial_sum(rows->start.begin(), rows->start.end(), rows->start.begin());
  std::vector<std::pair<int, double>> entries(pairs.size());
  std::vector<std::size_t> next = rows->start;
  for (const Pair& pair : pairs)
    entries[next[pair.job]++] = {pair.machine, std::isnan(pair.time) ? kCannotRun : pair.time};
  rows->type.reserve(entries.size());
  rows->time.reserve(entries.size());
  for (std::size_t job = 0; job < jobs; ++job) {
    const auto row = std::span(entries).subspan(rows->start[job], rows->start[job + 1] - rows->start[job]);
    std::ranges::sort(row);
    if (const auto twice = std::ranges::adjacent_find(row, {}, &std::pair<int, double>::first); twice != row.end()) {
      throw InputError(fmt::format("job '{}' has two times on machine '{}'",
                                   name_or_default(names.jobs, 'J', static_cast<int>(job)),
                                   name_or_default(names.machines, 'M', twice->first)));
    }
    for (const auto& [type, time] : row) rows->add(type, time);
  }
  return rows;
}

}  // namespace

void check_shape(std::size_t jobs, std::size_t machines, std::size_t cells) {
  const auto check = [](std::size_t count, std::size_t limit, const char* kind) {
    if (count > limit) throw InputError(fmt::format("{} {} are past the limit of {}", count, kind, limit));
  };
  check(jobs, kMaxJobs, "jobs");
  check(machines, kMaxMachines, "machines");
  check(cells, kMaxCells, "cells");
}

Instance::Instance(std::shared_ptr<const InstanceData> data) : data_(std::move(data)) {}

const InstanceData& data_of(const Instance& instance) { return *instance.data_; }

Instance instance_of(InstanceData data) { return Instance(std::make_shared<const InstanceData>(std::move(data))); }

std::vector<int> copies_of(const Instance& instance) {
  std::vector<int> copies(instance.num_types());
  for (int type = 0; type < instance.num_types(); ++type) copies[type] = data_of(instance).fleet.copies(type);
  return copies;
}

Instance with_copies_as_busy(const Instance& instance, const std::vector<int>& copies) {
  const Instance copied = instance.with_copies(copies);
  const InstanceData& data = data_of(instance);
  std::vector<double> busy;
  for (int type = 0; type < instance.num_types(); ++type) {
    for (int copy = 0; copy < copies[type]; ++copy)
      busy.push_back(data.busy[std::min(data.fleet.begin(type) + copy, data.fleet.end(type) - 1)]);
  }
  return copied.with_busy(std::move(busy));
}

Instance with_estimates(const Instance& instance, Estimates estimates) {
  if (estimates.pairs.empty()) return instance;
  std::ranges::sort(estimates.pairs);
  InstanceData data = data_of(instance);
  data.estimates = std::make_shared<const Estimates>(std::move(estimates));
  return instance_of(std::move(data));
}

Instance Instance::from_matrix(std::size_t jobs, std::size_t machines, std::vector<double> times, Names names) {
  std::ranges::replace_if(times, [](double time) { return std::isnan(time); }, kCannotRun);
  const auto owner = std::make_shared<const std::vector<double>>(std::move(times));
  return from_borrowed_matrix(jobs, machines, *owner, owner, std::move(names));
}

Instance Instance::from_borrowed_matrix(std::size_t jobs, std::size_t machines, std::span<const double> times,
                                        std::shared_ptr<const void> owner, Names names) {
  check_header(jobs, machines, times.size(), names);
  if (times.size() != jobs * machines) {
    throw InputError(fmt::format("{} times do not fill {} jobs x {} machines", times.size(), jobs, machines));
  }
  TimeTable table(static_cast<int>(jobs), static_cast<int>(machines), times.data(), std::move(owner));
  auto facts = study(table, names);
  if (!facts) return from_matrix(jobs, machines, {times.begin(), times.end()}, std::move(names));
  return Instance(one_of_each(std::move(table), std::move(facts)));
}

Instance Instance::from_pairs(std::size_t jobs, std::size_t machines, std::span<const Pair> pairs, Names names) {
  check_header(jobs, machines, pairs.size(), names);
  TimeTable table(static_cast<int>(machines), rows_of(jobs, machines, pairs, names));
  auto facts = study(table, names);
  return Instance(one_of_each(std::move(table), std::move(facts)));
}

Instance Instance::with_copies(const std::vector<int>& copies) const {
  if (std::cmp_not_equal(copies.size(), num_types())) {
    throw InputError(fmt::format("{} counts for {} machine types", copies.size(), num_types()));
  }
  std::size_t machines = 0;
  for (int type = 0; type < num_types(); ++type) {
    if (copies[type] < 1) {
      throw InputError(
          fmt::format("the count of '{}' is {}, but it must be at least 1", type_name(type), copies[type]));
    }
    machines += copies[type];
  }
  check_shape(0, machines, 0);
  Instance copied(assemble(*data_, Fleet(copies), std::vector(machines, 0.0)));
  std::vector<std::string> names(machines);
  for (int machine = 0; machine < copied.num_machines(); ++machine) names[machine] = copied.machine_name(machine);
  check_names(names, machines, "machine");
  return copied;
}

Instance Instance::with_busy(std::vector<double> busy) const {
  if (std::cmp_not_equal(busy.size(), num_machines())) {
    throw InputError(fmt::format("{} busy times for {} machines", busy.size(), num_machines()));
  }
  for (int machine = 0; machine < num_machines(); ++machine) {
    if (!is_valid_time(busy[machine])) {
      throw InputError(fmt::format("machine '{}' is busy until {}, but that must be 0 or from {} to {}",
                                   machine_name(machine), busy[machine], kMinPositiveTime, kMaxTotalTime));
    }
  }
  return Instance(assemble(*data_, data_->fleet, std::move(busy)));
}

int Instance::num_jobs() const { return data_->times.num_jobs(); }
int Instance::num_machines() const { return data_->fleet.num_machines(); }
int Instance::num_types() const { return data_->fleet.num_types(); }
int Instance::num_groups() const { return data_->groups ? static_cast<int>(data_->groups->names.size()) : 0; }
bool Instance::has_estimates() const { return data_->estimates != nullptr; }
std::optional<EstimateFit> Instance::fit() const { return data_->estimates ? data_->estimates->fit : std::nullopt; }

std::size_t Instance::num_missing_pairs() const {
  std::size_t missing = 0;
  for (int type = 0; type < num_types(); ++type) missing += data_->facts->missing[type] * data_->fleet.copies(type);
  return missing;
}

double Instance::time(int job, int machine) const {
  check_range(job, num_jobs(), "job");
  return data_->times.time(job, type_of(machine));
}

double Instance::busy(int machine) const {
  check_range(machine, num_machines(), "machine");
  return data_->busy[machine];
}

int Instance::type_of(int machine) const {
  check_range(machine, num_machines(), "machine");
  return data_->fleet.type_of(machine);
}

std::string Instance::job_name(int job) const {
  check_range(job, num_jobs(), "job");
  return name_or_default(data_->facts->names.jobs, 'J', job);
}

std::string Instance::group_name(int job) const {
  check_range(job, num_jobs(), "job");
  return data_->groups ? data_->groups->names[data_->groups->of_job[job]] : "";
}

bool Instance::is_estimated(int job, int machine) const {
  check_range(job, num_jobs(), "job");
  const std::pair pair(job, type_of(machine));
  return data_->estimates && std::ranges::binary_search(data_->estimates->pairs, pair);
}

std::string Instance::type_name(int type) const {
  check_range(type, num_types(), "machine type");
  return name_or_default(data_->facts->names.machines, 'M', type);
}

std::string Instance::machine_name(int machine) const {
  const int type = type_of(machine);
  if (data_->fleet.copies(type) == 1) return type_name(type);
  return fmt::format("{}#{}", type_name(type), machine - data_->fleet.begin(type) + 1);
}

}  // namespace loadstone
