#pragma once

#include <vector>

#include "engine/portfolio.h"

namespace loadstone {

/// Every kind of engine that `auto` may run. For an ablation, LOADSTONE_WITHOUT in the environment names kinds to
/// leave out, with commas between.
std::vector<const EngineKind*> roster();

}  // namespace loadstone
