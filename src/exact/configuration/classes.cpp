#include "exact/configuration/classes.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "lp/kernels.h"

namespace loadstone {
namespace {

// The master LP has a row for each sort and bin, and its cost grows as their cube. Up to the first number nothing
// unequal is merged; past it, they are merged down to the second.
constexpr std::size_t kMostExactClasses = 330;
constexpr std::size_t kMergedClasses = 200;
// Merging may lose this share of the jobs' weighted time at most.
constexpr double kMostMergingLoss = 0.02;
// A machine off the bottleneck has weight 0, and its time must still be worth something.
constexpr double kLeastClassWeight = 0.05;
// Runs of merged jobs start this narrow, and widen until they are few enough.
constexpr double kNarrowestRun = 1e-5;

/// Items in a row, with the distance of each from the one before: 0 if they are equal.
struct Line {
  std::vector<int> order;
  std::vector<double> distance;

  /// Where each run starts, if none spans more than `width`.
  [[nodiscard]] std::vector<std::size_t> starts(double width) const {
    std::vector<std::size_t> firsts;
    double span = kCannotRun;
    for (std::size_t at = 0; at < order.size(); ++at) {
      span += distance[at];
      if (span <= width) continue;
      firsts.push_back(at);
      span = 0;
    }
    return firsts;
  }

  /// At most `most` runs, as narrow as may be. Empty if infinite distances rule that out.
  [[nodiscard]] std::vector<std::vector<int>> cut(std::size_t most) const {
    double width = 0;
    while (width < 1 && starts(width).size() > most) width = std::max(1.1 * width, kNarrowestRun);
    std::vector<std::size_t> firsts = starts(width);
    if (firsts.size() > most) return {};
    firsts.push_back(order.size());
    std::vector<std::vector<int>> runs;
    for (std::size_t run = 0; run + 1 < firsts.size(); ++run) {
      const auto members = std::span(order).subspan(firsts[run], firsts[run + 1] - firsts[run]);
      runs.emplace_back(members.begin(), members.end());
    }
    return runs;
  }
};

bool are_equal(const Row& one, const Row& other) {
  return one.size == other.size && std::equal(one.time, one.time + one.size, other.time) &&
         std::equal(one.type, one.type + one.size, other.type);
}

/// Jobs that can run on the same machines, by weighted time.
Line line_of_jobs(const Problem& problem, std::span<const double> least, double ceiling) {
  std::vector<std::tuple<std::uint64_t, double, double, int>> keys;
  for (int job = 0; job < problem.num_jobs(); ++job) {
    const Row row = problem.times.row(job);
    std::uint64_t support = 0;
    double total = 0;
    for (int at = 0; at < row.size; ++at) {
      if (row.time[at] == kCannotRun) continue;
      support = (support * 0x9e3779b97f4a7c15ULL) + row.type[at] + 1;
      total += row.time[at];
    }
    keys.emplace_back(support, least[job], total, job);
  }
  std::ranges::sort(keys);
  Line line;
  for (std::size_t at = 0; at < keys.size(); ++at) {
    const auto [support, cost, total, job] = keys[at];
    const auto [last_support, last_cost, last_total, last_job] = keys[at > 0 ? at - 1 : 0];
    line.order.push_back(job);
    if (support != last_support) {
      line.distance.push_back(kCannotRun);
    } else {
      const bool is_equal = total == last_total && are_equal(problem.times.row(job), problem.times.row(last_job));
      line.distance.push_back(is_equal ? 0 : kTieTolerance + ((cost - last_cost) / ceiling));
    }
  }
  return line;
}

/// Machines by weight, then by base load.
Line line_of_machines(const Problem& problem, std::span<const double> weights, double ceiling) {
  const auto key = [&](int machine) {
    const int type = problem.fleet.type_of(machine);
    return std::tuple(weights[type], type, problem.base_load[machine]);
  };
  Line line{std::vector<int>(problem.num_machines()), {0}};
  std::iota(line.order.begin(), line.order.end(), 0);
  std::ranges::stable_sort(line.order, {}, key);
  for (std::size_t at = 1; at < line.order.size(); ++at) {
    const auto [weight, type, base] = key(line.order[at]);
    const auto [last_weight, last_type, last_base] = key(line.order[at - 1]);
    // Types with many copies are worth keeping apart, whatever their weights.
    const double apart =
        type == last_type ? 0 : kTieTolerance + ((problem.fleet.copies(type) - 1.0) / problem.num_machines());
    line.distance.push_back((weight / last_weight) - 1 + apart + (std::abs(base - last_base) / ceiling));
  }
  return line;
}

}  // namespace

Classes::Classes(const Problem& problem, std::span<const double> weights, double ceiling, Limits& limits)
    : ticks(problem.grid, ceiling) {
  std::vector<double> floored(weights.begin(), weights.end());
  const double heaviest = std::ranges::max(weights);
  for (double& of_type : floored) of_type = std::max(of_type / heaviest, kLeastClassWeight);
  std::vector<double> least_of_job;
  least_of_job.reserve(problem.num_jobs());
  for (int job = 0; job < problem.num_jobs(); ++job)
    least_of_job.push_back(least_cost(problem.times.row(job), problem.num_types(), floored.data(), ceiling));
  if (!limits.spend((4 * problem.times.num_entries()) + (200 * least_of_job.size()))) return;

  const Line job_line = line_of_jobs(problem, least_of_job, ceiling);
  const Line machine_line = line_of_machines(problem, floored, ceiling);
  std::size_t sorts = job_line.starts(0).size();
  std::size_t bins = machine_line.starts(0).size();
  if (sorts + bins > kMostExactClasses) {
    is_exact = false;
    bins = std::min(bins, kMergedClasses - std::min(sorts, kMergedClasses / 2));
    sorts = kMergedClasses - bins;
  }
  machines = machine_line.cut(bins);
  if (!machines.empty()) jobs = job_line.cut(sorts);
  if (jobs.empty()) return;
  std::ranges::stable_sort(jobs, {}, [&](const std::vector<int>& members) { return least_of_job[members.front()]; });

  std::vector<std::vector<double>> shortest(jobs.size(), std::vector(problem.num_types(), kCannotRun));
  for (int sort = 0; sort < num_sorts(); ++sort) {
    for (const int job : jobs[sort]) {
      const Row row = problem.times.row(job);
      for (int at = 0; at < row.size; ++at)
        shortest[sort][row.type[at]] = std::min(shortest[sort][row.type[at]], row.time[at]);
    }
  }
  least.assign(jobs.size(), kCannotRun);
  for (const std::vector<int>& members : machines) {
    base.push_back(ticks.whole(
        problem.base_load[std::ranges::min(members, {}, [&](int machine) { return problem.base_load[machine]; })]));
    weight.push_back(floored[problem.fleet.type_of(members.back())] / ticks.in(ceiling));
    for (int sort = 0; sort < num_sorts(); ++sort) {
      double time = kCannotRun;
      for (const int machine : members) time = std::min(time, shortest[sort][problem.fleet.type_of(machine)]);
      sizes.push_back(time <= ceiling ? ticks.whole(time) : kTooLong);
      if (time <= ceiling) least[sort] = std::min(least[sort], weight.back() * static_cast<double>(sizes.back()));
    }
  }
  double kept = 0;
  for (int sort = 0; sort < num_sorts(); ++sort) kept += least[sort] * ceiling * static_cast<double>(jobs[sort].size());
  if (kept < (1 - kMostMergingLoss) * std::reduce(least_of_job.begin(), least_of_job.end()) && !is_exact) jobs.clear();
}

}  // namespace loadstone
