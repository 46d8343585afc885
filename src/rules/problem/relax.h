#pragma once

#include <loadstone/instance.h>

#include <optional>
#include <string>

namespace loadstone {

/// An instance without its rules, or why it has no schedule.
struct Relaxed {
  /// It keeps the groups, and lacks the pairs that a pin to a type, or a rule by itself, forbids. So its bounds hold
  /// under the rules, and its schedules may.
  std::optional<Instance> instance{};
  std::string obstacle{};
};

/// Throws InputError for a group or a pin that breaks a rule.
Relaxed relax(const Instance& instance, const PartialAssignment& pins);

/// What the pins break by themselves, in words; empty if nothing.
std::string breach_of_pins(const Instance& instance, const PartialAssignment& pins);

}  // namespace loadstone
