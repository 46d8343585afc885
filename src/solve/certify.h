#pragma once

#include "solve/run.h"

namespace loadstone {

/// The best bound that prices alone prove within the limits, as a certificate for the run's instance and pins. It
/// starts from the prices that the solve found, and stops at `enough`.
Proof certify(const Run& run, const Assignment& schedule, double enough, Limits& limits);

}  // namespace loadstone
