#include "exact/knapsack/knapsack_bound.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "lp/kernels.h"
#include "lp/residual.h"

namespace loadstone {
namespace {

// More cells measure larger rooms exactly, and make every table dearer.
constexpr double kMostKnapsackCells = 12287;
// Jobs are counted if the longest is at most this many times the shortest.
constexpr double kAlikeTimes = 1.25;
constexpr double kMostCountedCells = 50000;
constexpr int kMostJobs = 5000;
// The items of all knapsacks in one iteration, which cannot pause.
constexpr double kMostItemsPacked = 150'000;
// One machine's table, 64 MB.
constexpr double kLargestTable = 16e6;
// All profits together, which keeps every sum within 32 bits.
constexpr double kTotalProfit = 5e8;

// The volume algorithm. A step of 1 would take the surplus to just below zero, by kOvershoot of a mean price, if
// it were linear. A smaller fresh weight gives a steadier direction that turns more slowly.
constexpr double kFirstStep = 0.1;
constexpr double kLeastStep = 1e-3;
constexpr double kLargestStep = 2;
constexpr double kStepGrowth = 1.2;
constexpr double kStepShrink = 0.66;
constexpr double kOvershoot = 0.02;
// Where jobs are alike, their prices differ by little.
constexpr double kOvershootIfAlike = 0.0004;
constexpr double kFreshWeight = 0.06;

// Floors that keep a step finite and a price positive.
constexpr double kShortestDirection = 1e-12;
constexpr double kLeastTrialPrice = 1e-9;
// On coarse tables: cells to the slack, and the jobs left out, each and together, against the target and the slack.
constexpr double kCellsToTheSlack = 128;
constexpr double kTinyJob = 0.05;
constexpr double kTinyJobsToTheSlack = 1.5;

}  // namespace

KnapsackBound::KnapsackBound(Domains& domains)
    : domains_(domains),
      prices_(domains.num_jobs()),
      pairs_of_type_(domains.fleet().num_types()),
      profit_(domains.num_jobs()),
      cover_(domains.num_jobs()),
      share_(domains.times().num_entries()),
      direction_(domains.num_jobs()),
      trial_(domains.num_jobs()),
      loss_if_in_(share_.size()),
      loss_if_out_(share_.size()) {
  for (int job = 0; job < domains.num_jobs(); ++job) job_of_pair_.resize(domains.first_pair(job + 1), job);
}

bool KnapsackBound::is_affordable(const Domains& domains) {
  std::vector<double> items(domains.fleet().num_types());
  for (int pair = 0; pair < domains.first_pair(domains.num_jobs()); ++pair) ++items[domains.type(pair)];
  double packed = 0;
  for (int machine = 0; machine < domains.fleet().num_machines(); ++machine) {
    const int type = domains.fleet().type_of(machine);
    if (machine == domains.fleet().begin(type) || domains.room(machine) != domains.room(machine - 1))
      packed += items[type];
  }
  // The search also keeps the prices of every level.
  return std::ranges::max(items) * std::min(domains.capacity(), kMostKnapsackCells) <= kLargestTable &&
         domains.num_jobs() <= kMostJobs && packed <= kMostItemsPacked;
}

bool KnapsackBound::is_exact_up_to(double ticks) { return ticks <= kMostKnapsackCells; }

bool KnapsackBound::are_alike(std::span<const double> times) {
  return !times.empty() && std::ranges::max(times) <= kAlikeTimes * std::ranges::min(times);
}

void KnapsackBound::start_from(std::span<const double> weights, double slack) {
  // Where the weights are lopsided, a job off the bottleneck must still start with a price that fits its size.
  std::vector<double> blended(weights.begin(), weights.end());
  const double floor = (std::ranges::min(weights) > 0 ? 0 : 0.1) / domains_.fleet().num_machines();
  for (double& weight : blended) weight = std::max(weight, floor);
  std::vector<std::pair<double, int>> by_cost;
  double mean = 0;
  for (int job = 0; job < domains_.num_jobs(); ++job) {
    by_cost.emplace_back(
        least_cost(domains_.times().row(job), domains_.fleet().num_types(), blended.data(), kNoThreshold), job);
    mean += by_cost.back().first / domains_.num_jobs();
  }
  for (const auto& [cost, job] : by_cost) prices_[job] = std::max(cost / mean, 0.01);
  std::vector<double> shortest(domains_.num_jobs());
  for (int job = 0; job < domains_.num_jobs(); ++job) shortest[job] = domains_.times().row(job).shortest();
  if (is_exact_up_to(domains_.capacity())) return;
  counts_jobs_ = are_alike(shortest);
  if (counts_jobs_) return;
  least_cell_ = std::max(1.0, std::floor(slack / kCellsToTheSlack));
  std::ranges::sort(by_cost);
  double left_out = 0;
  for (const auto& [cost, job] : by_cost) {
    left_out += cost;
    if (left_out > kTinyJobsToTheSlack * slack) break;
    if (shortest[job] < kTinyJob * domains_.capacity()) prices_[job] = 0;
  }
}

/// Where the number of jobs that fit is what binds, equal prices prove far more than the LP's. Elsewhere they only look
/// better at first, and the ascent then stalls near them.
void KnapsackBound::choose_start(std::span<const double> remembered, Limits& limits) {
  lp_prices_ = prices_;
  gather_bins();
  if (open_jobs_.empty()) return;
  packing_ = domains_.placed();
  std::int64_t least = std::numeric_limits<std::int64_t>::max();
  const auto consider = [&](const auto& price_of) {
    trial_ = lp_prices_;
    for (const int job : open_jobs_) trial_[job] = price_of(job);
    set_profits(trial_);
    const std::int64_t surplus = pack_all(limits);
    if (surplus >= least) return;
    least = surplus;
    prices_ = trial_;
  };
  consider([&](int job) { return lp_prices_[job]; });
  // With no place to spare, equal prices always come out even, and lead nowhere.
  for (const double evenness : {1.0, 0.9, 0.6}) {
    if (counts_jobs_ && places_ != open_jobs_.size())
      consider([&](int job) { return evenness + ((1 - evenness) * lp_prices_[job]); });
  }
  if (!remembered.empty()) consider([&](int job) { return lp_prices_[job] * remembered[domains_.problem_job(job)]; });
}

void KnapsackBound::remember(std::vector<double>& remembered, int problem_jobs) const {
  remembered.resize(problem_jobs, 1);
  double now = 0;
  double at_first = 0;
  for (const int job : open_jobs_) {
    now += prices_[job];
    at_first += lp_prices_[job];
  }
  for (const int job : open_jobs_)
    remembered[domains_.problem_job(job)] = prices_[job] / lp_prices_[job] * at_first / now;
}

void KnapsackBound::gather_bins() {
  open_jobs_.clear();
  for (std::vector<int>& pairs : pairs_of_type_) pairs.clear();
  for (int job = 0; job < domains_.num_jobs(); ++job) {
    if (domains_.is_placed(job) || prices_[job] == 0) continue;
    open_jobs_.push_back(job);
    for (int pair = domains_.first_pair(job); pair < domains_.first_pair(job + 1); ++pair) {
      if (domains_.is_open(pair)) pairs_of_type_[domains_.type(pair)].push_back(pair);
    }
  }
  num_bins_ = 0;
  for (int machine = 0; machine < domains_.fleet().num_machines(); ++machine) {
    const int type = domains_.fleet().type_of(machine);
    const double room = domains_.room(machine);
    if (num_bins_ > 0 && bins_[num_bins_ - 1].type == type && domains_.room(bins_[num_bins_ - 1].machine) == room) {
      ++bins_[num_bins_ - 1].count;
      continue;
    }
    if (num_bins_ == bins_.size()) bins_.emplace_back();
    Bin& bin = bins_[num_bins_++];
    bin.type = type;
    bin.machine = machine;
    bin.count = 1;
    measure_items(bin, room);
  }
  // If the machines have just enough places for the jobs, none may take fewer than it can.
  places_ = 0;
  for (const Bin& bin : std::span(bins_).first(num_bins_))
    places_ += static_cast<std::size_t>(bin.count) * bin.most_jobs;
  for (Bin& bin : std::span(bins_).first(num_bins_)) {
    if (bin.counted) bin.counted->allows_fewer = places_ > open_jobs_.size();
  }
}

void KnapsackBound::measure_items(Bin& bin, double room) {
  bin.items.clear();
  times_.clear();
  for (const int pair : pairs_of_type_[bin.type]) {
    if (domains_.time(pair) > room) continue;
    bin.items.push_back({.label = pair});
    times_.push_back(domains_.time(pair));
  }
  bin.counted.reset();
  bin.most_jobs = static_cast<int>(bin.items.size());
  if (measure_by_count(bin, room)) return;
  const auto cell = static_cast<std::int64_t>(std::max(least_cell_, std::ceil(room / kMostKnapsackCells)));
  const auto cells_in = [&](double ticks) {
    return cell == 1 ? static_cast<std::int64_t>(ticks) : static_cast<std::int64_t>(ticks) / cell;
  };
  std::int64_t all = 0;
  for (Knapsack::Item& item : bin.items) {
    item.size = static_cast<int>(cells_in(domains_.time(item.label)));
    all += item.size;
  }
  bin.capacity = static_cast<int>(std::min(cells_in(room), all));
}

/// Returns false if the times are not alike, and are better measured whole.
bool KnapsackBound::measure_by_count(Bin& bin, double room) {
  if (!are_alike(times_)) return false;
  std::ranges::sort(times_);
  const double shortest = times_.front();
  int most = 0;
  for (double left = room; most < std::ssize(times_) && times_[most] <= left; ++most) left -= times_[most];
  const double spare = room - (most * shortest);
  bin.most_jobs = most;
  if (is_exact_up_to(room) && (most - 1) * times_.back() > room) return false;
  bin.counted = {.count = most, .is_tight = spare < std::min(shortest, most * (times_.back() - shortest))};
  if (!bin.counted->is_tight) return true;
  const double cells = std::min(kMostCountedCells, kLargestTable / static_cast<double>(times_.size()));
  const double cell = std::ceil((spare + 1) * (most + 1) / cells);
  bin.counted->spare = static_cast<int>(spare / cell);
  for (Knapsack::Item& item : bin.items)
    item.size = static_cast<int>(std::min(std::floor((domains_.time(item.label) - shortest) / cell), cells + 1));
  return true;
}

void KnapsackBound::set_profits(const std::vector<double>& at_prices) {
  double total = 0;
  for (const int job : open_jobs_) total += at_prices[job];
  total_profit_ = 0;
  for (const int job : open_jobs_) {
    profit_[job] = 1 + static_cast<std::int32_t>(at_prices[job] / total * kTotalProfit);
    total_profit_ += profit_[job];
  }
}

void KnapsackBound::price_items(Bin& bin) const {
  for (Knapsack::Item& item : bin.items) item.profit = profit_[job_of_pair_[item.label]];
}

/// Returns how much more the machines are worth than the jobs.
std::int64_t KnapsackBound::pack_all(Limits& limits) {
  std::int64_t surplus = -total_profit_;
  for (const int job : open_jobs_) cover_[job] = 0;
  packed_pairs_.clear();
  for (Bin& bin : std::span(bins_).first(num_bins_)) {
    price_items(bin);
    surplus += static_cast<std::int64_t>(bin.count) * (bin.counted ? counted_.solve(bin.items, *bin.counted, labels_)
                                                                   : knapsack_.solve(bin.items, bin.capacity, labels_));
    if (!limits.spend(work_on(bin) + (12 * bin.items.size()))) return std::numeric_limits<std::int32_t>::max();
    for (const int pair : labels_) {
      cover_[job_of_pair_[pair]] += bin.count;
      packed_pairs_.emplace_back(pair, bin.count);
      packing_[job_of_pair_[pair]] = bin.machine;
    }
  }
  return surplus;
}

bool KnapsackBound::begin(int iterations) {
  gather_bins();
  packing_ = domains_.placed();
  total_price_ = 0;
  for (const int job : open_jobs_) total_price_ += prices_[job];
  trial_ = prices_;
  best_ = kCannotRun;
  step_ = kFirstStep;
  iterations_ = iterations;
  iteration_ = failures_ = 0;
  return !open_jobs_.empty();
}

KnapsackBound::NodeStatus KnapsackBound::tighten(Limits& slice, Limits& limits) {
  for (; iteration_ < iterations_ && step_ > kLeastStep; ++iteration_) {
    // The slice is charged only afterwards.
    if (iteration_ > 0 && (slice.exhausted() || limits.spent() > slice.work_left())) return NodeStatus::kPaused;
    set_profits(trial_);
    const std::int64_t surplus = pack_all(limits);
    if (limits.reason()) return NodeStatus::kPaused;
    if (surplus < 0) return NodeStatus::kNothingFits;
    step_prices(surplus);
    if (std::ranges::all_of(open_jobs_, [&](int job) { return cover_[job] > 0; })) return NodeStatus::kAllPacked;
    limits.spend(16 * open_jobs_.size());
  }
  return rule_out_dear_pairs(limits) ? NodeStatus::kOpen : NodeStatus::kNothingFits;
}

/// The direction is a running average of subgradients, and the shares are the same average of packings. Only the
/// ratios of prices matter, so their sum is held.
void KnapsackBound::step_prices(std::int64_t surplus) {
  const double fresh = std::max(kFreshWeight, 1.0 / (iteration_ + 1));
  double mean_cover = 0;
  for (const int job : open_jobs_) mean_cover += cover_[job];
  mean_cover /= static_cast<double>(open_jobs_.size());
  double agreement = 0;
  double length = kShortestDirection;
  for (const int job : open_jobs_) {
    const double slope = mean_cover - cover_[job];
    agreement += slope * direction_[job];
    direction_[job] += fresh * (slope - direction_[job]);
    length += direction_[job] * direction_[job];
  }
  for (const std::vector<int>& pairs : pairs_of_type_) {
    for (const int pair : pairs) share_[pair] *= 1 - fresh;
  }
  for (const auto& [pair, count] : packed_pairs_) share_[pair] += fresh * count;

  if (const double value = static_cast<double>(surplus) / kTotalProfit * total_price_; value < best_) {
    best_ = value;
    for (const int job : open_jobs_) prices_[job] = trial_[job];
    failures_ = 0;
    if (agreement >= 0) step_ = std::min(step_ * kStepGrowth, kLargestStep);
  } else if (++failures_ >= std::clamp(iterations_ / 20, 4, 10)) {
    failures_ = 0;
    step_ *= kStepShrink;
  }
  const double stride = step_ *
                        (best_ + ((counts_jobs_ ? kOvershootIfAlike : kOvershoot) * total_price_ /
                                  static_cast<double>(open_jobs_.size()))) /
                        length;
  for (const int job : open_jobs_) trial_[job] = std::max(prices_[job] + (stride * direction_[job]), kLeastTrialPrice);
}

/// Putting a job on one machine forces it into that knapsack and out of all others. A pair goes if that costs more
/// than the surplus.
bool KnapsackBound::rule_out_dear_pairs(Limits& limits) {
  constexpr std::int64_t kTooMuch = std::int64_t{1} << 60U;
  set_profits(prices_);
  std::ranges::fill(loss_if_in_, kTooMuch);
  std::ranges::fill(loss_if_out_, 0);
  std::int64_t surplus = -total_profit_;
  for (Bin& bin : std::span(bins_).first(num_bins_)) {
    price_items(bin);
    const std::int64_t worth = bin.counted ? counted_.analyse(bin.items, *bin.counted, alternatives_)
                                           : knapsack_.analyse(bin.items, bin.capacity, alternatives_);
    if (!limits.spend(work_on(bin) + (24 * bin.items.size()))) return true;
    surplus += bin.count * worth;
    for (std::size_t at = 0; at < bin.items.size(); ++at) {
      const int pair = bin.items[at].label;
      loss_if_out_[pair] += bin.count * (worth - alternatives_[at].without);
      loss_if_in_[pair] = std::min<std::int64_t>(loss_if_in_[pair], alternatives_[at].without - alternatives_[at].with);
    }
  }
  for (const int job : open_jobs_) {
    std::int64_t out_of_all = 0;
    for (int pair = domains_.first_pair(job); pair < domains_.first_pair(job + 1); ++pair)
      out_of_all += loss_if_out_[pair];
    for (int pair = domains_.first_pair(job); pair < domains_.first_pair(job + 1); ++pair) {
      if (domains_.is_open(pair) && out_of_all + loss_if_in_[pair] > surplus) domains_.rule_out(job, pair);
    }
    if (domains_.choices(job) == 0) return false;
  }
  return true;
}

}  // namespace loadstone
