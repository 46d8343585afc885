#pragma once

#include <loadstone/instance.h>

#include <vector>

#include "check/decimal_scale.h"

namespace loadstone::checker {

/// A resource or the slots, in the greatest unit in which every demand is whole.
struct Amounts {
  std::vector<Wide> demand{};    // By job.
  std::vector<Wide> capacity{};  // By type. Rounded down, and at most the sum of the demands.
  Wide digits = 1;               // The unit is digits x 10^exponent.
  int exponent = 0;

  /// In the user's unit.
  [[nodiscard]] double value_of(Wide units) const;
};

/// One for each resource, and then one for the slots if there is a limit on them.
std::vector<Amounts> amounts_of(const Instance& instance);

}  // namespace loadstone::checker
