#include "exact/configuration/configuration_lp.h"

#include <algorithm>
#include <cmath>

namespace loadstone {
namespace {

// A job left over costs this many times its least weighted size, which also caps its price.
constexpr double kLeftOverPenalty = 2;
constexpr double kLeastPenalisedSize = 1e-4;
// The weight of the best prices so far in those that are tried. More is steadier, and slower to turn.
constexpr double kSmoothing = 0.7;
// Sets that a round of pricing adds, over all bins, besides each bin's best.
constexpr int kExtraSets = 40;
// Steps of a knapsack search while generating, and when a proof hangs on it.
constexpr std::int64_t kQuickSteps = 1000;
constexpr std::int64_t kCarefulSteps = 3'000'000;
// A cover is good enough to dive from when the master is within this many machines of its optimum.
// Branching needs the better prices of the second.
constexpr double kNearOptimum = 0.15;
constexpr double kNearerOptimum = 0.01;
// More sets kept save pricing, and more branches keep a tree complete. Both cost memory.
constexpr std::size_t kMostKnownSets = 6000;
constexpr std::size_t kMostBranches = 2000;
// A smaller gain is rounding noise, and a smaller total could not be divided by.
constexpr double kLpNoise = 1e-7;
constexpr double kLeastTotalPrice = 1e-30;

}  // namespace

ConfigurationLp::ConfigurationLp(const Classes& classes) : classes_(classes), prices_(classes.num_sorts()) {}

void ConfigurationLp::ask(const Remainder& remainder, std::int64_t capacity) {
  const bool is_easier = master_ && capacity >= capacity_ && remainder.jobs == remainder_.jobs &&
                         remainder.machines == remainder_.machines;
  remainder_ = remainder;
  capacity_ = capacity;
  centre_bound_ = -kCannotRun;
  smoothing_ = 1;
  if (centre_.empty()) centre_ = classes_.least;
  if (is_easier) return;

  std::vector<Configuration> in_use;
  if (master_) {
    for (auto& [share, set] : cover()) in_use.push_back(std::move(set));
    if (known_.size() > kMostKnownSets) known_.clear();
    known_.insert(in_use.begin(), in_use.end());
  }
  std::vector<double> amounts;
  std::vector<double> penalties;
  std::vector<double> rewards;
  row_of_sort_.assign(classes_.num_sorts(), -1);
  row_of_bin_.assign(classes_.num_bins(), -1);
  std::vector<bool> holds_previous;
  for (int sort = 0, previous = -1; sort < classes_.num_sorts(); ++sort) {
    if (remainder.jobs[sort] == 0) continue;
    holds_previous.push_back(previous >= 0 && classes_.is_no_larger(previous, sort));
    previous = sort;
    row_of_sort_[sort] = static_cast<int>(amounts.size());
    amounts.push_back(remainder.jobs[sort]);
    penalties.push_back(kLeftOverPenalty * std::max(classes_.least[sort], kLeastPenalisedSize));
  }
  for (int bin = 0; bin < classes_.num_bins(); ++bin) {
    if (remainder.machines[bin] == 0) continue;
    row_of_bin_[bin] = static_cast<int>(amounts.size());
    amounts.push_back(remainder.machines[bin]);
    rewards.push_back(classes_.weight[bin] * static_cast<double>(capacity - classes_.base[bin]));
  }
  master_ = std::make_unique<Master>(amounts, penalties, rewards, std::move(holds_previous));
  has_rewards_ = true;
  columns_.clear();
  for (const Configuration& set : known_) {
    std::int64_t load = classes_.base[set.bin];
    bool is_usable = remainder.machines[set.bin] > 0;
    for (std::size_t at = 0; at < set.sorts.size() && is_usable; ++at) {
      const int sort = set.sorts[at];
      const auto allowed = static_cast<std::size_t>(remainder.jobs[sort]);
      is_usable = at < allowed || set.sorts[at - allowed] != sort;
      load += classes_.size(sort, set.bin);
    }
    if (is_usable && load <= capacity) add_to_master(set);
  }
}

void ConfigurationLp::add_to_master(Configuration set) {
  std::vector<int> rows{row_of_bin_[set.bin]};
  for (const int sort : set.sorts) rows.push_back(row_of_sort_[sort]);
  master_->add(rows);
  columns_.push_back(std::move(set));
}

ConfigurationLp::CoverStatus ConfigurationLp::solve(bool to_optimum, Limits& limits) {
  std::vector<std::int64_t> worth;
  while (master_->optimise(limits)) {
    const bool is_covered = master_->left_over() < Master::kLeastUse;
    if (is_covered &&
        (!to_optimum || master_->value() - centre_bound_ < (has_branched_ ? kNearerOptimum : kNearOptimum)))
      return CoverStatus::kCovered;
    const bool is_plain = smoothing_ == 0;
    const bool has_grown = generate(limits);
    if (surplus_ < 0) return CoverStatus::kRefuted;
    // Where smoothed prices find nothing that the master wants, they move towards its own.
    smoothing_ = has_grown ? kSmoothing : std::max(smoothing_ - 0.3, 0.0);
    if (!has_grown && is_plain) {
      if (is_covered) return CoverStatus::kCovered;
      if (surplus(remainder_, prices_, capacity_, worth, limits) < 0) return CoverStatus::kRefuted;
      // The rewards may have bought the jobs left over. If not, the question is too close to call.
      if (!std::exchange(has_rewards_, false)) return CoverStatus::kCovered;
      master_->drop_rewards();
      centre_bound_ = -kCannotRun;
    }
    if (limits.exhausted()) break;
  }
  return CoverStatus::kPaused;
}

/// Turns prices into whole numbers, as large as a knapsack's table allows.
void ConfigurationLp::propose(std::span<const double> prices) {
  double total = 0;
  for (int sort = 0; sort < classes_.num_sorts(); ++sort) total += prices[sort] * remainder_.jobs[sort];
  price_scale_ = Packer::kMostProfit / 2 / std::max(total, kLeastTotalPrice);
  for (int sort = 0; sort < classes_.num_sorts(); ++sort)
    prices_[sort] = remainder_.jobs[sort] > 0 ? static_cast<std::int32_t>(std::lround(prices[sort] * price_scale_)) : 0;
}

void ConfigurationLp::load_packer(int bin, const Remainder& remainder, std::span<const std::int32_t> prices,
                                  std::int64_t room, bool for_best_only) {
  packer_.items.clear();
  for (int sort = 0; sort < classes_.num_sorts(); ++sort) {
    const std::int64_t size = classes_.size(sort, bin);
    if (for_best_only && prices[sort] == 0) continue;
    for (std::int64_t copies = 1; copies <= remainder.jobs[sort] && copies * size <= room; ++copies)
      packer_.items.push_back({size, prices[sort], sort});
  }
  packer_.prepare(room, for_best_only);
}

/// One round of pricing. Returns whether the master gained a set that it wants.
bool ConfigurationLp::generate(Limits& limits) {
  std::vector<double> prices(centre_.size());
  for (int sort = 0; sort < classes_.num_sorts(); ++sort) {
    if (row_of_sort_[sort] >= 0)
      prices[sort] =
          (smoothing_ * centre_[sort]) + ((1 - smoothing_) * std::max(master_->dual(row_of_sort_[sort]), 0.0));
  }
  propose(prices);
  surplus_ = 0;
  double bound = 0;
  for (int sort = 0; sort < classes_.num_sorts(); ++sort) {
    surplus_ -= std::int64_t{prices_[sort]} * remainder_.jobs[sort];
    bound += prices[sort] * remainder_.jobs[sort];
  }
  bool has_grown = false;
  std::vector<std::pair<double, std::size_t>> promising;
  for (int bin = 0; bin < classes_.num_bins(); ++bin) {
    if (remainder_.machines[bin] == 0) continue;
    const std::int64_t room = capacity_ - classes_.base[bin];
    load_packer(bin, remainder_, prices_, room, true);
    surplus_ +=
        remainder_.machines[bin] * packer_.maximise(smoothing_ > 0 ? kQuickSteps : kCarefulSteps / classes_.num_bins());
    const double reward = has_rewards_ ? classes_.weight[bin] * static_cast<double>(room) : 0;
    bound -= remainder_.machines[bin] * std::max(static_cast<double>(packer_.found()) / price_scale_, reward);
    has_grown = offer_set(bin, packer_.labels()) || has_grown;

    // More sets, each led by a job that the master values far above its size.
    promising.clear();
    for (std::size_t at = 0; at < packer_.items.size(); ++at) {
      if (at + 1 == packer_.items.size() || packer_.items[at + 1].label != packer_.items[at].label)
        promising.emplace_back(-static_cast<double>(packer_.promise_from(at)), at);
    }
    const auto extra = std::min<std::ptrdiff_t>(std::ssize(promising), kExtraSets / classes_.num_bins());
    std::ranges::partial_sort(promising, promising.begin() + extra);
    for (const auto& [promise, at] : std::span(promising).first(extra)) {
      packer_.complete_from(at);
      has_grown = offer_set(bin, packer_.labels()) || has_grown;
    }
    limits.spend(packer_.take_work() + classes_.num_sorts());
  }
  if (bound > centre_bound_) {
    centre_bound_ = bound;
    centre_ = std::move(prices);
  }
  return has_grown;
}

bool ConfigurationLp::offer_set(int bin, std::span<const int> sorts) {
  double gain = master_->dual(row_of_bin_[bin]);
  for (const int sort : sorts) gain += master_->dual(row_of_sort_[sort]);
  if (gain < kLpNoise) return false;
  Configuration set{bin, {sorts.begin(), sorts.end()}};
  std::ranges::sort(set.sorts);
  if (!columns_.empty() && columns_.back() == set) return false;
  add_to_master(std::move(set));
  return true;
}

/// How much more the machines can hold than the jobs are worth, at most.
std::int64_t ConfigurationLp::surplus(const Remainder& remainder, std::span<const std::int32_t> prices,
                                      std::int64_t capacity, std::vector<std::int64_t>& worth, Limits& limits) {
  std::int64_t total = 0;
  for (int sort = 0; sort < classes_.num_sorts(); ++sort) total -= std::int64_t{prices[sort]} * remainder.jobs[sort];
  worth.assign(classes_.num_bins(), 0);
  for (int bin = 0; bin < classes_.num_bins(); ++bin) {
    if (remainder.machines[bin] == 0) continue;
    load_packer(bin, remainder, prices, capacity - classes_.base[bin], true);
    worth[bin] = packer_.maximise(kCarefulSteps / classes_.num_bins());
    total += remainder.machines[bin] * worth[bin];
    limits.spend(packer_.take_work() + classes_.num_sorts());
  }
  return total;
}

bool ConfigurationLp::refutes(std::int64_t capacity, Limits& limits) {
  std::vector<std::int64_t> worth;
  return surplus(remainder_, prices_, capacity, worth, limits) < 0;
}

std::vector<std::pair<double, Configuration>> ConfigurationLp::cover() const {
  std::vector<std::pair<double, int>> chosen = master_->chosen();
  std::ranges::sort(chosen, std::greater{});
  std::vector<std::pair<double, Configuration>> sets;
  sets.reserve(chosen.size());
  for (const auto& [share, column] : chosen) sets.emplace_back(share, columns_[column]);
  return sets;
}

/// In a packing, no machine's set falls further short of its best than the whole surplus.
bool ConfigurationLp::list_sets_with(int sort, const Remainder& remainder, std::span<const std::int32_t> prices,
                                     std::vector<Configuration>& sets, Limits& limits) {
  has_branched_ = true;
  std::vector<std::int64_t> worth;
  const std::int64_t slack = surplus(remainder, prices, capacity_, worth, limits);
  Remainder others = remainder;
  --others.jobs[sort];
  std::vector<std::pair<std::int64_t, Configuration>> found;
  bool is_complete = true;
  for (int bin = 0; bin < classes_.num_bins(); ++bin) {
    const std::int64_t room = capacity_ - classes_.base[bin] - classes_.size(sort, bin);
    if (remainder.machines[bin] == 0 || room < 0) continue;
    load_packer(bin, others, prices, room, false);
    const auto visit = [&](std::span<const int> sorts, std::int64_t profit, std::int64_t idle) {
      for (int other = 0; other < classes_.num_sorts(); ++other) {
        if (classes_.size(other, bin) <= idle && others.jobs[other] > std::ranges::count(sorts, other)) return true;
      }
      Configuration set{bin, {sorts.begin(), sorts.end()}};
      set.sorts.push_back(sort);
      std::ranges::sort(set.sorts);
      found.emplace_back(worth[bin] - profit, std::move(set));
      return found.size() < kMostBranches;
    };
    is_complete = packer_.enumerate(worth[bin] - slack - prices[sort], kCarefulSteps / 16, visit) && is_complete;
    limits.spend(packer_.take_work() + (64 * found.size()));
  }
  std::ranges::sort(found);
  for (auto& [shortfall, set] : found) sets.push_back(std::move(set));
  return is_complete;
}

}  // namespace loadstone
