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

/// Shares a job among the pairs that cost less than (1 + width) x `least`, and adds their times to `load`, which is
/// by type. A share falls from 1 at the least cost, as a fourth power, before all are scaled to sum to 1. Returns
/// their sum before that. `scratch` needs room for a row.
double share_out(const Row& row, int num_types, const double* weight, double threshold, double least, double width,
                 double* scratch, double* load);

/// Adds factor x values to sums. The size must be a multiple of 8.
void add_scaled(const double* values, int size, double factor, double* sums);

}  // namespace loadstone
