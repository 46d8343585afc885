#pragma once

#include <loadstone/instance.h>
#include <loadstone/rules.h>

#include <string>
#include <vector>

#include "base/lists.h"
#include "model/grid.h"

namespace loadstone {

using Units = __int128;

/// A resource, or the slots, in whole units of a power of ten.
struct Limit {
  std::vector<Units> demand;    // By job.
  std::vector<Units> capacity;  // By type, and at most the total.
  Units total = 0;
  int exponent = 0;

  [[nodiscard]] double amount(Units units) const;
};

/// `capacity` is by type, or empty. Throws InputError if the sums cannot be exact.
Limit limit_of(const std::string& name, const std::vector<double>& demand, const std::vector<double>& capacity,
               int types);

/// An instance's rules, checked and indexed.
struct RuleData {
  /// Lists by type are full, or empty where no type has a limit. A setup's jobs are ascending, and there is at least
  /// one.
  Rules given;
  /// One a resource, in order, and then the slots if there is a limit on them.
  std::vector<Limit> limits;
  /// The jobs of each apart set: those of one label, if there are two or more.
  Lists sets;
  std::vector<int> rule_of_set;  // An index of `given.apart`.
  Lists needs;                   // By job: its setups.
  Grid grid;                     // The table's, refined by the setup times.
  /// No machine's jobs and setups take longer than this.
  double longest_load = 0;

  [[nodiscard]] bool is_slots(int limit) const { return limit == std::ssize(given.resources); }
  /// The resource's name, or "slots".
  [[nodiscard]] std::string limit_name(int limit) const {
    return is_slots(limit) ? "slots" : given.resources[limit].name;
  }
  /// For a person: "14G", "0.3".
  [[nodiscard]] std::string show(int limit, double amount) const;
  [[nodiscard]] const std::string& label_of(int set) const {
    return given.apart[rule_of_set[set]].labels[sets[set].front()];
  }
};

/// An amount for a person. Bytes get a size unit, a power of 1024.
std::string show_amount(double amount, bool is_bytes);

}  // namespace loadstone
