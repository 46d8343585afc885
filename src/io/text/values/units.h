#pragma once

#include <string_view>
#include <vector>

namespace loadstone {

/// One term of a time with units, such as "2.5" of 60 seconds.
struct TimeTerm {
  std::string_view number;
  double unit_seconds = 1;
};

/// The terms of "1h 2m 5s", "2 hours and 5 minutes" or ISO 8601's "PT1H30M"; none if the text is not of these kinds.
/// The numbers are left as written, since only the rest of the file tells their decimal mark.
std::vector<TimeTerm> time_terms(std::string_view text);

}  // namespace loadstone
