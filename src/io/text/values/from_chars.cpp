#include "io/text/values/from_chars.h"

#include <fast_float/fast_float.h>

#include <cmath>

namespace loadstone {

std::from_chars_result number_from_chars(std::string_view text, double& value) {
  const char* first = text.data();
  double parsed = 0;
  const auto [stop, fault] = fast_float::from_chars(first, first + text.size(), parsed);
  if (fault == std::errc::invalid_argument) return {stop, fault};
  // Releases of fast_float differ on whether a number that rounds to zero or infinity is a fault.
  if (parsed == 0 || std::isinf(parsed)) {
    const std::string_view number(first, stop);
    if (number.find_first_of("123456789") < number.find_first_of("eE")) return {stop, std::errc::result_out_of_range};
  }
  value = parsed;
  return {stop, std::errc()};
}

}  // namespace loadstone
