#pragma once

#include "model/time_table.h"

namespace loadstone {

// A pair's cost is its time multiplied by its type's weight. Pairs longer than `threshold`, which must be finite,
// do not count. A row that has every type goes through vector code chosen for this processor at run time.

/// The least cost in the row; infinity if no pair counts.
double least_cost(const Row& row, int num_types, const double* weight, double threshold);

/// Writes the row positions whose cost is at most `limit`, in order, and returns how many there are.
int positions_within(const Row& row, int num_types, const double* weight, double threshold, double limit,
                     int* positions);

/// As positions_within(), with a limit of `factor` times the least cost.
int positions_near_least(const Row& row, int num_types, const double* weight, double threshold, double factor,
                         int* positions);

}  // namespace loadstone
