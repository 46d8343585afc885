#pragma once

#include <memory>
#include <span>

#include "base/random.h"
#include "engine/engine.h"

namespace loadstone {

/// Lowers the makespan by chain walks, each aimed a little under the best so far. `weights` are the LP's, and must
/// outlive the engine. The first walk starts from `start` unless that is empty: the LP's rounding wastes nothing, and
/// is a better start than a greedy schedule that happens to be shorter.
std::unique_ptr<Engine> make_chain_search(const Problem& problem, std::span<const double> weights, Assignment start,
                                          Random random);

/// The best schedule that the chain search finds from `start` within the limits. It stops near `floor`.
Assignment polish(const Problem& problem, std::span<const double> weights, const Assignment& start, double floor,
                  Random random, Limits& limits);

}  // namespace loadstone
