#pragma once

// Slow, plain answers that share no code with the solver: they see an instance only through its public accessors.

#include <loadstone/loadstone.h>

#include <functional>
#include <vector>

#include "base/random.h"

namespace loadstone::oracle {

struct Case {
  Instance instance;
  PartialAssignment pins;
  PartialAssignment prediction;
};

/// A small instance with, by chance, ties, zeros, decimals, missing pairs, copies, busy machines, pins and wide
/// magnitudes, and a prediction of any quality.
Case random_case(std::uint64_t seed, int most_jobs = 7, int most_machines = 4);

double makespan_of(const Instance& instance, const Assignment& schedule);
bool obeys(const Instance& instance, const PartialAssignment& partial, const Assignment& schedule, int job);

/// The best schedule that keeps the pins and passes the filter; empty if there is none.
Assignment brute_force(const Instance& instance, const PartialAssignment& pins = {},
                       const std::function<bool(const Assignment&)>& admits = {});

/// The paper's residual LP by Clp, one column a (job, machine) pair; infinity if it is infeasible.
double clp_value(const Instance& instance, const Assignment& fixed, double threshold);

/// Calls `visit` with every partial assignment within `budget` changes of the prediction's heavy projection.
void for_each_neighbour(const Instance& instance, const Assignment& prediction, double heavy_threshold, int budget,
                        bool edits, const std::function<void(const Assignment&)>& visit);

/// The paper's error measures, straight from their definitions.
struct Errors {
  std::vector<double> missed;  // Longest first.
  double false_positive = 0;

  [[nodiscard]] double false_negative(std::size_t budget) const { return budget < missed.size() ? missed[budget] : 0; }
};
Errors errors_of(const Instance& instance, const Assignment& prediction, const Assignment& reference,
                 double heavy_threshold);
double edit_error(const Instance& instance, const Assignment& prediction, const Assignment& reference,
                  double heavy_threshold, int budget);
Assignment heavy_part(const Instance& instance, Assignment assignment, double heavy_threshold);

}  // namespace loadstone::oracle
