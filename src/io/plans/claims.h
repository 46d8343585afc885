#pragma once

#include <loadstone/read.h>

#include <optional>
#include <string_view>

#include "io/text/source.h"

namespace loadstone {

/// Nothing, unless the bytes are a result JSON with rules. Other results may be checked against new times.
std::optional<Claims> claims_in(std::string_view bytes, const Source& source);

}  // namespace loadstone
