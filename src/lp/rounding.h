#pragma once

#include <utility>
#include <vector>

#include "lp/load_lp.h"

namespace loadstone {

/// Shmoys-Tardos rounding. On a basic solution it comes down to matching each split job with one of its types,
/// no type twice. A type's jobs then go longest first onto its least loaded copy. No machine ends more than the
/// longest pair above the LP's value.
class Rounding {
 public:
  Rounding(const TimeTable& times, const Fleet& fleet);

  /// Rounds the optimal solution that `lp` holds for `residual`. Returns the makespan, up to rounding error.
  double round(const LoadLp& lp, const Residual& residual);

  /// Fixed jobs keep their entry from the residual.
  [[nodiscard]] const Assignment& assignment() const { return assignment_; }

 private:
  void match_split_jobs(const Basis& basis);
  double spread_over_copies(const Residual& residual);

  const TimeTable& times_;
  const Fleet& fleet_;
  Forest forest_;
  Assignment assignment_;
  std::vector<double> type_load_;
  std::vector<bool> matched_;
  std::vector<std::pair<double, int>> by_length_;
};

}  // namespace loadstone
