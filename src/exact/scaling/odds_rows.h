#pragma once

#include <span>

namespace loadstone {

/// A job in a table over loads.
struct OddsItem {
  int size = 0;  // At most the room.
  int label = 0;
  double odds = 0;
  double chance = 0;  // That a set drawn by the odds holds it.
};

/// The doubles from one row of the table to the next.
constexpr int odds_stride(int room) { return (room + 16) / 8 * 8; }

/// Entry c of row k becomes the odds of all sets of the first k items within size c, and each item gets its chance.
/// `rows` needs two more rows than there are items.
void weigh_items(std::span<OddsItem> items, int room, double* rows);

}  // namespace loadstone
