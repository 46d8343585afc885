#pragma once

#include <loadstone/read.h>

#include <string>
#include <vector>

namespace loadstone {

/// An instance that is ready for Options::deadline.
struct OpenFleet {
  Instance instance;
  std::vector<int> fixed_types;
};

/// The counts of `fleet`, which `instance` must have already, are the fixed ones. Each other type gets every copy that
/// the busy times or the entries name, and one more to stand for the rest. Then the busy times are set.
OpenFleet open_fleet(const Instance& instance, const FleetOptions& fleet, const std::vector<Entries>& entries);

}  // namespace loadstone
