#include <algorithm>
#include <array>
#include <cmath>

#include "exact/scaling/odds_rows.h"
#include "exact/scaling/set_odds.h"
#include "problem/tolerances.h"

namespace loadstone {
namespace {

// The list is chosen afresh about once in so many sweeps, from the jobs with at least this chance.
constexpr int kSweepsOnAList = 6;
constexpr double kLeastListedChance = 1e-30;
// Lists are drawn from so many times their length of jobs, which are in turn chosen afresh after so many lists.
constexpr int kNearPerListed = 7;
constexpr int kListsFromTheSameJobs = 8;
// A job that is on the list counts as this many times as likely, so that lists change little.
constexpr double kListedBonus = 3;
constexpr double kListLuck = 0.05;
constexpr int kSizeBands = 12;
// Steps of a knapsack search for a guess, and for a proof.
constexpr std::int64_t kGuessSteps = 300;
constexpr std::int64_t kProofSteps = 200'000;

/// Weighs the sets of a short list of jobs exactly. The table also tells what chance any other job would have, and so
/// which belong on the list.
class ListedOdds final : public SetOdds {
 public:
  ListedOdds(SortPrices& prices, std::span<const SizedSort> sorts, int listed)
      : prices_(prices), sorts_(sorts), most_listed_(listed) {}

  double weigh(int room, int copies, double /*cooled*/, Random& random, Limits& limits) override {
    room_ = room;
    if (!has_list_) start_list(random, limits);
    const double all = tabulate(limits)[room];
    if (!std::isfinite(all)) return all;
    double sure = 0;
    double total = kNegligible;
    for (const OddsItem& item : items_) {
      prices_.drawn[listed_[item.label].sort] += copies * item.chance;
      sure += item.chance * item.chance;
      total += item.chance;
    }
    certainty_ = sure / total;
    const double worth = std::log(all);
    if (std::ssize(sorts_) > most_listed_ && random.below(kSweepsOnAList) == 0) relist(worth, random, limits);
    return worth;
  }

  [[nodiscard]] double certainty() const override { return certainty_; }

  bool draw(std::vector<int>& sorts, Random& random, Limits& limits) override {
    const double* row = tabulate(limits);
    int left = room_;
    for (std::size_t at = items_.size(); at-- > 0;) {
      const OddsItem& item = items_[at];
      const double all = row[left];
      row -= odds_stride(room_);
      if (item.size > left || random.fraction() * all < row[left]) continue;
      left -= item.size;
      sorts.push_back(listed_[item.label].sort);
      --prices_.unplaced[sorts.back()];
    }
    return true;
  }

  std::int64_t most_worth(std::int64_t ticks, bool is_guess, Limits& limits) override {
    Packer& packer = prices_.packer;
    packer.items.clear();
    for (const SizedSort& sort : is_guess ? std::span<const SizedSort>(listed_) : sorts_) {
      const std::int32_t price = prices_.whole_price[sort.sort];
      for (std::int64_t jobs = 1; price > 0 && jobs <= prices_.jobs[sort.sort] && jobs * sort.ticks <= ticks; ++jobs)
        packer.items.push_back({sort.ticks, price, sort.sort});
    }
    packer.prepare(ticks, true);
    const std::int64_t most = packer.maximise(is_guess ? kGuessSteps : kProofSteps);
    limits.spend(packer.take_work());
    return is_guess ? packer.found() : most;
  }

 private:
  /// Returns the last row.
  const double* tabulate(Limits& limits) {
    items_.clear();
    for (int at = 0; at < std::ssize(listed_); ++at) {
      const SizedSort& sort = listed_[at];
      for (int jobs = 1; jobs <= prices_.unplaced[sort.sort] && jobs * sort.cells <= room_; ++jobs)
        items_.push_back({sort.cells, at, prices_.odds[sort.sort]});
    }
    const std::size_t stride = odds_stride(room_);
    std::vector<double>& rows = prices_.scratch;
    rows.resize(std::max(rows.size(), (items_.size() + 2) * stride));
    weigh_items(items_, room_, rows.data());
    limits.spend((items_.size() + 2) * (8 + (stride / 12)));
    return &rows[items_.size() * stride];
  }

  using Ranked = std::pair<double, const SizedSort*>;

