#pragma once

#include <span>

#include "engine/portfolio.h"

namespace loadstone {

/// Every kind of engine that `auto` may run.
std::span<const EngineKind* const> roster();

}  // namespace loadstone
