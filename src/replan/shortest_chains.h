#pragma once

#include "base/limits.h"
#include "base/random.h"
#include "problem/move_rule.h"
#include "problem/schedule.h"

namespace loadstone {

/// Brings every machine within the target by chains: a job or two leave an overloaded machine and push one or two out
/// of the next, and so on until they fit. Where each machine has only a little room, a chain uses it at one move a
/// machine, and swaps at two. Each chain is a shortest one from its start; their order is random. False if it is stuck.
bool relieve_by_shortest_chains(const Problem& problem, const MoveRule& rule, Schedule& schedule, double target,
                                Random& random, Limits& limits);

/// Sends a random moved job back to its place in `unmoved`, then one that had come there, and so on for a few steps.
void undo_stretch(Schedule& schedule, const Assignment& unmoved, Random& random);

}  // namespace loadstone
