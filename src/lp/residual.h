#pragma once

#include <algorithm>
#include <limits>
#include <span>

#include "base/limits.h"
#include "model/fleet.h"
#include "model/time_table.h"

namespace loadstone {

inline constexpr double kNoThreshold = std::numeric_limits<double>::max();

/// One load LP, the paper's residual LP: spread the jobs that are not fixed, in fractions, over pairs no longer
/// than the threshold (the paper's tau), so that the largest load is least.
struct Residual {
  std::span<const double> fixed_load;  // By machine.
  std::span<const int> fixed{};        // By job, or empty. A job whose entry is not kNoMachine is left out.
  double threshold = kNoThreshold;

  [[nodiscard]] bool is_free(int job) const { return fixed.empty() || fixed[job] == kNoMachine; }
};

/// The lower bound on the LP that any weights >= 0, one a type, prove: the weighted average load when each job
/// takes its cheapest pair. It is computed from the true times with a margin for rounding, so a fault in the
/// simplex can weaken it but cannot make it false. Infinite if a job has no pair; 0 if a limit is met.
double weighted_bound(const TimeTable& times, const Fleet& fleet, const Residual& residual,
                      std::span<const double> weights, Limits& limits);

/// The weighted bound, or the largest fixed load if that is more.
inline double certified_bound(const TimeTable& times, const Fleet& fleet, const Residual& residual,
                              std::span<const double> weights, Limits& limits) {
  return std::max(weighted_bound(times, fleet, residual, weights, limits), std::ranges::max(residual.fixed_load));
}

}  // namespace loadstone
