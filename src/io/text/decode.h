#pragma once

#include <string>

#include "io/text/source.h"

namespace loadstone {

/// A text file's bytes as valid UTF-8, without a byte-order mark. It takes UTF-8, UTF-16 and UTF-32, and with a
/// warning reads anything else as Windows-1252. Binary files are refused by name where they are known.
/// `named` is the value of --encoding, which only a byte-order mark overrides.
std::string decode_text(std::string bytes, const Source& source, const std::string& named = {});

}  // namespace loadstone
