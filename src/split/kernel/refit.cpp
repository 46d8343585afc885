#include <algorithm>
#include <utility>

#include "split/kernel/kernel.h"
#include "split/kernel/tournament.h"

namespace loadstone {
namespace {

// With more jobs in a part than this, the search alone does better than first fit.
constexpr int kMostJobsToRefit = 5;
// Bisection ends at one part in this many.
constexpr std::int64_t kRefitPrecision = 1000;

/// Longest first, each job in the first part that stays within `target`.
std::optional<Levelled> first_fit(const Batch& batch, std::int64_t target) {
  std::vector<std::int64_t> loads = batch.busy;
  Tournament lightest(batch);
  lightest.fill([&](int part) { return loads[part]; });
  Assignment schedule(batch.num_jobs());
  for (int job = 0; job < batch.num_jobs(); ++job) {
    if (loads[lightest.winner()] + batch.weights[job] > target) return std::nullopt;
    const int part = schedule[job] = lightest.first_within(target - batch.weights[job]);
    lightest.set(part, loads[part] += batch.weights[job]);
  }
  return Levelled{std::move(schedule), std::ranges::max(loads)};
}

bool keeps_slots(const Batch& batch, const Assignment& schedule) {
  std::vector<int> left = batch.slots;
  return std::ranges::all_of(schedule, [&](int part) { return --left[part] >= 0; });
}

}  // namespace

Levelled level_and_refit(const Batch& batch, Assignment start, std::int64_t goal, std::int64_t work) {
  const bool has_spare_slots = std::int64_t{std::ranges::max(batch.slots) - 1} * batch.num_parts() >= batch.num_jobs();
  if (batch.has_job_rules() || !has_spare_slots || batch.num_jobs() > kMostJobsToRefit * batch.num_parts())
    return level(batch, std::move(start), goal, work);
  Levelled best = level(batch, std::move(start), goal, work / 2);
  work /= 2;
  // MULTIFIT (Coffman, Garey and Johnson). It ends at once if first fit cannot beat the search.
  const std::int64_t cost = std::int64_t{2} * batch.num_jobs() * batch.part_bits;
  const std::int64_t precision = goal / kRefitPrecision;
  std::int64_t low = goal;
  for (std::int64_t target = best.makespan - precision - 1; best.makespan - low > precision && work >= cost;
       target = (low + best.makespan) / 2) {
    work -= cost;
    std::optional<Levelled> fitted = first_fit(batch, target);
    if (fitted && keeps_slots(batch, fitted->schedule)) {
      best = std::move(*fitted);
    } else {
      low = target + 1;
    }
  }
  return best.makespan <= goal ? best : level(batch, std::move(best.schedule), goal, work);
}

}  // namespace loadstone
