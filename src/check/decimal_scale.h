#pragma once

namespace loadstone::checker {

using Wide = __int128;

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
