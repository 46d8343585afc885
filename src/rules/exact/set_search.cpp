#include "rules/exact/set_search.h"

#include <algorithm>
#include <cmath>

namespace loadstone {
namespace {

// Steps that move the rates towards the dimensions that the best fractional set overfills, and the size of the first.
constexpr int kRateSteps = 6;
constexpr double kFirstRateStep = 0.6;
// With setups, the ratio falls by this factor for as long as the bound does.
constexpr double kRatioFall = 0.75;
// Covers rounding in a bound. Prices are whole and add up to about 10^9, so errors are far smaller.
constexpr double kPriceSlop = 0.01;

}  // namespace

SetSearch::SetSearch(const RuledProblem& problem)
    : problem_(problem),
      pinned_(problem),
      width_(1 + problem.num_limits()),
      candidates_(problem.free_jobs.size() + 2),
      room_(candidates_.size() * width_),
      paid_(problem.users.size()),
      held_(problem.members.size()),
      debt_(problem.users.size()) {}

void SetSearch::prepare(int machine, double target, std::span<const double> prices, std::span<double> rates,
                        bool lists_all) {
  machine_ = machine;
  type_ = problem_.fleet.type_of(machine);
  // Off the grid, sums in another order may differ in the last digits.
  room_[0] = (target * (problem_.step > 0 ? 1 : 1 + 1e-13)) - pinned_.load(machine);
  for (std::size_t at = 1; at < width_; ++at) room_[at] = problem_.capacity(type_)[at - 1] - pinned_.use(machine)[at];
  for (int setup = 0; setup < problem_.users.size(); ++setup) paid_[setup] = pinned_.users_on(setup, machine);
  items_.clear();
  for (const int job : problem_.free_jobs) {
    if ((lists_all || prices[job] > 0) && pinned_.extra_time(job, machine) <= room_[0] &&
        pinned_.has_room(job, machine))
      items_.push_back({job, prices[job], problem_.time(job, machine), 0});
  }
  std::vector<double> trial(rates.begin(), rates.end());
  upper_bound_ = kCannotRun;
  for (int step = 0; step < (width_ > 1 ? kRateSteps : 1); ++step) {
    weigh(trial);
    const Fill best = fill(items_, weighted_room(0));
    if (best.price < upper_bound_) {
      upper_bound_ = best.price;
      std::ranges::transform(trial, rates.begin(),
                             [&](double rate) { return best.ratio > 0 ? rate * best.ratio : rate; });
    }
    const double total = weighted_room(0);
    for (std::size_t at = 0; at < width_ && total > 0; ++at) {
      double used = 0;
      for (std::size_t item = 0; item < std::min(best.end + 1, items_.size()); ++item)
        used += (item < best.end ? 1 : best.share) *
                (at == 0 ? items_[item].time : problem_.demand(items_[item].job)[at - 1]);
      if (room_[at] <= 0) continue;
      const double excess = std::clamp((used / room_[at]) - 1, -1.0, 1.0);
      trial[at] = std::max(trial[at], 0.01 * total / room_[at]) * (1 + (kFirstRateStep * excess / (1 + (0.5 * step))));
    }
  }
  weigh(rates);
  const Fill best = fill(items_, weighted_room(0));
  upper_bound_ = std::floor(std::min(best.price, bound_with_setups(items_, weighted_room(0), best.ratio)) + kPriceSlop);
}

void SetSearch::weigh(std::span<const double> rates) {
  rates_.assign(rates.begin(), rates.end());
  for (Item& item : items_) {
    item.weight = rates[0] * item.time;
    for (std::size_t at = 1; at < width_; ++at) item.weight += rates[at] * problem_.demand(item.job)[at - 1];
  }
  std::ranges::sort(items_, {}, [](const Item& item) {
    return std::pair(item.price > 0 ? item.weight / item.price : kCannotRun, item.job);
  });
}

SetSearch::Fill SetSearch::fill(std::span<const Item> items, double room) {
  Fill result;
  for (; result.end < items.size(); ++result.end) {
    const Item& item = items[result.end];
    if (item.weight > room)
      return {result.price + (item.price * room / item.weight), item.price / item.weight, result.end,
              room / item.weight};
    room -= item.weight;
    result.price += item.price;
  }
  return result;
}

double SetSearch::weighted_room(std::size_t depth) const {
  double room = 0;
  for (std::size_t at = 0; at < width_; ++at) room += rates_[at] * std::max(room_[(depth * width_) + at], 0.0);
  return room;
}

double SetSearch::bound_with_setups(std::span<const Item> items, double room, double ratio) {
  if (!problem_.has_setups() || items.empty()) return kCannotRun;
  if (ratio == 0) ratio = items.back().weight > 0 ? items.back().price / items.back().weight : 0;
  for (double least = kCannotRun;; ratio *= kRatioFall) {
    const auto gainers = items.first(
        std::ranges::partition_point(items, [&](const Item& item) { return item.price > ratio * item.weight; }) -
        items.begin());
    for (const Item& item : gainers) {
      for (const int setup : problem_.needs[item.job])
        debt_[setup] = paid_[setup] > 0 ? 0 : ratio * rates_[0] * problem_.setup_time(setup, type_);
    }
    double bound = ratio * room;
    for (const Item& item : items.subspan(gainers.size()))
      bound += std::max(item.price - (ratio * item.weight), 0.0);  // Ties.
    for (const Item& item : gainers) {
      double gain = std::max(item.price - (ratio * item.weight), 0.0);
      for (const int setup : problem_.needs[item.job]) {
        const double cancelled = std::min(gain, debt_[setup]);
        gain -= cancelled;
        debt_[setup] -= cancelled;
      }
      bound += gain;
    }
    work_left_ -= 3 * std::ssize(items);
    if (bound > least - 1) return std::min(least, bound);
    least = bound;
  }
}

double SetSearch::unpaid_time(int job) const {
  double time = 0;
  for (const int setup : problem_.needs[job]) time += paid_[setup] > 0 ? 0 : problem_.setup_time(setup, type_);
  return time;
}

/// Takes an item, and searches on among those of the others that fit beside it and gain at least so much at this ratio.
bool SetSearch::take(const Item& item, std::span<const Item> others, std::size_t depth, double price, double least_gain,
                     double ratio) {
  const double* before = &room_[depth * width_];
  double* room = &room_[(depth + 1) * width_];
  room[0] = before[0] - item.time - unpaid_time(item.job);
  for (std::size_t at = 1; at < width_; ++at) room[at] = before[at] - problem_.demand(item.job)[at - 1];
  for (const int setup : problem_.needs[item.job]) ++paid_[setup];
  for (const int set : problem_.sets[item.job]) ++held_[set];
  std::vector<Item>& next = candidates_[depth + 1];
  next.clear();
  for (const Item& other : others) {
    if (other.time > room[0] || other.price - (ratio * other.weight) < least_gain || other.job == item.job) continue;
    const double* demand = problem_.demand(other.job);
    bool fits = true;
    for (std::size_t at = 1; at < width_; ++at) fits &= demand[at - 1] <= room[at];
    if (fits && (paid_.empty() || other.time + unpaid_time(other.job) <= room[0]) &&
        (held_.empty() || std::ranges::none_of(problem_.sets[other.job], [&](int set) { return held_[set] > 0; })))
      next.push_back(other);
  }
  work_left_ -= 8 + (std::ssize(others) * (paid_.empty() ? 1 : 1 + std::ssize(problem_.needs[item.job])));
  path_.push_back(item.job);
  const bool is_complete = descend(depth + 1, price + item.price);
  path_.pop_back();
  for (const int setup : problem_.needs[item.job]) --paid_[setup];
  for (const int set : problem_.sets[item.job]) --held_[set];
  return is_complete;
}

bool SetSearch::descend(std::size_t depth, double price) {
  if (price >= wanted_ && depth > 0) wanted_ = (*visit_)(path_, price);
  const double room = weighted_room(depth);
  for (std::span<const Item> rest = candidates_[depth]; !rest.empty(); rest = rest.subspan(1)) {
    const Fill best = fill(rest, room);
    const double spare = price + best.price + kPriceSlop - wanted_;
    if (spare < 0 || price + bound_with_setups(rest, room, best.ratio) + kPriceSlop < wanted_) break;
    if (work_left_ <= 0 || !take(rest.front(), rest.subspan(1), depth, price, -spare, best.ratio)) return false;
  }
  return true;
}

bool SetSearch::search(int lead, double wanted, std::int64_t work, const Visitor& visit, Limits& limits) {
  wanted_ = wanted;
  work_left_ = work;
  visit_ = &visit;
  if (lead == kAnyJob) candidates_[0] = items_;
  const bool is_complete = lead == kAnyJob ? descend(0, 0) : take(items_[lead], items_, 0, 0, -kCannotRun, 0);
  limits.spend(work - work_left_);
  return is_complete;
}

}  // namespace loadstone
