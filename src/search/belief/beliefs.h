#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/limits.h"
#include "base/random.h"
#include "problem/problem.h"
#include "problem/ticks.h"
#include "search/belief/odds_table.h"

namespace loadstone {

/// Belief propagation over the schedules within a target, for tables in which the LP's weights leave each job few
/// machines. A machine tells each job the odds that it has room for it, and a job tells each machine how much it
/// needs it, given what the others said. Where few schedules exist, this finds them when local search cannot (Mézard
/// and Montanari, *Information, Physics, and Computation*, 2009). Odds only advise: the favourites are a start for
/// local search, and nothing is proved.
class Beliefs {
 public:
  Beliefs(const Problem& problem, std::span<const double> weights, double target, Random& random, Limits& limits);

  /// False if a limit was met, or a sweep would take too long.
  [[nodiscard]] bool is_built() const { return is_built_; }

  /// Updates every machine once. `reinforcement` from 0 up makes each job lean further to where it leans already,
  /// which in the end settles it. Returns how many jobs changed their favourite machine.
  int sweep(double reinforcement, Limits& limits);

  /// Each job's favourite machine; kNoMachine if it has none. Machines may be overloaded.
  [[nodiscard]] const Assignment& favourites() const { return favourite_; }

 private:
  /// A job's choices are side by side in `choices_` and `beliefs_`.
  struct Preference {
    int machine;
    float cheapness;  // Falls from 1 with the pair's reduced cost.
    float bias;       // The cheapness times how far the job leans this way.
  };
  /// A choice as its machine sees it.
  struct Edge {
    int choice;
    int first_of_job;
    int end_of_job;
    double ticks;
  };
  /// A set is an earlier one and one more job.
  struct Set {
    std::uint16_t parent;
    std::uint16_t edge;
    float fullness;  // Falls from 1 as the set leaves time idle.
  };
  /// A machine lists the sets of jobs that fit, or where those are too many, has a table over its loads.
  struct Machine {
    std::vector<Edge> edges;  // Shortest first.
    double room = 0;          // In ticks, as is the next.
    double cell = 1;
    std::vector<Set> sets;
    std::vector<float> fullness;  // By cell.
  };

  bool list_edges(const Problem& problem, std::span<const double> weights, double target, Random& random,
                  Limits& limits);
  std::size_t prepare(Machine& machine, double idle_cost);
  bool list_sets(Machine& machine, std::size_t most, double idle_cost);
  static void drop_idle_sets(std::vector<Set>& sets);
  void update(Machine& machine);
  void update_by_sets(Machine& machine);
  void set_odds(const Edge& edge, double odds);
  int lean(double reinforcement);

  Ticks ticks_;
  double coldness_ = 0;  // What a unit of weighted time wasted costs, as a logarithm of odds.
  std::vector<Machine> machines_;
  std::vector<int> first_choice_{0};  // By job, and one more.
  std::vector<Preference> choices_;
  std::vector<float> beliefs_;  // The bias times the machine's odds. A sweep reads these at random, so they are small.
  Assignment favourite_;
  std::size_t sweep_work_ = 0;
  std::vector<double> need_;
  std::vector<double> with_job_;
  std::vector<double> product_;
  std::vector<double> below_;
  OddsTable table_;
  std::vector<OddsTable::Job> table_jobs_;
  bool is_built_ = false;
};

}  // namespace loadstone
