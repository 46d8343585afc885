#pragma once

#include <array>
#include <span>

namespace loadstone {

/// A *lot* is a few jobs of one machine that may leave it together. Lot 0 is empty.
inline constexpr int kMostLots = 32;
using ByLot = std::array<float, kMostLots>;

/// One dimension of one of two machines that trade lots. The figures are floats; they only choose, and never decide.
struct TradeTerm {
  const ByLot* leaving = nullptr;   // What each of its lots uses here,
  const ByLot* arriving = nullptr;  // and on the other machine.
  float excess = 0;                 // Its use, less its limit.
  float weight = 0;
  float least_breach = 0;
};

struct TradeSide {
  int lots = 0;
  const ByLot* prices = nullptr;  // What sending each lot costs, besides penalties.
  std::span<const TradeTerm> terms;
};

struct Trade {
  int first_lot = 0;
  int second_lot = 0;
  float cost = 0;  // The prices, and both machines' penalties afterwards.
};

/// The cheapest trade of a lot for a lot. Of equal ones it is the same on every processor.
Trade best_trade(const TradeSide& first, const TradeSide& second);

}  // namespace loadstone
