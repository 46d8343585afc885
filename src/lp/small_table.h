#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "lp/candidates.h"

namespace loadstone {

/// A small table's times, perturbed once and stored type by type. A vector pass over all of it costs less than
/// keeping a list of Candidates, so it suits a caller that solves many LPs, each a few pivots from the last.
class SmallTable {
 public:
  static bool suits(const TimeTable& times);

  explicit SmallTable(const TimeTable& times);
  SmallTable(const SmallTable&) = delete;
  SmallTable& operator=(const SmallTable&) = delete;

  /// Sets `homes` to each free job's cheapest pair in the last tier that can take it. False if a job has no pair.
  bool find_homes(const Residual& residual, const Basis& basis, std::span<Candidate> homes);

  /// The job's cheapest pair among these types, under the threshold of the last find_homes().
  [[nodiscard]] Candidate cheapest(int job, std::span<const int> types, std::span<const double> weight) const;

  /// For each job, divides its least cost on the types `to` by that on the types `from`.
  void compare(std::span<const int> from, std::span<const int> to, std::span<const double> weight, double least_ratio);
  /// The jobs whose ratio is finite and at least `least_ratio`, one a call and lowest first; then kNoJob.
  int next_by_ratio();
  static constexpr int kNoJob = -1;

 private:
  std::size_t stride_;  // The jobs, rounded up to whole vectors.
  std::vector<double> time_;
  std::vector<double> perturbed_;
  double threshold_ = -1;
  std::vector<double> storage_;  // Of the next three, which start on cache lines.
  std::span<double> allowed_;    // Perturbed, and infinite past the threshold.
  std::span<double> by_job_;     // Times or ratios.
  std::span<double> type_;       // As doubles, to share the times' lanes.
  std::vector<int> tier_types_;
};

}  // namespace loadstone
