#pragma once

#include <memory>
#include <span>

#include "engine/engine.h"
#include "exact/target_search.h"

namespace loadstone {

/// Closes the gap from below, by deciding one target after another. Given time, it always ends with a proof.
/// `weights` are the LP's, and must outlive the engine.
std::unique_ptr<Engine> make_prover(const Problem& problem, std::span<const double> weights, Bounding bounding);

}  // namespace loadstone
