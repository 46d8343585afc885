#pragma once

#include <span>
#include <vector>

#include "model/budget.h"
#include "model/problem.h"
#include "model/random.h"

namespace loadstone {

/// A machine that a job may go to.
struct Option {
  int machine = 0;
  double time = 0;
  double waste = 0;  // The reduced cost: weight x time, less the job's least.
};

/// The part of the problem that a local search looks at: the jobs worth moving, each with its few cheapest
/// machines. Under the LP's weights, a schedule of makespan T wastes at most T - LP in all, which rules out most
/// pairs. The other jobs stay where a given schedule has them, and count as base load.
struct Shortlist {
  /// Returns false if the budget ran out.
  bool build(const Problem& problem, std::span<const double> weights, const Assignment& schedule, double target, Random& random,
             Budget& budget);

  [[nodiscard]] int size() const { return static_cast<int>(jobs.size()); }
  /// Cheapest first. Jobs are numbered within the shortlist.
  [[nodiscard]] std::span<const Option> of(int job) const { return {options.data() + first[job], options.data() + first[job + 1]}; }
  /// The whole schedule, given the index into `options` of each listed job's choice.
  [[nodiscard]] Assignment schedule_for(std::span<const int> choice) const;

  std::vector<int> jobs;  // The problem's number for each.
  std::vector<int> first;
  std::vector<Option> options;
  std::vector<double> least_cost;  // By listed job.
  std::vector<int> start_choice;
  Assignment start;
  std::vector<double> base_load;
  std::vector<double> weight;  // By machine, and positive.
  /// Whether jobs that could move were left out to keep the list short.
  bool is_sample = false;
};

}  // namespace loadstone
