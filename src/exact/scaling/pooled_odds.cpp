#include <algorithm>
#include <cmath>
#include <numeric>

#include "exact/scaling/set_odds.h"
#include "lp/kernels.h"

namespace loadstone {
namespace {

constexpr int kPooledBlock = 8;

/// An index, drawn in proportion to its share; negative if all are 0.
int draw_by_shares(std::span<const double> shares, Random& random) {
  double left = random.fraction() * std::reduce(shares.begin(), shares.end());
  int drawn = -1;
  for (int at = 0; at < std::ssize(shares) && left >= 0; ++at) {
    drawn = shares[at] > 0 ? at : drawn;
    left -= shares[at];
  }
  return drawn;
}

/// Lets a set hold a job twice. All jobs of one size then act as one, so the table's cost does not depend on their
/// number. Odds at a size are stored over e^(tilt x size), which keeps them within the range of a double.
class PooledOdds final : public SetOdds {
 public:
  PooledOdds(SortPrices& prices, std::span<const SizedSort> sorts, std::int64_t cell, int most_cells)
      : prices_(prices), cell_(cell), first_of_size_(most_cells + 2), choices_(sorts.size()) {
    for (const SizedSort& sort : sorts) ++first_of_size_[sort.cells];
    std::partial_sum(first_of_size_.begin(), first_of_size_.end(), first_of_size_.begin());
    for (const SizedSort& sort : sorts) choices_[--first_of_size_[sort.cells]] = {sort.sort, sort.cells};
  }

  double weigh(int room, int copies, double cooled, Random& /*random*/, Limits& limits) override {
    tilt_ *= cooled;
    // With odds shared among the copies, a job that costs no room has the price 0.
    const double crowd = std::log(copies);
    const auto fitting = std::span(choices_).first(first_of_size_[room + 1]);
    of_size_.assign(room + 1 + kPooledBlock, 0);
    for (Choice& choice : fitting) {
      const int jobs = prices_.unplaced[choice.sort];
      choice.odds = jobs == 0 ? 0 : std::exp(prices_.price[choice.sort] - crowd - (tilt_ * choice.size));
      of_size_[choice.size] += choice.odds * jobs * choice.size;
    }
    limits.spend((3 * fitting.size()) + tabulate(room, fitting));
    const double all = within_.back();
    if (!std::isnormal(all)) return kCannotRun;
    for (const Choice& choice : fitting)
      prices_.drawn[choice.sort] +=
          choice.odds * within_[room - choice.size] / all * copies * prices_.unplaced[choice.sort];
    const double worth = (tilt_ * room) + std::log(all);
    tilt_ = worth / std::max(room, 1);
    return worth;
  }

  bool draw(std::vector<int>& sorts, Random& random, Limits& limits) override {
    std::vector<double>& shares = prices_.scratch;
    int left = static_cast<int>(within_.size()) - 1;
    while (left > 0 && random.fraction() * within_[left] >= exactly_[left]) --left;
    while (left > 0) {
      limits.spend(16 + (left / 2));
      shares.resize(left + 1);
      for (int size = 0; size <= left; ++size) shares[size] = of_size_[size] * exactly_[left - size];
      const int size = draw_by_shares(shares, random);
      if (size < 0) return false;
      if (draw_job(size, sorts, random)) left -= size;
    }
    return true;
  }

  void prepare_proof(Limits& limits) override {
    best_.assign(first_of_size_.size() - 1, 0);
    for (std::size_t size = 1; size < best_.size(); ++size) {
      std::int64_t dearest = 0;
      for (const Choice& choice : of_size(size))
        dearest = std::max<std::int64_t>(dearest, prices_.whole_price[choice.sort]);
      if (dearest <= best_[size]) continue;
      for (std::size_t at = size; at < best_.size(); ++at) best_[at] = std::max(best_[at], best_[at - size] + dearest);
      limits.spend((best_.size() - size) / 4);
    }
    limits.spend(choices_.size() + best_.size());
  }

  std::int64_t most_worth(std::int64_t ticks, bool /*is_guess*/, Limits& /*limits*/) override {
    return best_[ticks / cell_];
  }

 private:
  struct Choice {
    int sort = 0;
    int size = 0;
    double odds = 0;  // Of one job.
  };

  [[nodiscard]] std::span<const Choice> of_size(std::size_t size) const {
    return std::span(choices_).subspan(first_of_size_[size], first_of_size_[size + 1] - first_of_size_[size]);
  }

  /// Panjer's recursion: the odds of the sets of a size, times that size, are a sum over the size of one of their
  /// jobs. Returns the work.
  std::size_t tabulate(int room, std::span<const Choice> fitting) {
    exactly_.assign(of_size_.size(), 0);
    exactly_[0] = 1;
    within_.resize(room + 1);
    const int smallest = fitting.empty() ? 1 : fitting.front().size;
    const int largest = fitting.empty() ? 0 : fitting.back().size;
    const double fade = std::exp(-tilt_);
    std::size_t cells = 0;
    double within = 0;
    for (int size = 0; size <= room; ++size) {
      const double odds = exactly_[size] /= std::max(size, 1);
      within_[size] = within = (fade * within) + odds;
      const int count = std::min(largest, room - size) + 1 - smallest;
      if (count <= 0 || odds == 0) continue;
      add_scaled(&of_size_[smallest], (count + kPooledBlock - 1) / kPooledBlock * kPooledBlock, odds,
                 &exactly_[size + smallest]);
      cells += count;
    }
    return (cells / 16) + (2 * within_.size());
  }

  /// Returns false if no job of that size is left.
  bool draw_job(int size, std::vector<int>& sorts, Random& random) {
    std::vector<double>& shares = prices_.scratch;
    shares.clear();
    for (const Choice& choice : of_size(size)) shares.push_back(choice.odds * prices_.unplaced[choice.sort]);
    const int at = draw_by_shares(shares, random);
    if (at >= 0) {
      const Choice& choice = of_size(size)[at];
      sorts.push_back(choice.sort);
      shares[at] = choice.odds * --prices_.unplaced[choice.sort];
    }
    of_size_[size] = size * std::reduce(shares.begin(), shares.end());
    return at >= 0;
  }

  SortPrices& prices_;
  std::int64_t cell_;
  std::vector<int> first_of_size_;
  std::vector<Choice> choices_;  // Smallest first.
  double tilt_ = 0;
  std::vector<double> of_size_;     // The odds of all jobs of a size, times that size.
  std::vector<double> exactly_;     // The odds of all sets of a size,
  std::vector<double> within_;      // and of those up to it.
  std::vector<std::int64_t> best_;  // The highest whole price within a size.
};

}  // namespace

std::unique_ptr<SetOdds> make_pooled_odds(SortPrices& prices, std::span<const SizedSort> sorts, std::int64_t cell,
                                          int most_cells) {
  return std::make_unique<PooledOdds>(prices, sorts, cell, most_cells);
}

}  // namespace loadstone
