#pragma once

#include "base/limits.h"
#include "base/thread_pool.h"
#include "problem/incumbent.h"

namespace loadstone {

/// What engines compete in: the best so far, and the threads and limits that they share.
struct SharedState {
  Incumbent& best;
  ThreadPool& threads;
  Limits& limits;
  double wanted_gap = 0;

  [[nodiscard]] bool is_good_enough() const {
    return best.fault().empty() && (best.is_optimal() || best.gap() <= wanted_gap);
  }
  [[nodiscard]] bool is_over() const { return is_good_enough() || !best.fault().empty() || limits.exhausted(); }
  [[nodiscard]] SharedState under(Limits& other) const { return {best, threads, other, wanted_gap}; }
};

}  // namespace loadstone
