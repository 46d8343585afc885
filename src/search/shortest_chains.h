#pragma once

#include <optional>

#include "base/limits.h"
#include "base/random.h"
#include "problem/move_rule.h"
#include "problem/problem.h"

namespace loadstone {

/// Brings every machine within the target by chains: a job leaves an overloaded machine and pushes one out of the next,
/// and so on until one fits. Where each machine has only a little room, a chain uses it at one move a machine, and
/// swaps at two. Each chain is a shortest one, by breadth-first search; their order is random. Nothing if it is stuck.
std::optional<Assignment> relieve_by_shortest_chains(const Problem& problem, const MoveRule& rule, Assignment schedule,
                                                     double target, Random& random, Limits& limits);

}  // namespace loadstone
