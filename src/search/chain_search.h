#pragma once

#include <memory>
#include <span>

#include "search/engine.h"

namespace loadstone {

/// Local search by ejection chains. `weights` are the LP's, and must outlive the engine.
std::unique_ptr<Engine> make_chain_search(const Problem& problem, std::span<const double> weights, std::uint64_t seed, int stream);

}  // namespace loadstone
