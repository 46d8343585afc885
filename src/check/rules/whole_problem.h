#pragma once

#include <span>
#include <vector>

#include "base/lists.h"
#include "check/knapsack.h"
#include "check/rules/amounts.h"
#include "model/instance_data.h"

namespace loadstone::checker {

/// An instance and its rules in whole numbers, as a machine that must end before a bound sees them. Digits of a time
/// past the bound's 21st are dropped, which can only let more fit.
struct WholeProblem {
  WholeProblem(const Instance& given, const PartialAssignment& given_pins, double bound);

  [[nodiscard]] Wide units(double time) const { return scale(time).down; }
  [[nodiscard]] Wide setup_time(int setup, int type) const { return setup_times[type][setup]; }
  /// The one machine that a job may have, or kNoMachine.
  [[nodiscard]] int firm_pin(int job) const { return suits_any_copy(pins, job) ? kNoMachine : machine_for(pins, job); }
  /// Whether the pins and the rules let the job be alone on this type, however long that takes.
  [[nodiscard]] bool allows(int job, int type) const;
  /// Whether it then ends in time too, with its setups.
  [[nodiscard]] bool fits_alone(int job, int type, Wide time) const;
  /// By setup: the fewest machines that must do it, or one more than there are if no number is enough.
  [[nodiscard]] std::vector<Wide> machines_needed() const;

  const Instance& instance;
  const TimeTable& times;
  const PartialAssignment& pins;
  DecimalScale scale;
  /// The last multiple of the times' common divisor that is before the bound.
  Wide longest_load = 0;
  std::vector<Amounts> limits;
  std::vector<std::vector<Wide>> setup_times;  // By type, then by setup.
  Lists needs;                                 // By job: its setups, ascending.
  Lists labels;                                // By job: its labels, numbered across the rules.
  int num_labels = 0;
};

}  // namespace loadstone::checker
