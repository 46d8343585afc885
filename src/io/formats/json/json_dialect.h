#pragma once

// JSON as people and programs write it, which is more than the standard allows.

#include <string>
#include <string_view>

namespace loadstone {

bool looks_like_json(std::string_view text);

/// Whether a second object or list follows the first.
bool looks_like_json_sequence(std::string_view text);

/// Without comments and trailing commas, and with null for Python's NaN and Infinity. Lines keep their numbers.
std::string standard_json(std::string_view text);

}  // namespace loadstone
