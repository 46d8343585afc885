#pragma once

#include <loadstone/read.h>

#include <string>

#include "io/text/source.h"

namespace loadstone {

/// As read_entries(), for a file's bytes.
Entries parse_entries(std::string bytes, const Source& source);

}  // namespace loadstone
