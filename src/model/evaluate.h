#pragma once

// The one place that says whether a schedule is valid, and what its loads are. The checker keeps its own, on purpose.

#include <loadstone/instance.h>

#include <span>
#include <string>
#include <vector>

#include "model/fleet.h"
#include "model/grid.h"
#include "model/rule_data.h"
#include "model/time_table.h"

namespace loadstone {

/// What a schedule is judged against: a view of an instance, or of a reduced problem, which must outlive it.
struct Workload {
  const TimeTable& times;
  const Fleet& fleet;
  std::span<const double> base_load;  // By machine.
  const Grid& grid;
  const RuleData* rules = nullptr;
};

Workload workload_of(const Instance& instance);

/// A rule that a schedule breaks on one machine.
struct Breach {
  enum class Kind { kCapacity, kMustFit, kApart, kSetup };

  Kind kind;
  int rule;  // The index of the limit, the apart set or the setup.
  int machine;
  int job = 0;  // But for kCapacity.
};

struct Evaluation {
  /// Of the jobs that are placed, and their setups. On a grid they are exact.
  std::vector<double> loads;
  /// The first job that has no machine, or one that cannot run it; else -1.
  int misplaced = -1;
  std::vector<Breach> breaches{};
  std::vector<std::vector<Units>> usage{};  // By limit, then by machine.
  std::vector<double> setup_loads{};        // Empty without setups.

  [[nodiscard]] bool is_valid() const { return misplaced < 0 && breaches.empty(); }
  /// kCannotRun unless the schedule is valid, so that it never passes for a good one.
  [[nodiscard]] double makespan() const;
};

/// `schedule` has an entry for each job: a machine, or kNoMachine.
Evaluation evaluate(const Workload& workload, std::span<const int> schedule);

inline Evaluation evaluate(const Instance& instance, std::span<const int> schedule) {
  return evaluate(workload_of(instance), schedule);
}

/// A breach in words, with no full stop.
std::string describe(const Instance& instance, std::span<const int> schedule, const Evaluation& evaluation,
                     const Breach& breach);

}  // namespace loadstone
