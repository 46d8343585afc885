#pragma once

#include <array>
#include <span>

namespace loadstone {

/// The ways to make room on one machine, laid out for the pool search's innermost question: where is a job
/// cheapest to push in? The figures are floats; they only choose, and never decide what fits.
struct alignas(64) Ejections {
  static constexpr int kWays = 16;

  std::array<float, kWays> room;   // Once the way's jobs are out. Negative for an unused way.
  std::array<float, kWays> value;  // Of those jobs.
};

/// A machine to try.
struct Bid {
  int machine = 0;
  float need = 0;
  float waste = 0;  // Added to the value pushed out.
};

struct Opening {
  int bid = -1;
  int way = 0;
  float cost = 0;
};

/// The way with enough room and the least cost. Its bid is negative if there is none.
Opening cheapest_opening(const Ejections* by_machine, std::span<const Bid> bids);

}  // namespace loadstone
