#pragma once

#include <string>
#include <string_view>

namespace loadstone {

bool is_ascii(std::string_view text);

/// Unicode's NFKC, in which an accent is joined to its letter and full-width letters and digits are plain ones.
/// Text that is not valid UTF-8, or is longer than a name may be, stays as it is.
std::string normal_form(std::string_view text);

void append_utf8(std::string& text, char32_t code_point);

}  // namespace loadstone
