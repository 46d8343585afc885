#pragma once

// Small problems under rules, and their answers by trying every schedule. It shares no code with the solver.

#include <loadstone/loadstone.h>

#include <cstdint>
#include <functional>
#include <vector>

namespace loadstone::oracle {

struct RuledCase {
  Instance instance;
  PartialAssignment pins;
  PartialAssignment prediction;
};

/// By chance: slots, two resources, must-fit, apart sets and setups, tight enough that many cases have no schedule;
/// and zero times, decimals, times on no grid, missing pairs, equal columns, copies, busy machines, groups and pins.
RuledCase random_ruled_case(std::uint64_t seed, int most_jobs = 7);

/// kCannotRun if these jobs cannot share the machine.
double load_of(const Instance& instance, const PartialAssignment& pins, const std::vector<int>& jobs, int machine);

/// kCannotRun if it breaks a rule, a group or a pin. Amounts must be whole tenths.
double ruled_makespan(const Instance& instance, const PartialAssignment& pins, const Assignment& schedule);

/// Calls `visit` with each valid schedule and its makespan.
void for_each_valid(const Instance& instance, const PartialAssignment& pins,
                    const std::function<void(const Assignment&, double)>& visit);

/// kCannotRun if there is no valid schedule.
double ruled_optimum(const Instance& instance, const PartialAssignment& pins);

}  // namespace loadstone::oracle
