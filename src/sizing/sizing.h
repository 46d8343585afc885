#pragma once

#include <loadstone/solve.h>

#include <string>
#include <vector>

namespace loadstone {

/// The fleets that Options::deadline chooses among: one for each count of the types that are not fixed.
class Sizing {
 public:
  Sizing(const Instance& instance, const Options& options);

  [[nodiscard]] Instance instance_with(int count) const;
  /// The same machines in that fleet. An entry for a copy that it lacks is ignored.
  [[nodiscard]] PartialAssignment carry_over(const PartialAssignment& partial, const Instance& sized) const;

  /// The pins need this many copies, and more than the next cannot help.
  [[nodiscard]] int least_count() const { return least_count_; }
  [[nodiscard]] int most_count() const;

  /// Throws InputError, or under rules Infeasible: no count is enough.
  [[noreturn]] void refuse(const std::string& cause) const;
  /// Refuses if one machine or one job alone is past the deadline.
  void require_each_fits() const;
  /// Why more than most_count() copies will not help.
  [[nodiscard]] std::string obstacle() const;

 private:
  struct Chance {
    double end = kCannotRun;
    int machine = 0;
    bool has_further_copy = false;
  };

  [[nodiscard]] bool suits_any(const PartialAssignment& partial, int job) const;
  /// The earliest that a job could end, were it alone.
  [[nodiscard]] Chance best_chance(int job) const;

  Instance grouped_;   // As given,
  Instance instance_;  // and with a job a group, so that one that is too long is named. The pins are in its terms.
  PartialAssignment pins_;
  double deadline_;
  std::vector<bool> is_free_;    // By type, as is the next.
  std::vector<int> least_busy_;  // A machine.
  int least_count_ = 1;
};

}  // namespace loadstone
