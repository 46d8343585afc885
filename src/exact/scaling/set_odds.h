#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "base/limits.h"
#include "base/random.h"
#include "exact/knapsack/packer.h"

namespace loadstone {

/// A sort of equal jobs, as one type of machine sees it.
struct SizedSort {
  std::int64_t ticks;
  int cells;  // Rounded down.
  int sort;
};

/// What the machines of a SoftPacking share. The vectors of the first group are by sort.
struct SortPrices {
  std::vector<double> price;
  std::vector<double> odds;   // e to the price.
  std::vector<double> drawn;  // How many of its jobs the machines draw, on average.
  std::vector<int> jobs;
  std::vector<int> unplaced;
  std::vector<std::int32_t> whole_price;  // For proofs.

  std::vector<double> scratch;
  Packer packer;
};

/// The sets that one machine can hold, each with odds of e to its price.
class SetOdds {
 public:
  SetOdds() = default;
  SetOdds(const SetOdds&) = delete;
  SetOdds& operator=(const SetOdds&) = delete;
  virtual ~SetOdds() = default;

  /// Adds what so many copies draw within `room` cells. Returns the logarithm of the odds of all sets, which is not
  /// finite if they overflowed. The prices have been multiplied by `cooled` since the last call.
  virtual double weigh(int room, int copies, double cooled, Random& random, Limits& limits) = 0;
  /// From 0 to 1: how far the last weigh() kept to one set.
  [[nodiscard]] virtual double certainty() const { return 0; }
  /// Draws a set of unplaced jobs by the odds of the last weigh(), and counts them as placed. Returns false if it is
  /// short, for want of the jobs that other draws have taken since.
  virtual bool draw(std::vector<int>& sorts, Random& random, Limits& limits) = 0;

  /// To be called when the whole prices have changed.
  virtual void prepare_proof(Limits& /*limits*/) {}
  /// No set within so many ticks has a higher whole price. If `is_guess`, one may, and the answer is quicker.
  virtual std::int64_t most_worth(std::int64_t ticks, bool is_guess, Limits& limits) = 0;
};

/// For a machine with many copies, which between them draw from very many jobs. Sizes must be from 1 to `most_cells`.
std::unique_ptr<SetOdds> make_pooled_odds(SortPrices& prices, std::span<const SizedSort> sorts, std::int64_t cell,
                                          int most_cells);
/// For a machine with few copies, whose likely sets are made of a few jobs: at most `listed`.
std::unique_ptr<SetOdds> make_listed_odds(SortPrices& prices, std::span<const SizedSort> sorts, int listed);

}  // namespace loadstone
