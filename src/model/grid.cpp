#include "model/grid.h"

#include <algorithm>
#include <numeric>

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
  if (!exact_) return true;
  if (step_ != 1 || times.size() < 2) return false;
  using TwoTimes [[gnu::vector_size(16)]] = double;
  constexpr double kRounder = 2 * kLargestExact;  // Adding it leaves no bits for a fraction.
  auto differs = TwoTimes{} != TwoTimes{};
  for (std::size_t at = 0; at < times.size(); at += 2) {
    const std::size_t first = std::min(at, times.size() - 2);
    const TwoTimes two{times[first], times[first + 1]};
    const TwoTimes whole = ((two * scale_) + kRounder) - kRounder;
    differs |= (scale_ == 1 ? whole : whole / scale_) != two;
  }
  return (differs[0] | differs[1]) == 0;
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
