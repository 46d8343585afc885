#pragma once

#include "solve/solve_problem.h"

namespace loadstone {

/// The fewest copies that meet Options::deadline.
struct SizedFleet {
  Instance instance;
  Options options;  // With the pins and the prediction in terms of that fleet.
  DeadlineReport report;
  Solution witness;  // A schedule that meets the deadline.
};

/// Tries counts, and stops each solve once its makespan or its bound settles the count.
SizedFleet size_fleet(const Instance& instance, const Options& options, Context& context);

}  // namespace loadstone