  /// Lists are chosen from the jobs whose prices are highest above what their room is worth, and the listed ones.
  void choose_near(double rate, Random& random, Limits& limits) {
    std::vector<Ranked> ranked;
    ranked.reserve(sorts_.size());
    auto next = listed_.begin();
    for (const SizedSort& sort : sorts_) {
      const bool is_listed = next != listed_.end() && next->sort == sort.sort;
      next += is_listed ? 1 : 0;
      if (prices_.unplaced[sort.sort] == 0) continue;
      ranked.emplace_back(is_listed ? kCannotRun : prices_.price[sort.sort] + random.fraction() - (rate * sort.cells),
                          &sort);
    }
    keep_best(ranked, kNearPerListed * most_listed_, near_);
    limits.spend(2 * sorts_.size());
  }

  /// The first list has the jobs that are worth the most for their size, with some luck so that machines differ.
  void start_list(Random& random, Limits& limits) {
    std::vector<Ranked> ranked;
    ranked.reserve(sorts_.size());
    for (const SizedSort& sort : sorts_)
      ranked.emplace_back(prices_.price[sort.sort] * (1 + (kListLuck * random.fraction())) / sort.cells, &sort);
    keep_best(ranked, most_listed_, listed_);
    limits.spend(2 * sorts_.size());
    has_list_ = true;
  }

  /// Two unlisted jobs may be good only together. So the best of each band of sizes joins the list on trial.
  void add_trials(double rate) {
    std::array<Ranked, kSizeBands> best;
    best.fill({-kCannotRun, nullptr});
    const int to_band = (kSizeBands << 16U) / (room_ + 1);
    auto next = listed_.begin();
    for (const SizedSort& sort : near_) {
      if (next != listed_.end() && next->sort == sort.sort) {
        ++next;
      } else if (sort.cells <= room_) {
        Ranked& of_band = best[(sort.cells * to_band) >> 16U];
        const double margin = prices_.price[sort.sort] - (rate * sort.cells);
        if (margin > of_band.first && prices_.unplaced[sort.sort] > 0) of_band = {margin, &sort};
      }
    }
    for (const auto& [margin, sort] : best) {
      if (sort != nullptr) listed_.push_back(*sort);
    }
    std::ranges::sort(listed_, {}, &SizedSort::sort);
  }

  /// Where many jobs are about as likely, each is listed in proportion to its chance.
  void relist(double worth, Random& random, Limits& limits) {
    const double rate = worth / (room_ + 1);
    if (lists_++ % kListsFromTheSameJobs == 0) choose_near(rate, random, limits);
    add_trials(rate);
    const double* within = tabulate(limits);
    const double per_odds = 1 / within[room_];
    std::vector<Ranked> ranked;
    auto item = items_.begin();
    for (const SizedSort& sort : near_) {
      if (sort.cells > room_) continue;
      double chance = prices_.odds[sort.sort] * per_odds * within[room_ - sort.cells];
      for (; item != items_.end() && listed_[item->label].sort == sort.sort; ++item)
        chance = kListedBonus * item->chance;
      if (chance > kLeastListedChance)
        ranked.emplace_back(std::min(chance, kListedBonus) / (random.fraction() + kNegligible), &sort);
    }
    limits.spend(near_.size() + (4 * ranked.size()));
    keep_best(ranked, most_listed_, listed_);
  }

  static void keep_best(std::vector<Ranked>& ranked, int most, std::vector<SizedSort>& kept) {
    if (std::ssize(ranked) > most) {
      std::ranges::nth_element(ranked, ranked.begin() + most, std::greater{}, &Ranked::first);
      ranked.resize(most);
    }
    std::ranges::sort(ranked, {}, &Ranked::second);
    kept.clear();
    for (const auto& [rank, sort] : ranked) kept.push_back(*sort);
  }

  SortPrices& prices_;
  std::span<const SizedSort> sorts_;  // In order of sort, as are the next two.
  std::vector<SizedSort> near_;
  std::vector<SizedSort> listed_;
  int most_listed_;
  int lists_ = 0;
  bool has_list_ = false;
  std::vector<OddsItem> items_;  // Labelled by place in `listed_`.
  int room_ = 0;
  double certainty_ = 0;
};

}  // namespace

std::unique_ptr<SetOdds> make_listed_odds(SortPrices& prices, std::span<const SizedSort> sorts, int listed) {
  return std::make_unique<ListedOdds>(prices, sorts, listed);
}

}  // namespace loadstone
