#pragma once

#include <loadstone/instance.h>

#include <string>
#include <vector>

namespace loadstone::checker {

struct RuleAudit {
  /// One sentence for each rule that a machine breaks.
  std::vector<std::string> faults{};
  /// By machine.
  std::vector<long double> setup_times{};
  /// By resource, then by machine.
  std::vector<std::vector<double>> usage{};
};

/// Judges the jobs that have a machine.
RuleAudit audit_rules(const Instance& instance, const Assignment& machine_of);

}  // namespace loadstone::checker
