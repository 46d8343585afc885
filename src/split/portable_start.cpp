#include <algorithm>
#include <cmath>
#include <numeric>

#include "split/portable_search.h"

namespace loadstone {
namespace {

constexpr int kWeighingRounds = 80;
constexpr int kTargetsTried = 12;

/// A weight for each type at which the jobs' cheapest types are about evenly loaded, and the bound that it proves.
std::pair<std::vector<double>, double> weigh_types(const WholeTimes& table) {
  const int types = table.fleet.num_types();
  std::vector<double> weights(types, 1);
  std::pair<std::vector<double>, double> best{weights, 0};
  for (int round = 0; round < (types > 1 ? kWeighingRounds : 1); ++round) {
    std::vector<double> loads(types);
    for (int machine = 0; machine < table.fleet.num_machines(); ++machine)
      loads[table.fleet.type_of(machine)] += static_cast<double>(table.busy[machine]);
    for (int job = 0; job < table.num_jobs(); ++job) {
      const auto cost = [&](int type) {
        const std::int64_t time = table.on_type(job, type);
        return time == WholeTimes::kNever ? kCannotRun : weights[type] * static_cast<double>(time);
      };
      int cheapest = 0;
      for (int type = 1; type < types; ++type) cheapest = cost(type) < cost(cheapest) ? type : cheapest;
      loads[cheapest] += static_cast<double>(table.on_type(job, cheapest));
    }
    double total = 0;
    double capacity = 0;
    for (int type = 0; type < types; ++type) {
      total += weights[type] * loads[type];
      capacity += weights[type] * table.fleet.copies(type);
    }
    const double bound = total / capacity;
    if (bound > best.second) best = {weights, bound};
    for (int type = 0; type < types && bound > 0; ++type) {
      const double excess = std::min(loads[type] / table.fleet.copies(type) / bound, 2.0) - 1;
      weights[type] *= 1 + (excess * 3 / (round + 6));
    }
  }
  return best;
}

/// Each job goes to the cheapest type that has room below the target, or else where it ends earliest.
Assignment fit_under(const WholeTimes& table, const std::vector<int>& order, const std::vector<double>& weights,
                     double target) {
  LeastLoaded fleet(table.fleet, std::vector<double>(table.busy.begin(), table.busy.end()));
  Assignment schedule(order.size());
  for (const int job : order) {
    const auto rank = [&](int type) {
      const auto time = static_cast<double>(table.on_type(job, type));
      const double end = fleet.load(type) + time;
      return end <= target ? std::pair(0, weights[type] * time) : std::pair(1, end);
    };
    int best = 0;
    for (int type = 1; type < table.fleet.num_types(); ++type) best = rank(type) < rank(best) ? type : best;
    schedule[job] = fleet.add(best, static_cast<double>(table.on_type(job, best)));
  }
  return schedule;
}

}  // namespace

std::vector<std::int64_t> WholeTimes::loads(const Assignment& schedule) const {
  std::vector<std::int64_t> result = busy;
  for (int job = 0; job < num_jobs(); ++job) result[schedule[job]] += on(job, schedule[job]);
  return result;
}

FirstSchedule first_schedule(const WholeTimes& table) {
  const auto [weights, average] = weigh_types(table);
  std::vector<std::int64_t> shortest(table.num_jobs(), WholeTimes::kNever);
  FirstSchedule first{
      .bound = std::max(std::ranges::max(table.busy), static_cast<std::int64_t>(std::ceil(average * (1 - 1e-12))))};
  for (int job = 0; job < table.num_jobs(); ++job) {
    for (int type = 0; type < table.fleet.num_types(); ++type)
      shortest[job] = std::min(shortest[job], table.on_type(job, type));
    first.bound = std::max(first.bound, shortest[job]);
  }
  std::vector<int> order(table.num_jobs());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{}, [&](int job) { return shortest[job]; });

  first.schedule = fit_under(table, order, weights, -1);
  std::int64_t best = std::ranges::max(table.loads(first.schedule));
  auto low = static_cast<double>(first.bound);
  auto high = static_cast<double>(best);
  for (int tried = 0; tried < kTargetsTried && table.fleet.num_types() > 1; ++tried) {
    const double target = (low + high) / 2;
    Assignment schedule = fit_under(table, order, weights, target);
    const std::int64_t makespan = std::ranges::max(table.loads(schedule));
    (static_cast<double>(makespan) <= target ? high : low) = target;
    if (makespan >= best) continue;
    best = makespan;
    first.schedule = std::move(schedule);
  }
  return first;
}

}  // namespace loadstone
