#pragma once

#include <vector>

namespace loadstone {

/// A job split between its home type and another. A job split three ways has two links with the same home.
struct Link {
  int job = 0;
  int home = 0;
  int other = 0;
  double home_time = 0;
  double other_time = 0;
  double share = 0;  // Of the job, on `other`.
};

/// All that a warm start needs. Each job sits on its cheapest pair, so the weights imply the rest.
///
/// A threshold or a large fixed load can make some weights infinitely smaller than others. Types are therefore
/// grouped in tiers: weights compare only within a tier, tier 0 is the bottleneck, and a job sits in the last tier
/// that can take it. Within a tier, the links form a forest over the types.
struct Basis {
  std::vector<double> weight;
  std::vector<int> tier;
  int num_tiers = 1;
  std::vector<Link> links;
};

}  // namespace loadstone
