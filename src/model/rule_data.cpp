#include "model/rule_data.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <numeric>
#include <utility>

#include "model/instance_data.h"
#include "model/name_index.h"
#include "model/size_limits.h"

namespace loadstone {
namespace {

constexpr int kMostDigits = 36;  // Of a resource's total, in its unit. It leaves room to add two.

struct DecimalAmount {
  std::int64_t digits = 0;
  int exponent = 0;
};

DecimalAmount shortest_decimal(double amount) {
  if (amount < 0x1p53 && amount == std::floor(amount)) return {static_cast<std::int64_t>(amount), 0};
  std::array<char, 32> text{};
  std::to_chars(text.data(), &text.back(), amount, std::chars_format::scientific);
  DecimalAmount decimal{.exponent = 1};
  const char* at = text.data();
  for (; *at != 'e'; ++at) {
    if (*at != '.') decimal = {(10 * decimal.digits) + (*at - '0'), decimal.exponent - 1};
  }
  decimal.exponent += static_cast<int>(std::strtol(at + 1, nullptr, 10));
  return decimal;
}

/// Rounded down, and no more than `most`.
Units in_units(DecimalAmount decimal, int exponent, Units most) {
  Units units = decimal.digits;
  for (int at = exponent; at < decimal.exponent && units <= most; ++at) units *= 10;
  for (int at = exponent; at > decimal.exponent; --at) units /= 10;
  return std::min(units, most);
}

void fill_by_type(std::vector<double>& values, const Instance& instance, const std::string& what) {
  if (values.size() == 1) values.resize(instance.num_types(), double{values.front()});
  if (!values.empty() && std::ssize(values) != instance.num_types())
    throw InputError(
        fmt::format("{} has {} entries, but there are {} machine types", what, values.size(), instance.num_types()));
  for (int type = 0; type < std::ssize(values); ++type) {
    if (!(values[type] >= 0))
      throw InputError(
          fmt::format("{} on '{}' is {}, but it must be 0 or more", what, instance.type_name(type), values[type]));
  }
}

void fill_limits(std::vector<double>& values, const Instance& instance, const std::string& what) {
  fill_by_type(values, instance, what);
  if (std::ranges::count(values, kNoLimit) == std::ssize(values)) values.clear();
}

void require_one_a_job(std::size_t size, const Instance& instance, const std::string& what) {
  if (std::cmp_not_equal(size, instance.num_jobs()))
    throw InputError(fmt::format("{} has {} entries, but there are {} jobs", what, size, instance.num_jobs()));
}

void require_new_name(NameIndex& names, const std::string& name, const char* kind) {
  if (name.empty()) throw InputError(fmt::format("a {} has no name", kind));
  if (const int known = names.size(); names.find_or_add(name) < known)
    throw InputError(fmt::format("two {}s are named '{}'", kind, name));
}

void add_limits(RuleData& rules, const Instance& instance) {
  if (rules.given.resources.size() > kMaxResources)
    throw InputError(fmt::format("{} resources are past the limit of {}", rules.given.resources.size(), kMaxResources));
  NameIndex names;
  for (Resource& resource : rules.given.resources) {
    require_new_name(names, resource.name, "resource");
    require_one_a_job(resource.demand.size(), instance, fmt::format("the demand for '{}'", resource.name));
    for (int job = 0; job < instance.num_jobs(); ++job) {
      if (resource.demand[job] >= 0 && std::isfinite(resource.demand[job])) continue;
      throw InputError(fmt::format("job '{}': the demand for '{}' is {}, but it must be a number, 0 or more",
                                   instance.job_name(job), resource.name, resource.demand[job]));
    }
    fill_limits(resource.capacity, instance, fmt::format("the capacity for '{}'", resource.name));
    fill_limits(resource.must_fit, instance, fmt::format("the most '{}' of one job", resource.name));
    rules.limits.push_back(limit_of(resource.name, resource.demand, resource.capacity, instance.num_types()));
  }
  std::vector<double>& slots = rules.given.max_jobs;
  fill_limits(slots, instance, "the limit on jobs");
  for (const double most : slots) {
    if (most != std::floor(most))
      throw InputError(fmt::format("the limit on jobs is {}, but it must be a whole number", most));
  }
  if (!slots.empty())
    rules.limits.push_back(limit_of("slots", std::vector(instance.num_jobs(), 1.0), slots, instance.num_types()));
}

void add_sets(RuleData& rules, const Instance& instance) {
  for (int rule = 0; rule < std::ssize(rules.given.apart); ++rule) {
    const Apart& apart = rules.given.apart[rule];
    require_one_a_job(apart.labels.size(), instance, fmt::format("the list of labels '{}'", apart.name));
    NameIndex labels;
    Lists of_job;
    for (const std::string& label : apart.labels) {
      const int index = labels.find_or_add(label);
      of_job.add({&index, label.empty() ? 0U : 1U});
    }
    const Lists members = of_job.transposed(labels.size());
    for (int label = 0; label < members.size(); ++label) {
      if (members[label].size() < 2) continue;
      rules.sets.add(members[label]);
      rules.rule_of_set.push_back(rule);
    }
  }
}

void add_setups(RuleData& rules, const Instance& instance) {
  std::erase_if(rules.given.setups, [](const Setup& setup) { return setup.jobs.empty(); });
  check_shape(0, 0, rules.given.setups.size() * instance.num_types());
  NameIndex names;
  Lists users;
  for (Setup& setup : rules.given.setups) {
    require_new_name(names, setup.name, "setup");
    if (setup.time.empty()) throw InputError(fmt::format("the setup '{}' has no time", setup.name));
    std::ranges::replace_if(setup.time, [](double time) { return std::isnan(time); }, kCannotRun);
    fill_by_type(setup.time, instance, fmt::format("the time of the setup '{}'", setup.name));
    double longest = 0;
    for (const double time : setup.time) {
      if (time == kCannotRun) continue;
      if (time > kMaxTotalTime || (time > 0 && time < kMinPositiveTime))
        throw InputError(fmt::format("the time of the setup '{}' is {}, but it must be 0 or from {} to {}", setup.name,
                                     time, kMinPositiveTime, kMaxTotalTime));
      rules.grid.include(time);
      longest = std::max(longest, time);
    }
    rules.longest_load += longest;
    std::ranges::sort(setup.jobs);
    setup.jobs.erase(std::ranges::unique(setup.jobs).begin(), setup.jobs.end());
    if (setup.jobs.front() < 0 || setup.jobs.back() >= instance.num_jobs())
      throw InputError(fmt::format("the setup '{}' names a job outside 0 to {}", setup.name, instance.num_jobs() - 1));
    users.add(setup.jobs);
  }
  rules.needs = users.transposed(instance.num_jobs());
}

}  // namespace

Limit limit_of(const std::string& name, const std::vector<double>& demand, const std::vector<double>& capacity,
               int types) {
  std::vector<DecimalAmount> decimals(demand.size());
  std::ranges::transform(demand, decimals.begin(), shortest_decimal);
  Limit limit;
  for (const DecimalAmount& decimal : decimals) limit.exponent = std::min(limit.exponent, decimal.exponent);
  Units most = 1;
  for (int digit = 0; digit < kMostDigits; ++digit) most *= 10;
  for (const DecimalAmount& decimal : decimals) {
    limit.total += limit.demand.emplace_back(in_units(decimal, limit.exponent, most));
    if (limit.total < most) continue;
    throw InputError(fmt::format(
        "the demands for '{}' span more than {} digits, so their sums cannot be exact; round them", name, kMostDigits));
  }
  for (int type = 0; type < types; ++type) {
    const bool is_free = capacity.empty() || capacity[type] == kNoLimit;
    limit.capacity.push_back(is_free ? limit.total
                                     : in_units(shortest_decimal(capacity[type]), limit.exponent, limit.total));
  }
  return limit;
}

double Limit::amount(Units units) const {
  return exponent == 0 ? static_cast<double>(units)
                       : std::strtod(fmt::format("{}e{}", units, exponent).c_str(), nullptr);
}

std::string RuleData::show(int limit, double amount) const {
  return show_amount(amount, !is_slots(limit) && given.resources[limit].is_bytes);
}

std::string show_amount(double amount, bool is_bytes) {
  constexpr std::string_view kPrefixes = "KMGTP";
  if (!is_bytes || amount < 1024) return fmt::format("{:.15g}", amount);
  std::size_t prefix = 0;
  for (amount /= 1024; amount >= 1024 && prefix + 1 < kPrefixes.size(); amount /= 1024) ++prefix;
  return fmt::format("{:.6g}{}", amount, kPrefixes[prefix]);
}

Instance Instance::with_rules(Rules rules) const {
  auto indexed = std::make_shared<RuleData>(RuleData{.given = std::move(rules), .grid = data_->facts->grid});
  add_limits(*indexed, *this);
  add_sets(*indexed, *this);
  add_setups(*indexed, *this);
  InstanceData data = *data_;
  data.rules.reset();
  if (!indexed->limits.empty() || !indexed->given.apart.empty() || !indexed->given.setups.empty()) {
    indexed->longest_load += sum_of_longest(data.times);
    data.rules = std::move(indexed);
  }
  return instance_of(std::move(data)).with_busy(data_->busy);
}

bool Instance::has_rules() const { return data_->rules != nullptr; }

const Rules& Instance::rules() const {
  static const Rules none;
  return data_->rules ? data_->rules->given : none;
}

}  // namespace loadstone
