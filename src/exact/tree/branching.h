#pragma once

#include <vector>

#include "exact/knapsack/knapsack_bound.h"
#include "exact/tree/domains.h"
#include "lp/load_lp.h"

namespace loadstone {

/// A pair to branch on. A job with several types keeps only this pair, or loses it; a job with one type tries the
/// copies of that type.
struct Choice {
  int job = 0;
  int pair = 0;
  double score = -1;
};

// Each needs a job that is not yet placed.

/// The job that the knapsacks most disagree about, with the pair that they most favour. The score is negative
/// if all the jobs that they see are placed.
Choice choose_by_knapsacks(const Domains& domains, const KnapsackBound& knapsacks);

/// The LP's largest split job. The LP sees a type's copies as one machine, so where `rounded` overfills them, their
/// largest job comes first.
Choice choose_by_lp(const Domains& domains, const LoadLp& lp, const Assignment& rounded);

/// The longest open pair: always a valid choice.
Choice choose_longest(const Domains& domains);

/// The copies that can take the pair, emptiest first. Of several with the same load, one stands for all.
std::vector<int> distinct_copies(const Domains& domains, int pair);

}  // namespace loadstone
