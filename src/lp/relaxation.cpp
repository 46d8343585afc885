#include "lp/relaxation.h"

#include <algorithm>

#include "lp/cold_start.h"
#include "lp/rounding.h"

namespace loadstone {
namespace {

// The LP is solved again without the pairs that are longer than this many times its value, at most so often.
constexpr double kLongestUsefulPair = 1.02;
constexpr int kMostSolves = 5;

}  // namespace

Relaxation::Relaxation(const Problem& problem)
    : problem_(problem),
      residual_{.fixed_load = problem.base_load},
      lp_(problem.times, problem.fleet),
      best_weights_(lp_.weights().begin(), lp_.weights().end()) {
  if (Smoothing::pays_on(problem.times) && !starts_from_a_sample(problem.times))
    smoothing_ = std::make_unique<Smoothing>(problem.times, problem.fleet);
}

void Relaxation::warm_up(Limits& limits) {
  lp_.start_from({.weight = starting_weights(problem_.times, problem_.fleet, residual_, limits),
                  .tier = std::vector(best_weights_.size(), 0)});
}

double Relaxation::refine(double known_bound, double enough, double makespan, Limits& slice, Limits& whole) {
  if (residual_.threshold == kNoThreshold) residual_.threshold = makespan;
  while (!is_finished_ && known_bound < enough && !slice.exhausted()) {
    if (smoothing_) {
      smooth(known_bound, makespan, slice);
    } else {
      pivot(known_bound, slice);
    }
    const Residual best{.fixed_load = problem_.base_load, .threshold = best_threshold_};
    known_bound = std::max(
        known_bound,
        std::min(certified_bound(problem_.times, problem_.fleet, best, best_weights_, whole), best_threshold_));
  }
  return known_bound;
}

void Relaxation::smooth(double known_bound, double makespan, Limits& slice) {
  while (!smoothing_->is_done()) {
    const double value = smoothing_->pass(residual_, slice);
    if (slice.reason()) return;
    if (std::min(value, residual_.threshold) > best_value_) {
      best_value_ = std::min(value, residual_.threshold);
      best_threshold_ = residual_.threshold;
      best_weights_ = smoothing_->weights();
    }
    // A threshold far below the value holds the bound down, and must catch up quickly.
    const double halfway = value > residual_.threshold ? (value + residual_.threshold) / 2 : 0;
    residual_.threshold = std::min(makespan, kLongestUsefulPair * std::max({known_bound, best_value_, halfway}));
  }
  lp_.start_from({.weight = best_weights_, .tier = std::vector(best_weights_.size(), 0)});
  smoothing_.reset();
}

void Relaxation::pivot(double known_bound, Limits& slice) {
  is_solved_ = lp_.solve(residual_, slice) == LpStatus::kOptimal;
  if (is_solved_ || std::min(lp_.value(), residual_.threshold) > best_value_) {
    best_value_ = std::min(lp_.value(), residual_.threshold);
    best_threshold_ = residual_.threshold;
    std::ranges::copy(lp_.weights(), best_weights_.begin());
  }
  if (!is_solved_) {
    is_finished_ = !slice.reason();
    return;
  }
  const double value = std::max(lp_.value(), problem_.grid.round_up(known_bound));
  is_finished_ =
      ++solves_ == kMostSolves || (value <= residual_.threshold && lp_.longest_pair() <= kLongestUsefulPair * value);
  if (!is_finished_)
    residual_.threshold = value > residual_.threshold ? (value + residual_.threshold) / 2 : kLongestUsefulPair * value;
}

Assignment Relaxation::rounded() const {
  if (!is_solved_) return {};
  Rounding rounding(problem_.times, problem_.fleet);
  rounding.round(lp_, residual_);
  return rounding.assignment();
}

}  // namespace loadstone
