#pragma once

// Go's rules on tests, which hold in its JUnit reports too.

#include <string_view>

#include "history/history.h"

namespace loadstone {

/// Stands in a package that has no tests, so that a job list finds its time of 0.
inline constexpr std::string_view kNoGoTests = "no tests";

/// A test's time holds those of its subtests, but for parallel ones, which start when it has returned.
inline double with_subtests(double own, double longest_subtest) {
  return longest_subtest > own ? tidy(own + longest_subtest) : own;
}

}  // namespace loadstone
