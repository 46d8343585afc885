#include "check/rules/worth_search.h"

#include <algorithm>
#include <cmath>

namespace loadstone::checker {
namespace {

// These keep the stack and the lists of open jobs within about 1 MB and 500 MB.
constexpr std::size_t kDeepestSet = 3000;
constexpr std::size_t kMostStoredCandidates = 10'000'000;
constexpr int kTuningSteps = 40;
constexpr double kFirstTuningStep = 0.6;
// No dimension's rate falls below this share of the room's worth, so that it can come back and cannot underflow.
constexpr double kLeastRateShare = 1e-12;
// Setups make room worth less to jobs, so lower ratios are tried, each this much of the last.
constexpr double kLowerRatio = 0.75;
constexpr std::int64_t kWorkOfALook = 6;
constexpr std::int64_t kWorkOfASortedJob = 150;

}  // namespace

WorthSearch::WorthSearch(const WholeProblem& problem, const Prices& prices, const Start& start,
                         std::span<const int> jobs, std::vector<double>& rates)
    : problem_(problem),
      prices_(prices),
      type_(start.type),
      rates_(rates),
      margin_(rounding_margin(rates.size())),
      has_setup_prices_(std::ranges::any_of(prices.of_setup, [](Price price) { return price > 0; })),
      room_(start.room),
      worth_(start.worth),
      users_(prices.of_setup.size()),
      holders_(problem.num_labels),
      setup_times_(problem.setup_times[type_].begin(), problem.setup_times[type_].end()),
      debt_(users_.size()),
      seen_in_(users_.size()),
      open_at_(std::min(jobs.size(), kDeepestSet)) {
  for (const int job : start.pinned) {
    for (const int setup : problem.needs[job]) ++users_[setup];
    for (const int label : problem.labels[job]) ++holders_[label];
  }
  for (const int job : jobs) {
    const Candidate one{problem.units(problem.times.time(job, type_)), static_cast<double>(prices.of_job[job]), 0, job};
    if (fits(one)) candidates_.push_back(one);
  }
}

Wide WorthSearch::amount(const Candidate& one, std::size_t dimension) const {
  return dimension == 0 ? one.time : problem_.limits[dimension - 1].demand[one.job];
}

bool WorthSearch::fits(const Candidate& one) const {
  for (std::size_t at = 0; at < room_.size(); ++at) {
    if (amount(one, at) > room_[at]) return false;
  }
  Wide time = one.time;
  for (const int setup : problem_.needs[one.job]) time += users_[setup] > 0 ? 0 : problem_.setup_time(setup, type_);
  return time <= room_[0] &&
         std::ranges::none_of(problem_.labels[one.job], [&](int label) { return holders_[label] > 0; });
}

void WorthSearch::place(const Candidate& one, int sign) {
  for (std::size_t at = 0; at < room_.size(); ++at) room_[at] -= sign * amount(one, at);
  worth_ += sign * prices_.of_job[one.job];
  for (const int label : problem_.labels[one.job]) holders_[label] += sign;
  for (const int setup : problem_.needs[one.job]) {
    const int before = std::exchange(users_[setup], users_[setup] + sign);
    if (before > 0 && users_[setup] > 0) continue;
    room_[0] -= sign * problem_.setup_time(setup, type_);
    worth_ += sign * prices_.of_setup[setup];
  }
}

double WorthSearch::weighted_room() const {
  double room = 0;
  for (std::size_t at = 0; at < room_.size(); ++at) room += rates_[at] * static_cast<double>(room_[at]);
  return room * (1 + margin_);
}

/// Scales the rates so that the room is worth about 1, and sorts the candidates by them.
void WorthSearch::weigh() {
  const double whole = weighted_room();
  for (std::size_t at = 0; at < room_.size(); ++at) {
    const auto room = static_cast<double>(room_[at]);
    const double share = whole > 0 && std::isfinite(whole) ? rates_[at] * room / whole : 1;
    rates_[at] = std::max(share, kLeastRateShare) / std::max(room, 1.0);
  }
  for (Candidate& one : candidates_) {
    one.weight = 0;
    for (std::size_t at = 0; at < room_.size(); ++at) one.weight += rates_[at] * static_cast<double>(amount(one, at));
    one.weight *= 1 - margin_;
  }
  std::ranges::sort(candidates_, {}, [](const Candidate& one) {
    return std::pair(one.price > 0 ? one.weight / one.price : kCannotRun, one.job);
  });
}

/// Raises the rates of the dimensions that a fractional fill overfills, and keeps those that give the least bound.
void WorthSearch::tune_rates(Work& work) {
  std::vector<double> best_rates = rates_;
  double least = kCannotRun;
  const std::int64_t enough = work.left / 2;
  for (int step = 0; step < kTuningSteps && room_.size() > 1 && work.left > enough; ++step) {
    weigh();
    work.spend(kWorkOfASortedJob * std::ssize(candidates_));
    if (const double bound = gain_bound(candidates_, split_ratio(candidates_), false); bound < least) {
      least = bound;
      best_rates = rates_;
    }
    const double whole = weighted_room();
    for (std::size_t at = 0; at < room_.size(); ++at) {
      if (room_[at] == 0) continue;
      double used = 0;
      double left = whole;
      for (auto one = candidates_.begin(); one != candidates_.end() && left > 0; left -= (one++)->weight)
        used += static_cast<double>(amount(*one, at)) * (one->weight > left ? left / one->weight : 1);
      const auto room = static_cast<double>(room_[at]);
      const double excess = std::min((used / room) - 1, 1.0);
      if (excess > 0) rates_[at] = std::max(rates_[at], 0.01 / room);
      rates_[at] *= 1 + (kFirstTuningStep * excess / (1 + (0.1 * step)));
    }
  }
  rates_ = best_rates;
  weigh();
}

double WorthSearch::split_ratio(Candidates open) const {
  double room = weighted_room();
  for (const Candidate& one : open) {
    if (one.weight > room) return one.price / one.weight;
    room -= one.weight;
  }
  return 0;
}

/// No set of the open jobs adds more worth. Room is sold at the ratio, so each job gains its price less its weight's. A
/// setup that is not yet paid does the same; where it loses, the loss cancels the gains of the jobs that need it.
double WorthSearch::gain_bound(Candidates open, double ratio, bool charges_setups) {
  double bound = ratio * weighted_room();
  double gross = bound;
  std::int64_t terms = std::ssize(open) + 4;
  const double rate_of_setups = charges_setups ? ratio * rates_[0] * (1 - margin_) : 0;
  ++bounds_made_;
  for (const Candidate& one : open) {
    double gain = std::max(one.price - (ratio * one.weight), 0.0);
    gross += gain;
    if (has_setup_prices_ || (charges_setups && gain > 0)) {
      for (const int setup : problem_.needs[one.job]) {
        ++terms;
        if (users_[setup] > 0) continue;
        if (std::exchange(seen_in_[setup], bounds_made_) != bounds_made_) {
          const double net = static_cast<double>(prices_.of_setup[setup]) - (rate_of_setups * setup_times_[setup]);
          debt_[setup] = std::max(-net, 0.0);
          bound += std::max(net, 0.0);
          gross += std::max(net, 0.0);
        }
        const double cancelled = std::min(gain, debt_[setup]);
        gain -= cancelled;
        debt_[setup] -= cancelled;
      }
    }
    bound += gain;
  }
  work_->spend(kWorkOfALook * terms / 2);
  return bound + (4 * static_cast<double>(terms) * DBL_EPSILON * gross);
}

/// With setups charged, at ever lower ratios while that helps, or until the bound is below `enough`.
double WorthSearch::least_gain_bound(Candidates open, double ratio, double enough) {
  double least = kCannotRun;
  if (users_.empty() || open.empty()) return least;
  if (ratio == 0 && open.back().weight > 0) ratio = open.back().price / open.back().weight;
  for (;; ratio *= kLowerRatio) {
    const double bound = gain_bound(open, ratio, true);
    if (!(bound < least - 1) || bound < enough) return std::min(least, bound);
    least = bound;
  }
}

Price WorthSearch::greedy_worth() {
  std::vector<Candidate> taken;
  for (const Candidate& one : candidates_) {
    if (fits(one)) place(taken.emplace_back(one), 1);
  }
  const Price worth = worth_;
  for (const Candidate& one : taken) place(one, -1);
  return worth;
}

/// Looks at every set that adds open jobs and could pass the best by more than the tolerance. False if it gave up.
bool WorthSearch::descend(Candidates open, std::size_t depth, std::size_t stored) {
  best_ = std::max(best_, worth_);
  for (; !open.empty(); open = open.subspan(1)) {
    // Past 2^53 this may round, but no set is worth so much.
    const auto wanted = static_cast<double>(best_ + tolerance_ + 1 - worth_);
    const double ratio = split_ratio(open);
    const double bound = gain_bound(open, ratio, false);
    if (bound < wanted || least_gain_bound(open, ratio, wanted) < wanted) break;
    is_too_deep_ = depth == kDeepestSet || stored > kMostStoredCandidates;
    if (is_too_deep_ || !work_->spend(kWorkOfALook * std::ssize(open))) return false;
    place(open.front(), 1);
    std::vector<Candidate>& next = open_at_[depth];
    next.clear();
    // A job that loses more than the bound has to spare is in no set that is wanted.
    const double most_loss = (bound - wanted) * (1 + margin_);
    for (const Candidate& one : open.subspan(1)) {
      if (!((ratio * one.weight) - one.price > most_loss) && fits(one)) next.push_back(one);
    }
    const bool is_complete = descend(next, depth + 1, stored + next.capacity());
    place(open.front(), -1);
    if (!is_complete) return false;
  }
  return true;
}

void WorthSearch::narrow(Range& range, Price tolerance, Work& work) {
  work_ = &work;
  tune_rates(work);
  best_ = std::max(range.low, greedy_worth());
  tolerance_ = tolerance;
  const double ratio = split_ratio(candidates_);
  const double bound = std::min(gain_bound(candidates_, ratio, false), least_gain_bound(candidates_, ratio, 0));
  if (bound < static_cast<double>(range.high - worth_)) range.high = worth_ + static_cast<Price>(bound);
  if (range.high > best_ + tolerance && descend(candidates_, 0, 0))
    range.high = std::min(range.high, best_ + tolerance);
  range.low = best_;
}

}  // namespace loadstone::checker
