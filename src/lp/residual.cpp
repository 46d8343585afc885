#include "lp/residual.h"

#include "lp/kernels.h"
#include "model/row_kernels.h"

namespace loadstone {

double weighted_bound(const TimeTable& times, const Fleet& fleet, const Residual& residual,
                      std::span<const double> weights, Limits& limits) {
  long double total = 0;
  long double capacity = 0;
  for (int machine = 0; machine < fleet.num_machines(); ++machine) {
    total += weights[fleet.type_of(machine)] * residual.fixed_load[machine];
    capacity += weights[fleet.type_of(machine)];
  }
  for (int job = 0; job < times.num_jobs(); ++job) {
    if (!residual.is_free(job)) continue;
    prefetch_row(times, job + kRowsAhead);
    const Row row = times.row(job);
    const double cost = least_cost(row, times.num_types(), weights.data(), residual.threshold);
    if (cost == kCannotRun) return kCannotRun;
    total += cost;
    if (!limits.spend(row.size)) return 0;
  }
  if (!(capacity > 0)) return 0;
  // Every term is positive, so each operation, and each decimal read into a double, costs one relative ulp at most.
  const long double sums = static_cast<long double>(times.num_jobs()) + (2.0L * fleet.num_machines());
  const long double margin =
      (sums * std::numeric_limits<long double>::epsilon()) + (8 * std::numeric_limits<double>::epsilon());
  return static_cast<double>(total / capacity * (1 - margin));
}

}  // namespace loadstone
