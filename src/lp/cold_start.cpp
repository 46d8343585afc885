#include "lp/cold_start.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/random.h"
#include "lp/kernels.h"
#include "lp/load_lp.h"
#include "lp/smoothing.h"

namespace loadstone {
namespace {

// With more jobs a type than this, the LP on one job in kSampleRatio gives better weights sooner than ascent does.
constexpr int kJobsPerTypeToSample = 200;
constexpr int kSampleRatio = 6;
// Ascent: each weight has its own step, which grows while its direction holds and shrinks when it turns.
// With few types the simplex needs few pivots anyway, so it gets fewer passes.
constexpr int kMostAscentPasses = 24;
constexpr double kFirstAscentStep = 0.04;
constexpr double kAscentGrowth = 1.3;
constexpr double kAscentShrink = 0.5;

/// Puts each job on its cheapest pair, and returns the bound that the weights give.
double pour(const TimeTable& times, const Fleet& fleet, const Residual& residual, const std::vector<double>& weight,
            std::vector<double>& load, Limits& limits) {
  std::ranges::fill(load, 0);
  std::vector<int> positions(times.num_types());
  for (int job = 0; job < times.num_jobs(); ++job) {
    if (!residual.is_free(job)) continue;
    const Row row = times.row(job);
    if (!limits.spend(row.size)) return 0;
    const int ties =
        positions_near_least(row, times.num_types(), weight.data(), residual.threshold, 1, positions.data());
    if (ties == 0) return 0;
    const int at = positions[ties == 1 ? 0 : job % ties];
    load[row.type[at]] += row.time[at];
  }
  double capacity = 0;
  for (int machine = 0; machine < fleet.num_machines(); ++machine) {
    load[fleet.type_of(machine)] += residual.fixed_load[machine];
    capacity += weight[fleet.type_of(machine)];
  }
  return std::inner_product(load.begin(), load.end(), weight.begin(), 0.0) / capacity;
}

/// A machine that is twice as fast on the whole is worth twice as much.
std::vector<double> speeds(const TimeTable& times, double threshold) {
  std::vector<double> total(times.num_types());
  std::vector<double> count(times.num_types());
  const int stride = std::max(1, times.num_jobs() / (4 * times.num_types() + 64));
  for (int job = 0; job < times.num_jobs(); job += stride) {
    const Row row = times.row(job);
    for (int at = 0; at < row.size; ++at) {
      if (row.time[at] > threshold) continue;
      total[row.type[at]] += row.time[at];
      ++count[row.type[at]];
    }
  }
  const double largest = std::ranges::max(total);
  for (int type = 0; type < times.num_types(); ++type) {
    count[type] = total[type] > 0 ? std::min(count[type] * largest / total[type], 1e20) : 1;
  }
  return count;
}

std::vector<double> weights_by_ascent(const TimeTable& times, const Fleet& fleet, const Residual& residual,
                                      Limits& limits) {
  const int types = times.num_types();
  std::vector<double> load(types);
  std::vector<double> best(types, 1.0);
  double best_level = pour(times, fleet, residual, best, load, limits);
  if (limits.reason()) return best;
  std::vector<double> weight = speeds(times, residual.threshold);
  std::vector<double> step(types, kFirstAscentStep);
  for (int pass = 0; pass < std::min(kMostAscentPasses, types / 2 + 1) && !limits.reason(); ++pass) {
    const double level = pour(times, fleet, residual, weight, load, limits);
    if (level > best_level) {
      best_level = level;
      best = weight;
    } else if (pass == 0) {
      break;  // The machines are alike, and equal weights are near enough.
    }
    for (int type = 0; type < types; ++type) {
      const bool rises = load[type] > level * fleet.copies(type);
      step[type] *= rises == (step[type] > 0) ? kAscentGrowth : -kAscentShrink;
      weight[type] *= std::exp(step[type]);
    }
  }
  return best;
}

std::vector<double> weights_by_smoothing(const TimeTable& times, const Fleet& fleet, const Residual& residual,
                                         Limits& limits) {
  Smoothing smoothing(times, fleet);
  std::vector<double> best = smoothing.weights();
  for (double best_value = 0; !smoothing.is_done() && !limits.reason();) {
    if (const double value = smoothing.pass(residual, limits); value > best_value) {
      best_value = value;
      best = smoothing.weights();
    }
  }
  return best;
}

}  // namespace

bool starts_from_a_sample(const TimeTable& times) {
  return times.num_jobs() / times.num_types() > kJobsPerTypeToSample;
}

std::vector<double> starting_weights(const TimeTable& times, const Fleet& fleet, const Residual& residual,
                                     Limits& limits) {
  if (starts_from_a_sample(times)) {
    std::vector<int> jobs;
    for (int job = 0; job < times.num_jobs(); ++job) {
      if (residual.is_free(job) && scramble(job + times.num_entries()) % kSampleRatio == 0) jobs.push_back(job);
    }
    const TimeTable sample = times.select(std::move(jobs));
    std::vector<double> fixed_load(residual.fixed_load.begin(), residual.fixed_load.end());
    for (double& load : fixed_load) load /= kSampleRatio;
    LoadLp coarse(sample, fleet);
    coarse.solve({.fixed_load = fixed_load, .threshold = residual.threshold}, limits);
    if (coarse.basis().num_tiers == 1 && !coarse.basis().weight.empty()) return coarse.basis().weight;
    return weights_by_ascent(sample, fleet, {.fixed_load = fixed_load, .threshold = residual.threshold}, limits);
  }
  return (Smoothing::pays_on(times) ? weights_by_smoothing : weights_by_ascent)(times, fleet, residual, limits);
}

}  // namespace loadstone
