#pragma once

#include <span>
#include <vector>

#include "base/limits.h"
#include "base/random.h"
#include "problem/move_rule.h"
#include "problem/problem.h"

namespace loadstone {

/// A machine that a job may go to.
struct Placement {
  int machine = 0;
  bool is_move = false;  // From the prediction.
  double time = 0;
  double waste = 0;  // The reduced cost: weight x time, less the job's least.
  double cost = 0;   // The waste, and the charge for a move.
};

/// What a local search is after.
struct Aim {
  std::span<const double> weights;  // The LP's, by type.
  double ceiling = 0;               // No schedule above this is of interest.
  const MoveRule* rule = nullptr;
  double move_charge = 0;  // In weighted time.
  /// More reaches more schedules, and makes the list and every step dearer.
  std::size_t jobs_per_machine = 100;
};

/// The part of the problem that a local search looks at: the jobs worth moving, each with its few cheapest
/// machines. Under the LP's weights, a schedule of makespan T wastes at most T - LP in all, which rules out most
/// pairs. The other jobs stay where a given schedule has them, and count as base load.
struct Shortlist {
  /// Returns false if a limit was met.
  bool build(const Problem& problem, const Aim& aim, const Assignment& schedule, Random& random, Limits& limits);

  [[nodiscard]] int size() const { return static_cast<int>(jobs.size()); }
  /// The whole schedule, given the index into `placements` of each listed job's choice.
  [[nodiscard]] Assignment schedule_for(std::span<const int> choice) const;

  std::vector<int> jobs;   // The problem's number for each listed job.
  std::vector<int> first;  // Listed job k has placements first[k] up to first[k + 1], cheapest first.
  std::vector<Placement> placements;
  std::vector<int> start_choice;
  Assignment unlisted;
  std::vector<double> base_load;
  std::vector<double> weight;  // By machine, and positive.
  /// Whether jobs that could move were left out to keep the list short.
  bool is_sample = false;
};

}  // namespace loadstone
