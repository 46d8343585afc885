#pragma once

#include <loadstone/instance.h>

namespace loadstone {

/// What split() decides, before it is put into names: each job's machine.
Assignment split_assignment(const Instance& instance);

}  // namespace loadstone
