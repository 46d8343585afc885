#pragma once

#include <loadstone/instance.h>

#include <vector>

namespace loadstone {

/// A schedule that keeps the instance's rules, and is the same on every system and for any order of the input.
/// `machines` are the instance's, in order of their types' names. Throws Infeasible or NoScheduleFound.
Assignment split_under_rules(const Instance& instance, const std::vector<int>& machines);

}  // namespace loadstone
