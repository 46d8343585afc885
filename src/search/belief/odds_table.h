#pragma once

#include <span>
#include <vector>

namespace loadstone {

/// Belief propagation's question to one machine, answered by a table over loads. Each job comes with a chance of its
/// own. What are the odds that the machine ends well with a job, against without it?
class OddsTable {
 public:
  struct Job {
    int size = 0;
    float chance = 0;
    double odds = 0;  // The answer.
  };

  /// `ending[load]` says how good each load is, from 0 to 1. Loads past its end do not fit.
  void answer(std::span<Job> jobs, std::span<const float> ending);

 private:
  std::vector<float> cells_;
};

}  // namespace loadstone
