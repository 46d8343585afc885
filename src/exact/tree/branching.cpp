#include "exact/tree/branching.h"

#include <algorithm>
#include <cmath>

namespace loadstone {
namespace {

// Past this share on other machines, a job counts as wholly in doubt, and its price and choices decide.
constexpr double kFullDoubt = 0.2;
constexpr double kLeastDoubt = 0.01;
constexpr double kLeastTotalShare = 1e-9;
// A machine off the bottleneck has weight 0, but its large jobs still matter more than its small ones.
constexpr double kBranchWeightFloor = 1e-3;
// Copies are packed first if they are overfull by this share of the largest split job.
constexpr double kToleratedOverfill = 0.25;

double weight_of(const Domains& domains, const LoadLp& lp, int type) {
  return lp.weights()[type] + (kBranchWeightFloor / domains.fleet().num_machines());
}

void keep_better(Choice& best, const Choice& other) {
  if (other.score > best.score) best = other;
}

Choice largest_of_overfull(const Domains& domains, const LoadLp& lp, const Assignment& rounded, double tolerated) {
  const Fleet& fleet = domains.fleet();
  std::vector<double> load(domains.loads().begin(), domains.loads().end());
  for (int job = 0; job < domains.num_jobs(); ++job) {
    if (!domains.is_placed(job) && !lp.is_split(job)) load[rounded[job]] += domains.times().time(job, lp.home(job));
  }
  std::vector<bool> overfull(fleet.num_types());
  for (int machine = 0; machine < fleet.num_machines(); ++machine) {
    const int type = fleet.type_of(machine);
    if ((load[machine] - domains.capacity()) * weight_of(domains, lp, type) > tolerated) overfull[type] = true;
  }
  Choice best;
  for (int job = 0; job < domains.num_jobs(); ++job) {
    if (domains.is_placed(job) || !overfull[lp.home(job)]) continue;
    const int pair = domains.pair_of(job, lp.home(job));
    if (domains.is_open(pair))
      keep_better(best, {job, pair, weight_of(domains, lp, lp.home(job)) * domains.time(pair)});
  }
  return best;
}

}  // namespace

Choice choose_by_knapsacks(const Domains& domains, const KnapsackBound& knapsacks) {
  Choice best;
  for (int job = 0; job < domains.num_jobs(); ++job) {
    if (domains.is_placed(job) || knapsacks.prices()[job] == 0) continue;
    int favourite = -1;
    double total = kLeastTotalShare;
    for (int pair = domains.first_pair(job); pair < domains.first_pair(job + 1); ++pair) {
      if (!domains.is_open(pair)) continue;
      total += knapsacks.share(pair);
      if (favourite < 0 || knapsacks.share(pair) > knapsacks.share(favourite)) favourite = pair;
    }
    const double doubt =
        domains.choices(job) == 1 ? kFullDoubt : std::clamp(1 - (knapsacks.share(favourite) / total), 0.0, kFullDoubt);
    keep_better(best,
                {job, favourite, knapsacks.prices()[job] * (doubt + kLeastDoubt) / std::sqrt(domains.choices(job))});
  }
  return best;
}

Choice choose_by_lp(const Domains& domains, const LoadLp& lp, const Assignment& rounded) {
  Choice split;
  for (const Link& link : lp.basis().links) {
    if (domains.is_placed(link.job) || domains.choices(link.job) == 1) continue;
    const int type = link.share > 0.5 ? link.other : link.home;
    const int pair = domains.pair_of(link.job, type);
    if (domains.is_open(pair)) keep_better(split, {link.job, pair, weight_of(domains, lp, type) * domains.time(pair)});
  }
  if (domains.fleet().has_copies()) {
    const Choice packing = largest_of_overfull(domains, lp, rounded, kToleratedOverfill * std::max(split.score, 0.0));
    if (packing.score >= 0) return packing;
  }
  return split.score >= 0 ? split : choose_longest(domains);
}

Choice choose_longest(const Domains& domains) {
  Choice best;
  for (int job = 0; job < domains.num_jobs(); ++job) {
    for (int pair = domains.first_pair(job); pair < domains.first_pair(job + 1) && !domains.is_placed(job); ++pair) {
      if (domains.is_open(pair)) keep_better(best, {job, pair, domains.time(pair)});
    }
  }
  return best;
}

std::vector<int> distinct_copies(const Domains& domains, int pair) {
  std::vector<int> machines;
  for (int machine = domains.fleet().begin(domains.type(pair)); machine < domains.fleet().end(domains.type(pair));
       ++machine) {
    if (domains.time(pair) <= domains.room(machine)) machines.push_back(machine);
  }
  const auto load_of = [&](int machine) { return domains.loads()[machine]; };
  std::ranges::stable_sort(machines, {}, load_of);
  machines.erase(std::ranges::unique(machines, {}, load_of).begin(), machines.end());
  return machines;
}

}  // namespace loadstone
