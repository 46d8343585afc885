#pragma once

#include <cstdint>
#include <vector>

namespace loadstone {

/// A certificate that no schedule ends before `bound`. For each machine, take the largest total price of a set of
/// jobs that it can finish strictly before the bound. If these add up to less than the price of all jobs, some job
/// is left over in any shorter schedule.
struct Proof {
  double bound = 0;
  /// By job: whole numbers from 0, whose sum is below 2^53.
  std::vector<std::int64_t> prices{};
};

}  // namespace loadstone
