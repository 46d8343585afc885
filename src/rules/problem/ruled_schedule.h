#pragma once

#include <array>
#include <span>
#include <vector>

#include "rules/problem/ruled_problem.h"

namespace loadstone {

/// How many jobs of each list (a setup's users, an apart set) each machine has. A list that is short beside the fleet
/// is counted when asked, so memory grows with the lists and not with lists x machines.
class Tally {
 public:
  Tally(const Lists& lists, int machines, const Assignment& schedule);

  [[nodiscard]] int count(int list, int machine) const {
    if (row_[list] >= 0) return counts_[row_[list] + machine];
    int found = 0;
    for (const int job : lists_[list]) found += schedule_[job] == machine ? 1 : 0;
    return found;
  }
  /// To go with each change of the schedule.
  void change(int list, int machine, int by) {
    if (row_[list] >= 0) counts_[row_[list] + machine] += by;
  }

 private:
  const Lists& lists_;
  const Assignment& schedule_;
  std::vector<std::ptrdiff_t> row_;
  std::vector<int> counts_;
};

/// Jobs that leave two machines, each for the other.
struct Swap {
  int first = 0;
  int second = 0;
  std::span<const int> from_first{};
  std::span<const int> from_second{};
};

/// A schedule that may leave jobs out and break rules, with each machine's use of each dimension. Pinned jobs are
/// always in place, and are not among jobs_on().
class RuledSchedule {
 public:
  explicit RuledSchedule(const RuledProblem& problem);
  RuledSchedule(const RuledSchedule&) = delete;
  RuledSchedule& operator=(const RuledSchedule&) = delete;

  /// An entry for a machine that cannot run the job is left out.
  void assign(const Assignment& schedule);
  void add(int job, int machine);
  void remove(int job);
  /// Its lists must not be views of jobs_on().
  void apply(const Swap& swap);
  /// Off the grid, adding a time and taking it away may leave a trace. This puts back the load from before.
  void restore_load(int machine, double load) { use_[std::size_t{1} * machine * dimensions_] = load; }

  /// Writes both machines' use after the swap. A time is kCannotRun if a job cannot run where it would go.
  /// Returns the change in *scatter*: over both machines, each setup's time by the logarithm of one more than its jobs
  /// there. Unlike a load, that falls with each job that leaves a small block for a large one.
  double preview(const Swap& swap, double* first, double* second) const;
  /// Adds to a swap's lists each job that must leave for another to arrive without a clash, and so on: a Kempe chain.
  /// Returns false if one is pinned, or they grow past `most` jobs.
  bool add_clashing(int first, int second, std::array<std::vector<int>, 2>& leaving, std::size_t most) const;
  /// How the swap changes the number of moves.
  [[nodiscard]] int extra_moves(const Swap& swap) const;
  /// The job's time on a machine that it is not on, with the setups that are not yet paid there.
  [[nodiscard]] double extra_time(int job, int machine) const;
  /// What the job's machine would save without it.
  [[nodiscard]] double own_time(int job) const;
  /// How many of the job's apart sets have another job on the machine.
  [[nodiscard]] int clashes(int job, int machine) const;
  /// Whether a job that is left out could join the machine within every limit but time.
  [[nodiscard]] bool has_room(int job, int machine) const;

  [[nodiscard]] const Assignment& assignment() const { return schedule_; }
  [[nodiscard]] int machine_of(int job) const { return schedule_[job]; }
  [[nodiscard]] const std::vector<int>& jobs_on(int machine) const { return jobs_[machine]; }
  [[nodiscard]] const double* use(int machine) const { return &use_[std::size_t{1} * machine * dimensions_]; }
  [[nodiscard]] double load(int machine) const { return *use(machine); }
  [[nodiscard]] double makespan() const;
  [[nodiscard]] int users_on(int setup, int machine) const { return setups_.count(setup, machine); }
  [[nodiscard]] std::size_t moves() const { return moves_; }

 private:
  void account(int job, int machine, int sign);
  template <typename Visit>
  void for_each_change(const Swap& swap, const Lists& of_job, const Visit& visit) const;

  const RuledProblem& problem_;
  int dimensions_;
  Assignment schedule_;
  std::vector<std::vector<int>> jobs_;
  std::vector<int> place_;  // By job, in its machine's list.
  std::vector<double> use_;
  Tally setups_;
  Tally sets_;
  std::size_t moves_ = 0;
  mutable std::vector<int> change_;  // By setup or set; all 0 between calls.
};

}  // namespace loadstone
