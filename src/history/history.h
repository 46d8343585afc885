#pragma once

// Measurements, and the two ways to fill their gaps: speeds that the user states, and predictions.

#include <loadstone/instance.h>

#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace loadstone {

struct KnownTime {
  int type = 0;
  double time = 0;  // Or kCannotRun.
  bool is_estimated = false;
};

/// A pair that is not listed has not been measured.
struct History {
  std::vector<std::string> jobs{};
  std::vector<std::string> types{};
  std::vector<std::vector<KnownTime>> rows{};  // By job, in no order.
};

bool has_time(std::span<const KnownTime> row);
bool lists_type(std::span<const KnownTime> row, int type);

/// The places of the names, in order of name.
std::vector<int> order_by_name(std::span<const std::string> names);

/// The same whatever the order of the terms, and on every system. A sum of short decimals is one too.
double tidy_sum(std::vector<double> terms);
/// The short decimal that `value` is but for rounding, if there is one; else `value`.
double tidy(double value);

/// Gives each job a time on every type of known speed, from its times on such types. A speed of 0 is not known.
void fill_by_speeds(History& history, std::span<const double> speeds, bool as_estimates);

}  // namespace loadstone
