#pragma once

#include <cmath>
#include <cstdint>

#include "model/grid.h"
#include "problem/tolerances.h"

namespace loadstone {

/// Times as whole numbers, so that fitting is exact. A tick is the grid's step. Off the grid it is about 2^-50 of
/// the ceiling and times are rounded down, which can only make more schedules fit.
class Ticks {
 public:
  Ticks(const Grid& grid, double ceiling)
      : grid_(grid),
        tick_(grid.is_exact() ? grid.step() : std::ldexp(1.0, std::ilogb(ceiling > 0 ? ceiling : 1) - 50)) {}

  [[nodiscard]] double in(double time) const {
    return grid_.is_exact() ? grid_.steps_in(time) : std::floor(time / tick_);
  }
  /// For a time up to the ceiling.
  [[nodiscard]] std::int64_t whole(double time) const { return static_cast<std::int64_t>(in(time)); }
  [[nodiscard]] double time_of(double ticks) const { return ticks * tick_; }

  /// The lower bound that follows if no schedule fits the target. Off the grid, a makespan is a rounded sum.
  [[nodiscard]] double bound_past(double target) const {
    return grid_.is_exact() ? grid_.time_of(grid_.steps_in(target) + 1) : target * (1 - kTieTolerance);
  }

 private:
  Grid grid_;
  double tick_;
};

}  // namespace loadstone
