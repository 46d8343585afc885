#pragma once

#include <vector>

#include "engine/portfolio.h"

namespace loadstone {

/// For an ablation, LOADSTONE_WITHOUT in the environment names engines and stages of `replan`, with commas between.
bool is_left_out(std::string_view name);

/// Every kind of engine that `auto` may run, but for those left out.
std::vector<const EngineKind*> roster();

}  // namespace loadstone
