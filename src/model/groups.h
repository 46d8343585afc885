#pragma once

#include <loadstone/instance.h>

#include <vector>

namespace loadstone {

// Without groups, each job is a group of its own.

/// The jobs of each group, ascending.
std::vector<std::vector<int>> members_of_groups(const Instance& instance);

/// An instance with a job for each group, and the same machines.
Instance merge_groups(const Instance& instance);

/// Each group is pinned where any of its jobs is. Throws InputError if its jobs are pinned apart.
PartialAssignment pins_of_groups(const Instance& instance, const PartialAssignment& pins);

/// Each group is predicted where most of its jobs are, among the machines that can run it.
PartialAssignment prediction_of_groups(const Instance& instance, const PartialAssignment& prediction);

/// The groups that must move, since no machine that can run one keeps the prediction for all its jobs.
std::vector<int> groups_split_by(const Instance& instance, const PartialAssignment& prediction);

/// From an entry a group to an entry a job.
PartialAssignment spread_to_members(const Instance& instance, PartialAssignment by_group);

/// How many groups, or jobs if there are none, are not where the prediction could have had them.
std::size_t count_moves(const Instance& instance, const PartialAssignment& prediction, const Assignment& schedule);

}  // namespace loadstone
