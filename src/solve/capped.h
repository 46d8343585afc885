#pragma once

#include "solve/run.h"

namespace loadstone {

/// `auto` under a cap on moves. The run's reduction must keep jobs of time zero.
Outcome run_capped(const Run& run);

}  // namespace loadstone
