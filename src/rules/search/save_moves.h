#pragma once

#include "rules/problem/prices.h"

namespace loadstone {

struct MoveSaving {
  const Assignment& unmoved;   // Whole, and perhaps invalid.
  const Assignment& best;      // Valid, and within the target.
  double target = 0;           // In the user's unit.
  std::uint64_t patience = 0;  // Work without a gain.
};

/// A valid schedule within the target, with no more moves than the best. The problem must count moves.
Assignment with_fewer_moves(const RuledProblem& problem, const Rates& rates, const MoveSaving& saving, Random random,
                            Limits& limits);

}  // namespace loadstone
