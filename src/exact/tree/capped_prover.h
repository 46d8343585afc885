#pragma once

#include <memory>

#include "engine/engine.h"
#include "problem/move_rule.h"

namespace loadstone {

/// A complete search over the schedules within a cap on moves. `predicted` is complete and has no moves. The bound
/// that it raises holds for those schedules only.
std::unique_ptr<Engine> make_capped_prover(const Problem& problem, const MoveRule& rule, const Assignment& predicted,
                                           std::size_t cap);

}  // namespace loadstone
