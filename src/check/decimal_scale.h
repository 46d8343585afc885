#pragma once

#include <cstdint>
#include <utility>

namespace loadstone::checker {

using Wide = __int128;

inline Wide common_divisor(Wide one, Wide other) {
  while (other != 0) one = std::exchange(other, one % other);
  return one;
}

/// digits x 10^exponent.
struct Decimal {
  std::int64_t digits = 0;
  int length = 0;
  int exponent = 0;
};

/// The shortest that reads back as this double, which is finite and 0 or more.
Decimal shortest_decimal(double value);

/// A time in whole units, rounded each way. The two are equal unless it has digits below the unit.
struct Units {
  Wide down = 0;
  Wide up = 0;
};

/// Turns times into whole numbers, taking each as the shortest decimal that reads back as its double. The unit is the
/// bound's 21st digit, so that a time multiplied by a sum of prices stays below 2^123.
class DecimalScale {
 public:
  /// The bound must be finite and above 0.
  explicit DecimalScale(double bound);

  [[nodiscard]] Wide bound() const { return bound_units_; }
  /// A time past the bound counts as the bound: neither fits anywhere.
  [[nodiscard]] Units operator()(double time) const;

 private:
  double bound_;
  int unit_exponent_ = 0;
  Wide bound_units_ = 0;
};

}  // namespace loadstone::checker
