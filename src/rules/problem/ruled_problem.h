#pragma once

#include <loadstone/instance.h>

#include <optional>
#include <span>
#include <vector>

#include "base/lists.h"
#include "base/random.h"
#include "model/evaluate.h"
#include "problem/move_rule.h"

namespace loadstone {

/// Machines that are alike in every way. One with a pinned job is like no other.
struct MachineClass {
  std::vector<int> machines;
  int type = 0;
};

/// What the engines under rules see. Its jobs are the instance's groups, and its machines are the instance's.
///
/// Everything that a machine can run out of is a *dimension*: first time, then each limit that can bind, then, if there
/// are apart sets, the clashes among them, of which a machine may have none. Amounts are whole numbers held in doubles,
/// so sums are exact. The exceptions are times off the grid, and demands of over 15 digits, which are rounded down: so
/// bounds hold, and a schedule is only valid once is_valid() says so.
struct RuledProblem {
  /// `without_rules` is the instance as relax() gives it. No schedule that ends after the ceiling is of use.
  RuledProblem(const Instance& ruled, Instance without_rules, PartialAssignment user_pins,
               double useful_until = kCannotRun);

  /// Makes searches prefer the prediction, and with a cap, keep to it. The cap leaves out moves that are forced.
  void count_moves_from(const PartialAssignment& prediction, std::optional<std::size_t> cap);

  [[nodiscard]] int num_jobs() const { return times.num_jobs(); }
  [[nodiscard]] int num_types() const { return fleet.num_types(); }
  [[nodiscard]] int num_machines() const { return fleet.num_machines(); }
  [[nodiscard]] int num_limits() const { return static_cast<int>(limits.size()); }
  [[nodiscard]] int num_dimensions() const { return 1 + num_limits() + (members.size() > 0 ? 1 : 0); }
  [[nodiscard]] bool has_setups() const { return users.size() > 0; }

  [[nodiscard]] double time(int job, int machine) const { return times.time(job, fleet.type_of(machine)); }
  /// One a limit, as is the next.
  [[nodiscard]] const double* demand(int job) const { return demands.data() + (std::size_t{1} * job * num_limits()); }
  [[nodiscard]] const double* capacity(int type) const {
    return capacities.data() + (std::size_t{1} * type * num_limits());
  }
  [[nodiscard]] double setup_time(int setup, int type) const {
    return setup_times[(std::size_t{1} * setup * num_types()) + type];
  }
  /// With all its setups.
  [[nodiscard]] double time_alone(int job, int type) const;
  /// Any that can run the job, in constant time.
  [[nodiscard]] int random_machine(int job, Random& random) const;
  [[nodiscard]] int random_copy(int type, Random& random) const {
    return fleet.begin(type) + random.below(fleet.copies(type));
  }

  /// The longest load that does not end after this time in the user's unit.
  [[nodiscard]] double load_within(double time) const;
  /// Under a ceiling, a schedule within it settles the question, as does a bound past it. Both are in the user's unit.
  [[nodiscard]] bool settles(double makespan, double bound) const {
    return bound >= bound_past(ceiling) || (ceiling < longest_load && grid.scaled(makespan) <= ceiling);
  }
  /// The longest load worth looking for, given the best makespan so far in the user's unit.
  [[nodiscard]] double target_below(double makespan) const;
  /// The lower bound, in the user's unit, that follows if nothing fits the target. Infinite if anything would.
  [[nodiscard]] double bound_past(double target) const;
  /// Rounded down to a load that a machine can have.
  [[nodiscard]] double round_down(double load) const { return step > 0 ? std::floor(load / step) * step : load; }

  /// To the instance's jobs, and back.
  [[nodiscard]] Assignment expand(const Assignment& schedule) const;
  [[nodiscard]] Assignment reduce(const Assignment& schedule) const;
  /// For a schedule that fits in every dimension.
  [[nodiscard]] bool is_valid(const Assignment& schedule) const {
    return is_exact || evaluate(instance, expand(schedule)).is_valid();
  }

  Instance instance;
  Instance relaxed;
  PartialAssignment given_pins;
  Grid grid;        // Times here are its scaled() ones.
  double step = 0;  // 0 off the grid.
  double ceiling = 0;
  double longest_load = 0;
  TimeTable times;  // A pair that breaks a rule by itself cannot run.
  Fleet fleet;
  std::vector<double> busy;

  std::vector<int> limits;   // Indexes of RuleData::limits.
  std::vector<double> unit;  // By limit: one of its amounts here, in the user's unit.
  std::vector<double> demands;
  std::vector<double> capacities;
  bool is_exact = true;

  Lists needs;  // By job: its setups.
  Lists users;  // By setup: its jobs.
  std::vector<double> setup_times;
  Lists sets;     // By job: its apart sets.
  Lists members;  // By apart set: its jobs.

  Assignment pins;             // By job: the one machine that it may have, or kNoMachine.
  std::vector<int> free_jobs;  // The others.
  std::vector<MachineClass> classes;
  std::vector<int> class_of;  // By machine.

  std::optional<MoveRule> moves;
  std::size_t move_cap = SIZE_MAX;
};

}  // namespace loadstone
