#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/limits.h"
#include "problem/problem.h"

namespace loadstone {

/// Belief propagation over the schedules within a target, for tables in which each machine can run few jobs. Every
/// set of jobs that fits a machine is listed. A machine tells each job the odds that it has room for it, and a job
/// tells each machine how much it needs it, given what the others said. Where few schedules exist, this finds them
/// when local search cannot (Mézard and Montanari, *Information, Physics, and Computation*, 2009).
class Beliefs {
 public:
  /// A machine's idle time counts against a set, on the scale of `slack`.
  Beliefs(const Problem& problem, double target, double slack, Limits& limits);

  /// False if a limit was met, or the sets are too many.
  [[nodiscard]] bool is_built() const { return is_built_; }

  /// Updates every machine once. `conviction` from 0 up makes each job lean further to where it leans already,
  /// which in the end settles it. Returns how many jobs changed their favourite machine.
  int sweep(double conviction, Limits& limits);

  /// Each job's favourite machine; kNoMachine if it has none. Machines may be overloaded.
  [[nodiscard]] const Assignment& favourites() const { return favourite_; }

 private:
  struct Edge {
    int job;
    int machine;
    double time;
    double odds = 1;
    double lean = 1;
  };
  /// A set is an earlier one and one more job. Numbers count from the machine's first set and first edge.
  struct Set {
    std::uint16_t parent;
    std::uint16_t edge;
    float fullness;  // Falls from 1 as the set leaves time idle.
  };

  bool list_sets(std::span<const Edge> edges, double room, double slack);
  void update(int machine);
  int lean(double conviction);

  std::vector<Edge> edges_;  // By machine, shortest first.
  std::vector<std::size_t> first_edge_{0};
  std::vector<Set> sets_;
  std::vector<std::size_t> first_set_{0};
  std::vector<std::vector<int>> edges_of_job_;
  Assignment favourite_;
  std::vector<double> need_;
  std::vector<double> with_job_;
  std::vector<double> product_;
  std::vector<double> below_;
  bool is_built_ = false;
};

}  // namespace loadstone
