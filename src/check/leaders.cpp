#include "check/leaders.h"

#include <functional>

namespace loadstone::checker {

void Leaders::prune() {
  constexpr double kSurelyOver = 1 + 1e-6;
  constexpr double kSurelyUnder = 1 - 1e-14;
  std::ranges::sort(offers_, std::greater{}, &Offer::rate);
  double load = 0;
  for (auto at = offers_.begin(); at != offers_.end(); ++at) {
    load += at->time;
    if (load <= bound_ * kSurelyOver) continue;
    const Offer last = *at;
    least_rate_ = last.rate * kSurelyUnder;
    const auto is_no_denser = [&](const Offer& other) {
      return other.rate < least_rate_ || (other.time >= last.time && other.price <= last.price);
    };
    offers_.erase(std::remove_if(at + 1, offers_.end(), is_no_denser), offers_.end());
    break;
  }
  prune_at_ = std::max(prune_at_, 2 * offers_.size());
}

void Leaders::close(const DecimalScale& scale) {
  prune();
  std::vector<Sum> jobs;
  jobs.reserve(offers_.size());
  for (const Offer& one : offers_) jobs.push_back({scale(one.time), one.price});
  offers_ = std::vector<Offer>();
  std::ranges::sort(jobs, is_denser, [](const Sum& job) { return Item{job.weight.down, job.price}; });
  sums_.assign(1, {});
  for (const Sum& job : jobs) {
    const Sum sum = sums_.back();
    sums_.push_back({{sum.weight.down + job.weight.down, sum.weight.up + job.weight.up}, sum.price + job.price});
  }
}

Range Leaders::range(Wide tight_capacity, Wide loose_capacity) const {
  const auto tight = std::ranges::upper_bound(sums_, tight_capacity, {}, [](const Sum& sum) { return sum.weight.up; });
  const auto over = std::ranges::upper_bound(sums_, loose_capacity, {}, [](const Sum& sum) { return sum.weight.down; });
  const Sum& within = *std::prev(over);
  Range prices{tight == sums_.begin() ? 0 : std::prev(tight)->price, within.price};
  if (over != sums_.end()) {
    prices.high += static_cast<Price>((loose_capacity - within.weight.down) * (over->price - within.price) /
                                      (over->weight.down - within.weight.down));
  }
  return prices;
}

}  // namespace loadstone::checker
