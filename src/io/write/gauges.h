#pragma once

#include <loadstone/solve.h>

#include <string>
#include <vector>

namespace loadstone {

/// How full each machine is, for one limit.
struct Gauge {
  std::string name{};
  bool is_bytes = false;
  bool is_slots = false;
  std::vector<double> used{};   // By machine.
  std::vector<double> limit{};  // By type. It may be kNoLimit.
};

/// For each resource, the sum of the demands on each machine.
std::vector<std::vector<double>> usage_of(const Instance& instance, const Result& result);

/// By machine: the time of its setups. Empty if there are none.
std::vector<double> setup_loads_of(const Instance& instance, const Result& result);

/// One for each capacity, one of the largest job for each must-fit, and one for the slots.
std::vector<Gauge> gauges_of(const Instance& instance, const Result& result);

}  // namespace loadstone
