#pragma once

#include <array>

namespace loadstone {

/// One of two machines that trade jobs. The figures are floats; they only choose, and never decide.
struct ExchangeSide {
  static constexpr int kJobs = 4;

  int jobs = 0;                      // How many it offers.
  std::array<float, kJobs> here{};   // Their times on this machine,
  std::array<float, kJobs> there{};  // and on the other.
  float excess = 0;                  // Its load, less the level from which load costs anything.
  float weight = 0;

  [[nodiscard]] float cost() const { return excess > 0 ? weight * (excess * excess) : 0; }
};

/// Which jobs each side gives, as bits, and what the two then cost together.
struct Exchange {
  unsigned first = 0;
  unsigned second = 0;
  float cost = 0;
};

/// Of all the ways to split the offered jobs between the two, but for the present one, the cheapest. If none costs
/// less than `limit`, no job is given.
Exchange best_exchange(const ExchangeSide& first, const ExchangeSide& second, float limit);

}  // namespace loadstone
