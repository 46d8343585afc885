#include "check/rules/amounts.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

namespace loadstone::checker {
namespace {

/// Rounded down. Past `most` it stops growing.
Wide at_exponent(const Decimal& decimal, int exponent, Wide most) {
  Wide units = decimal.digits;
  for (int at = exponent; at < decimal.exponent && units <= most; ++at) units *= 10;
  for (int at = exponent; at > decimal.exponent; --at) units /= 10;
  return std::min(units, most);
}

Amounts exact_amounts(const std::vector<double>& demands, const std::vector<double>& capacities, int types) {
  constexpr Wide kMostTotal = Wide{1} << 120U;  // An instance refuses demands that add up to more.
  Amounts amounts;
  std::vector<Decimal> decimals;
  for (const double demand : demands)
    amounts.exponent = std::min(amounts.exponent, decimals.emplace_back(shortest_decimal(demand)).exponent);
  Wide total = 0;
  Wide divisor = 0;
  for (const Decimal& decimal : decimals) {
    total += amounts.demand.emplace_back(at_exponent(decimal, amounts.exponent, kMostTotal));
    divisor = common_divisor(divisor, amounts.demand.back());
  }
  amounts.digits = std::max<Wide>(divisor, 1);
  for (Wide& demand : amounts.demand) demand /= amounts.digits;
  for (int type = 0; type < types; ++type) {
    const bool is_free = capacities.empty() || capacities[type] == kNoLimit;
    const Wide capacity = is_free ? total : at_exponent(shortest_decimal(capacities[type]), amounts.exponent, total);
    amounts.capacity.push_back(capacity / amounts.digits);
  }
  return amounts;
}

}  // namespace

double Amounts::value_of(Wide units) const {
  return std::strtod(fmt::format("{}e{}", units * digits, exponent).c_str(), nullptr);
}

std::vector<Amounts> amounts_of(const Instance& instance) {
  const Rules& rules = instance.rules();
  std::vector<Amounts> all;
  all.reserve(rules.resources.size() + 1);
  for (const Resource& resource : rules.resources)
    all.push_back(exact_amounts(resource.demand, resource.capacity, instance.num_types()));
  if (!rules.max_jobs.empty())
    all.push_back(exact_amounts(std::vector(instance.num_jobs(), 1.0), rules.max_jobs, instance.num_types()));
  return all;
}

}  // namespace loadstone::checker
