#pragma once

#include <vector>

#include "check/knapsack.h"

namespace loadstone::checker {

/// The jobs of most price for their time on one machine type: enough to overfill a machine, so that a fractional fill
/// needs no others. Doubles only choose them, with margins far above their rounding errors.
class Leaders {
 public:
  explicit Leaders(double bound) : bound_(bound) {}

  void offer(double time, Price price) {
    if (static_cast<double>(price) < least_rate_ * time) return;
    offers_.push_back({static_cast<double>(price) / time, time, price});
    if (offers_.size() >= prune_at_) prune();
  }

  /// Call after the last offer.
  void close(const DecimalScale& scale);

  /// The price of the densest jobs that fit in the tight capacity, and of a fractional fill of the loose one.
  [[nodiscard]] Range range(Wide tight_capacity, Wide loose_capacity) const;

 private:
  struct Offer {
    double rate;
    double time;
    Price price;
  };
  struct Sum {
    Units weight;
    Price price = 0;
  };

  void prune();

  double bound_;
  double least_rate_ = 0;
  std::size_t prune_at_ = 64;
  std::vector<Offer> offers_;
  std::vector<Sum> sums_;  // Of the densest 0, 1, 2, ... jobs.
};

}  // namespace loadstone::checker
