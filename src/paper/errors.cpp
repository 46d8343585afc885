#include <fmt/format.h>
#include <loadstone/error.h>
#include <loadstone/paper.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <queue>

#include "model/evaluate.h"
#include "model/instance_data.h"
#include "problem/reduction.h"

namespace loadstone {
namespace {

/// Entry k is R+ after the k best corrections, for k up to `budget`. Correcting a job removes its overload and
/// adds no other error, so each correction takes the longest wrong job off the most overloaded machine.
std::vector<double> overload_after_corrections(std::vector<std::vector<double>> wrong_times, std::size_t budget) {
  std::priority_queue<std::pair<double, std::size_t>> fullest;
  for (std::size_t machine = 0; machine < wrong_times.size(); ++machine) {
    std::vector<double>& times = wrong_times[machine];
    std::ranges::sort(times);
    std::partial_sum(times.begin(), times.end(), times.begin());
    if (!times.empty()) fullest.emplace(times.back(), machine);
  }
  std::vector<double> overload;
  while (overload.size() <= budget && !fullest.empty()) {
    const auto [sum, machine] = fullest.top();
    fullest.pop();
    overload.push_back(sum);
    wrong_times[machine].pop_back();
    if (!wrong_times[machine].empty()) fullest.emplace(wrong_times[machine].back(), machine);
  }
  return overload;
}

double entry_or_zero(const std::vector<double>& values, std::size_t index) {
  return index < values.size() ? values[index] : 0;
}

}  // namespace

PredictionErrors measure_errors(const Instance& instance, const PartialAssignment& prediction,
                                const Assignment& reference, double epsilon, int budget, std::optional<double> target) {
  if (!(epsilon > 0 && epsilon < 1))
    throw InputError(fmt::format("epsilon is {}, but it must be above 0 and below 1", epsilon));
  if (budget < 0) throw InputError(fmt::format("budget is {}, but it must be 0 or more", budget));
  if (target && !(*target > 0 && std::isfinite(*target)))
    throw InputError(fmt::format("the target is {}, but it must be above 0", *target));
  require_fits(instance, prediction, "the prediction");
  require_schedule(instance, reference, "the reference");
  const double makespan = evaluate(instance, reference).makespan();
  PredictionErrors errors{.target = target.value_or(makespan)};
  const double heavy_threshold = epsilon * errors.target;

  // Without pins or groups, and with moves counted, this reduction renumbers nothing.
  const Assignment predicted = Reduction(instance.with_groups({}), {}, Reduction::Moves::kCounted).reduce(prediction);
  std::vector<double> missed_times;
  std::vector<std::vector<double>> wrong_times(instance.num_machines());
  for (int job = 0; job < instance.num_jobs(); ++job) {
    const auto if_heavy = [&](int machine) {
      return machine != kNoMachine && instance.time(job, machine) > heavy_threshold ? machine : kNoMachine;
    };
    const int projected = if_heavy(predicted[job]);
    if (projected == if_heavy(reference[job])) continue;
    ++errors.edit_distance;
    if (projected == kNoMachine) {
      missed_times.push_back(instance.time(job, reference[job]));
    } else {
      wrong_times[projected].push_back(instance.time(job, projected));
    }
  }
  std::ranges::sort(missed_times, std::greater{});
  const auto edits = static_cast<std::size_t>(budget);
  const std::vector<double> overload = overload_after_corrections(std::move(wrong_times), edits);
  errors.missed = missed_times.size();
  errors.false_negative = entry_or_zero(missed_times, 0);
  errors.false_negative_after_budget = entry_or_zero(missed_times, edits);
  errors.false_positive = entry_or_zero(overload, 0);

  errors.edit_error = kCannotRun;
  for (std::size_t insertions = 0; insertions <= std::min(edits, missed_times.size()); ++insertions) {
    const double negative = entry_or_zero(missed_times, insertions);
    const double positive = entry_or_zero(overload, edits - insertions);
    if (const double error = std::max(heavy_threshold, negative) + positive; error < errors.edit_error) {
      errors.edit_error = error;
      errors.edit_false_negative = negative;
      errors.edit_false_positive = positive;
    }
  }
  const double baseline = target ? kCannotRun : 2 * makespan;
  errors.bound = std::min(
      makespan + std::max(heavy_threshold, errors.false_negative_after_budget) + errors.false_positive, baseline);
  errors.edit_bound = std::min(makespan + errors.edit_error, baseline);
  return errors;
}

}  // namespace loadstone
