#pragma once

// The parts of Baba, Bampis and Mitropoulos (arXiv 2606.13133) that solve() does not reach by itself.
// docs/paper.md maps the paper to the code.

#include <loadstone/instance.h>
#include <loadstone/solve.h>

#include <cstddef>
#include <cstdint>
#include <optional>

namespace loadstone {

/// Algorithm 1, the inner layer, for the target makespan T. It searches augmentations of the prediction, or edits
/// if options.algorithm is kGuidedEdit. Algorithm 2, the outer layer, is solve() with kGuided or kGuidedEdit.
Result guided_completion(const Instance& instance, double target, const Options& options = {});

/// How far a prediction is from a reference schedule, at a target T.
struct PredictionErrors {
  double target = 0;
  /// Jobs that are heavy in the reference and absent from the prediction's heavy projection.
  std::size_t missed = 0;
  /// R-: the longest missed job.
  double false_negative = 0;
  /// R- with K: the longest missed job once the K longest are recovered.
  double false_negative_after_budget = 0;
  /// R+: the most time that wrong heavy predictions put on one machine.
  double false_positive = 0;
  /// Delta: the least max(epsilon T, R-) + R+ within K edits, and its two parts. Of equal choices, the one that
  /// spends the fewest edits on false negatives.
  double edit_error = 0;
  double edit_false_negative = 0;
  double edit_false_positive = 0;
  /// Jobs on which the heavy projections of the prediction and the reference differ.
  std::size_t edit_distance = 0;
  /// What the theorems promise for kGuided and kGuidedEdit if the reference is optimal. With a target of one's
  /// own, what they promise for guided_completion().
  double bound = 0;
  double edit_bound = 0;
};

/// The target defaults to the reference's makespan. An entry that suits any copy is measured on the copy that the
/// solver would start it on.
PredictionErrors measure_errors(const Instance& instance, const PartialAssignment& prediction,
                                const Assignment& reference, double epsilon = 0.01, int budget = 1,
                                std::optional<double> target = {});

struct Corruption {
  /// The share of the heavy jobs to leave out.
  double false_negative_rate = 0;
  /// The share to put on a wrong machine, of the remaining heavy jobs that are heavy on another too.
  double false_positive_rate = 0;
  double epsilon = 0.01;
  std::uint64_t seed = 0;
};

/// The paper's synthetic prediction: the heavy part of a schedule, corrupted. With one seed, a higher rate
/// corrupts the same jobs and more.
PartialAssignment corrupt_schedule(const Instance& instance, const Assignment& schedule,
                                   const Corruption& corruption = {});

}  // namespace loadstone
