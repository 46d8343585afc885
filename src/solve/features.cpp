#include "solve/features.h"

#include <algorithm>

#include "lp/load_lp.h"
#include "lp/rounding.h"
#include "problem/reduction.h"
#include "search/chain/chain_search.h"

namespace loadstone {
namespace {

constexpr std::size_t kTypesListed = 4;
constexpr int kCopiesListed = 8;
// About what the LP and the other features cost, several times over.
constexpr std::uint64_t kQuickWorkPerJob = 1500;

/// The LP, its rounding and a quick search, from which every feature is read.
struct Study {
  explicit Study(const Problem& of) : problem(of), lp(of.times, of.fleet) {
    Limits limits;
    Assignment greedy(problem.num_jobs(), kNoMachine);
    complete_greedily(problem, greedy);
    const Residual residual{.fixed_load = problem.base_load, .threshold = problem.makespan(greedy)};
    rounded = greedy;
    if (lp.solve(residual, limits) == LpStatus::kOptimal) {
      Rounding rounding(problem.times, problem.fleet);
      rounding.round(lp, residual);
      rounded = rounding.assignment();
    }
    value = std::max(lp.value(), std::ranges::max(problem.shortest));
    rounded_loads = problem.loads(rounded);
    Limits quick = limits.slice(kQuickWorkPerJob * problem.num_jobs());
    searched = polish(problem, lp.weights(), rounded, value * (1 - kNegligible), Random(0), quick);
    searched_gap = (problem.makespan(searched) / value) - 1;
  }

  /// Over the mean, and a little above zero even off the bottleneck.
  [[nodiscard]] double weight(int type) const { return (lp.weights()[type] * problem.num_machines()) + 1e-3; }

  [[nodiscard]] double share(int job, int type) const {
    double at_home = 1;
    for (const Link& link : lp.is_split(job) ? std::span(lp.basis().links) : std::span<const Link>()) {
      if (link.job != job) continue;
      if (link.other == type) return link.share;
      at_home -= link.share;
    }
    return lp.home(job) == type ? at_home : 0;
  }

  const Problem& problem;
  LoadLp lp;
  double value = 0;
  Assignment rounded;
  std::vector<double> rounded_loads;
  Assignment searched;
  double searched_gap = 0;
};

}  // namespace

PairFeatures pair_features(const Instance& instance, const Assignment& also) {
  const Reduction reduction(instance.with_groups({}));
  const Problem& problem = reduction.problem();
  PairFeatures features;
  if (problem.num_jobs() == 0) return features;
  const Assignment extra = reduction.reduce({also});
  const Study study(problem);
  for (int job = 0; job < problem.num_jobs(); ++job) {
    const Row row = problem.times.row(job);
    std::vector<std::pair<double, int>> by_cost;
    for (int at = 0; at < row.size; ++at) {
      if (row.time[at] < kCannotRun) by_cost.emplace_back(row.time[at] * study.weight(row.type[at]), row.type[at]);
    }
    std::ranges::sort(by_cost);
    std::vector<int> machines{study.rounded[job], study.searched[job], extra[job]};
    for (const auto& [cost, type] : std::span(by_cost).first(std::min(by_cost.size(), kTypesListed))) {
      for (int copy = 0; copy < std::min(problem.fleet.copies(type), kCopiesListed); ++copy)
        machines.push_back(problem.fleet.begin(type) + copy);
    }
    std::erase(machines, kNoMachine);
    std::ranges::sort(machines);
    machines.erase(std::ranges::unique(machines).begin(), machines.end());

    const double least = by_cost.front().first;
    const double regret = by_cost.size() > 1 ? (by_cost[1].first - least) / study.value : 1;
    for (const int machine : machines) {
      const int type = problem.fleet.type_of(machine);
      const double time = problem.time(job, machine);
      const double cost = time * study.weight(type);
      const bool in_rounding = study.rounded[job] == machine;
      const std::array<double, PairFeatures::kNames.size()> values{
          time / study.value,
          least / study.value,
          time / problem.shortest[job],
          (cost - least) / study.value,
          cost / least,
          static_cast<double>(std::ranges::find(by_cost, type, &std::pair<double, int>::second) - by_cost.begin()),
          regret,
          study.weight(type),
          static_cast<double>(problem.fleet.copies(type)),
          study.share(job, type),
          static_cast<double>(in_rounding),
          (study.rounded_loads[machine] - (in_rounding ? time : 0)) / study.value,
          static_cast<double>(study.searched[job] == machine),
          study.searched_gap};
      features.job.push_back(reduction.instance_job(job));
      features.machine.push_back(reduction.instance_machine(machine));
      for (const double value : values) features.values.push_back(static_cast<float>(std::min(value, 1e30)));
    }
  }
  return features;
}

}  // namespace loadstone
