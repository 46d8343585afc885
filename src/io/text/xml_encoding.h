#pragma once

#include <string>
#include <string_view>

namespace loadstone {

/// The encoding that an XML declaration names, if it matters. Empty for Unicode and ASCII, of which the bytes tell
/// more truly than the declaration.
std::string declared_encoding(std::string_view bytes);

}  // namespace loadstone
