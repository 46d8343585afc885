#pragma once

#include <span>

#include "base/thread_pool.h"
#include "paper/neighbourhood.h"
#include "problem/incumbent.h"

namespace loadstone {

/// The paper's symbols: `prediction` is phi-hat, `budget` is K, and a heavy threshold is epsilon x T. The code
/// works with that product, because epsilon x (p / epsilon) is not always p and the heavy test is strict.
struct Guidance {
  std::span<const int> prediction;
  double epsilon = 0;
  int budget = 0;
  NeighbourhoodKind kind = NeighbourhoodKind::kAugment;
};

// Each returns whether it finished, and so whether its theorem holds for the incumbent.

/// Algorithm 1, the inner layer.
bool complete_prediction(const Problem& problem, const Guidance& guidance, double heavy_threshold, Incumbent& best,
                         ThreadPool& threads, Limits& limits);

/// Algorithm 2, the outer layer.
bool search_near_prediction(const Problem& problem, const Guidance& guidance, Incumbent& best, ThreadPool& threads,
                            Limits& limits);

/// Whether the bound alone shows that the incumbent is as good as the outer-layer theorem promises.
bool guarantee_is_evident(const Problem& problem, const Guidance& guidance, const Incumbent& best);

/// As much of Algorithm 2 as its theorem needs, given a schedule and a bound from elsewhere: often nothing.
bool secure_guarantee(const Problem& problem, const Guidance& guidance, Incumbent& best, ThreadPool& threads,
                      Limits& limits);

}  // namespace loadstone
