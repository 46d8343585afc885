#pragma once

#include <cmath>
#include <cstdint>
#include <span>

namespace loadstone {

/// The step of which every time is a multiple, where there is one: 1 for whole numbers, 0.01 for cents, 60 for
/// minutes given in seconds. Loads are then summed exactly, and bounds round up to the next step.
class Grid {
 public:
  /// Off the grid, a bound within this relative distance meets the makespan.
  static constexpr double kTolerance = 1e-9;

  /// Refines the step so that `time` lies on it.
  void include(double time) {
    if (!exact_) return;
    if (step_ == 1 && is_multiple(time)) return;
    refine(time);
  }
  /// A quick test of many times, each 0 or more. If it says so, include() would change nothing for any of them.
  [[nodiscard]] bool surely_includes(std::span<const double> times) const;
  /// Gives the grid up if sums as large as `total` could not be exact.
  void cover(double total);

  [[nodiscard]] bool is_exact() const { return exact_; }
  /// Only on an exact grid.
  [[nodiscard]] double step() const { return whole_step() / scale_; }
  [[nodiscard]] double steps_in(double time) const { return std::rint(scaled(time) / whole_step()); }
  [[nodiscard]] double time_of(double steps) const { return steps * whole_step() / scale_; }

  /// Sum scaled() values and unscale the total: on an exact grid no rounding error builds up.
  [[nodiscard]] double scaled(double time) const { return exact_ ? std::rint(time * scale_) : time; }
  [[nodiscard]] double unscaled(double sum) const { return exact_ ? sum / scale_ : sum; }

  /// The least makespan that a valid lower bound leaves possible.
  [[nodiscard]] double round_up(double bound) const;
  /// The largest makespan that counts as better than this one.
  [[nodiscard]] double just_below(double makespan) const;
  /// A target for bisection: at least `bound`, and below `makespan`.
  [[nodiscard]] double halfway(double bound, double makespan) const;
  [[nodiscard]] bool meets(double bound, double makespan) const {
    return bound >= (exact_ ? makespan : makespan * (1 - kTolerance));
  }

 private:
  [[nodiscard]] bool is_multiple(double time) const {
    const double units = time * scale_;
    if (units >= kLargestExact) return true;  // Too long for any schedule that cover() admits.
    const auto whole = static_cast<double>(static_cast<std::int64_t>(units + 0.5));  // NOLINT(*-incorrect-roundings)
    return scale_ == 1 ? whole == time : whole / scale_ == time;
  }
  [[nodiscard]] double whole_step() const { return step_ == 0 ? 1 : static_cast<double>(step_); }
  void refine(double time);

  // 2^51: a decimal of up to this many units comes back from its nearest double exactly.
  static constexpr double kLargestExact = 2251799813685248.0;

  bool exact_ = true;
  double scale_ = 1;       // A power of ten that makes every time whole.
  std::int64_t step_ = 0;  // The greatest common divisor of the scaled times.
};

}  // namespace loadstone
