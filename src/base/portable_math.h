#pragma once

// Logarithms and powers that are the same to the last bit on every system, which the C library's are not.

#include <algorithm>
#include <cmath>
#include <numbers>

namespace loadstone {

/// For a finite value above 0.
inline double portable_log(double value) {
  int exponent = 0;
  const double fraction = std::frexp(value, &exponent);
  const double ratio = (fraction - 1) / (fraction + 1);
  double series = 0;
  for (int odd = 33; odd > 0; odd -= 2) series = (series * ratio * ratio) + (1.0 / odd);
  return (2 * ratio * series) + (exponent * std::numbers::ln2);
}

inline double portable_exp(double power) {
  power = std::clamp(power, -700.0, 700.0);
  const double doublings = std::rint(power / std::numbers::ln2);
  const double rest = power - (doublings * std::numbers::ln2);
  double series = 1;
  for (int term = 13; term > 0; --term) series = 1 + (series * rest / term);
  return std::ldexp(series, static_cast<int>(doublings));
}

}  // namespace loadstone
