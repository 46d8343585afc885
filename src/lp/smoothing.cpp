#include "lp/smoothing.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "lp/kernels.h"

namespace loadstone {
namespace {

constexpr double kFewestTypes = 100;
// With more jobs a type, the simplex from a plain ascent is quicker and surer.
constexpr double kMostSmoothedJobsPerType = 16;
// A wide start finds far weights sooner. Below the last width, the simplex's own tie-breaking takes over.
constexpr double kFirstWidth = 0.4;
constexpr double kLastWidth = 1e-6;
// The width shrinks once loads are this near level, or after so many passes. Patience buys better weights.
constexpr double kLevelEnough = 0.02;
constexpr double kMostPassesAtAWidth = 6;
constexpr double kShrink = 0.4;
// Once jobs have so few near ties on average, there is nothing left to smooth.
constexpr double kFewTies = 1.8;
// A share falls as the fourth power, so a quarter of the width is the step that levels a lone machine.
constexpr double kStepToWidth = 0.25;
constexpr double kMomentum = 0.6;
constexpr double kLeastWeight = 1e-12;

/// A machine that is twice as fast on the whole is worth twice as much. Only full rows compare like with like.
std::vector<double> weights_by_speed(const TimeTable& times) {
  std::vector<double> total(times.num_types());
  const int stride = std::max(1, times.num_jobs() / 256);
  for (int job = 0; job < times.num_jobs(); job += stride) {
    const Row row = times.row(job);
    const double sum = std::reduce(row.time, row.time + row.size);
    if (row.size < times.num_types() || sum == kCannotRun) continue;
    for (int type = 0; type < row.size; ++type) total[type] += row.time[type];
  }
  for (double& weight : total) weight = weight > 0 ? 1 / weight : 1;
  return total;
}

}  // namespace

Smoothing::Smoothing(const TimeTable& times, const Fleet& fleet)
    : times_(times),
      fleet_(fleet),
      weights_(weights_by_speed(times)),
      load_(times.num_types()),
      velocity_(times.num_types()),
      shares_(times.num_types()),
      width_(kFirstWidth) {}

bool Smoothing::pays_on(const TimeTable& times) {
  return times.num_types() >= kFewestTypes && times.num_jobs() <= kMostSmoothedJobsPerType * times.num_types();
}

double Smoothing::pass(const Residual& residual, Limits& limits) {
  if (is_ending_) {
    // Where whole times tie everywhere, equal weights are often exactly the best, and no smoothing hits them exactly.
    std::ranges::fill(weights_, 1);
  } else if (std::exchange(has_loads_, false)) {
    move_weights();
  }
  double total = 0;
  for (int type = 0; type < fleet_.num_types(); ++type) total += weights_[type] * fleet_.copies(type);
  for (double& weight : weights_) weight = std::max(weight / total, kLeastWeight);

  std::ranges::fill(load_, 0);
  double bound = 0;
  double ties = 0;
  int jobs = 0;
  for (int job = 0; job < times_.num_jobs(); ++job) {
    if (!residual.is_free(job)) continue;
    const Row row = times_.row(job);
    if (!limits.spend(row.size + 8)) return 0;
    const double least = least_cost(row, fleet_.num_types(), weights_.data(), residual.threshold);
    if (least == kCannotRun) {
      is_done_ = true;
      return 0;
    }
    ties += share_out(row, fleet_.num_types(), weights_.data(), residual.threshold, least, width_, shares_.data(),
                      load_.data());
    bound += least;
    ++jobs;
  }
  for (int machine = 0; machine < fleet_.num_machines(); ++machine) {
    load_[fleet_.type_of(machine)] += residual.fixed_load[machine];
    bound += weights_[fleet_.type_of(machine)] * residual.fixed_load[machine];
  }
  has_loads_ = true;
  is_done_ = is_ending_;
  is_ending_ =
      jobs == 0 || width_ < kLastWidth || (ties < kFewTies * jobs && passes_at_width_ + 1 >= kMostPassesAtAWidth);
  return bound;
}

void Smoothing::move_weights() {
  const double level = std::inner_product(load_.begin(), load_.end(), weights_.begin(), 0.0);
  double imbalance = 0;
  for (int type = 0; type < fleet_.num_types(); ++type) {
    const double fair_load = level * fleet_.copies(type);
    imbalance += weights_[type] * std::abs(load_[type] - fair_load) / level;
    const double push = std::log(std::clamp(load_[type] / fair_load, 0.2, 5.0));
    velocity_[type] = push + (push * velocity_[type] > 0 ? kMomentum * velocity_[type] : 0);
    weights_[type] *= std::exp(kStepToWidth * width_ * velocity_[type]);
  }
  if (imbalance < kLevelEnough || ++passes_at_width_ >= kMostPassesAtAWidth) {
    width_ *= kShrink;
    passes_at_width_ = 0;
  }
}

}  // namespace loadstone
