#include "model/grid.h"

#include <algorithm>
#include <numeric>

#include "model/row_kernels.h"

namespace loadstone {

void Grid::refine(double time) {
  constexpr double kLargestExactPowerOfTen = 1e22;
  while (!is_multiple(time)) {
    scale_ *= 10;
    if (scale_ > kLargestExactPowerOfTen || time * scale_ >= kLargestExact) {
      exact_ = false;
      return;
    }
    step_ = static_cast<double>(step_) * 10 < kLargestExact ? step_ * 10 : 0;
  }
  if (time * scale_ < kLargestExact) step_ = std::gcd(step_, static_cast<std::int64_t>(scaled(time)));
}

bool Grid::surely_includes(std::span<const double> times) const {
  return !exact_ || (step_ == 1 && are_whole_when_scaled(times, scale_));
}

void Grid::cover(double total) {
  if (total * scale_ >= kLargestExact / 2) exact_ = false;
}

double Grid::round_up(double bound) const {
  if (!exact_) return bound;
  // A bound that is itself on the grid may come out a hair above a whole number of steps.
  const double nearest = time_of(steps_in(bound));
  return nearest >= bound ? nearest : time_of(steps_in(bound) + 1);
}

double Grid::just_below(double makespan) const {
  return exact_ ? time_of(steps_in(makespan) - 1) : makespan * (1 - (kTolerance * 0.9));
}

double Grid::halfway(double bound, double makespan) const {
  const double middle = bound + (std::max(makespan - bound, 0.0) / 2);
  return exact_ ? std::max(bound, just_below(round_up(middle))) : middle;
}

}  // namespace loadstone
