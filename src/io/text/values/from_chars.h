#pragma once

#include <charconv>
#include <concepts>
#include <string_view>

namespace loadstone {

/// As std::from_chars, which libc++ lacks for doubles before release 20.
std::from_chars_result number_from_chars(std::string_view text, double& value);

template <std::integral Whole>
std::from_chars_result number_from_chars(std::string_view text, Whole& value) {
  const char* first = text.data();
  return std::from_chars(first, first + text.size(), value);
}

}  // namespace loadstone
