#include "lp/rounding.h"

#include <algorithm>

namespace loadstone {

Rounding::Rounding(const TimeTable& times, const Fleet& fleet)
    : times_(times),
      fleet_(fleet),
      forest_(fleet.num_types()),
      assignment_(times.num_jobs()),
      type_load_(fleet.num_types()) {}

double Rounding::round(const LoadLp& lp, const Residual& residual) {
  std::ranges::fill(type_load_, 0);
  for (int machine = 0; machine < fleet_.num_machines(); ++machine)
    type_load_[fleet_.type_of(machine)] += residual.fixed_load[machine];
  // Until spread_over_copies(), a free job's entry is a type.
  for (int job = 0; job < times_.num_jobs(); ++job) {
    if (!residual.is_free(job)) {
      assignment_[job] = residual.fixed[job];
    } else if (lp.is_split(job)) {
      assignment_[job] = kNoMachine;
    } else {
      assignment_[job] = lp.home(job);
      type_load_[lp.home(job)] += times_.time(job, lp.home(job));
    }
  }
  match_split_jobs(lp.basis());
  return fleet_.has_copies() ? spread_over_copies(residual) : std::ranges::max(type_load_);
}

void Rounding::match_split_jobs(const Basis& basis) {
  matched_.assign(fleet_.num_types(), false);
  for (int tier = 0; tier < basis.num_tiers; ++tier) {
    forest_.traverse(basis, tier);
    // From the top down, the lower end of a job's first link is always still unmatched.
    for (const int lower : forest_.order()) {
      if (forest_.parent_link(lower) == Forest::kNoLink) continue;
      const Link& link = basis.links[forest_.parent_link(lower)];
      if (assignment_[link.job] != kNoMachine) continue;
      const int upper = link.home + link.other - lower;
      const auto finish = [&](int type) {
        return (type_load_[type] + times_.time(link.job, type)) / fleet_.copies(type);
      };
      const int chosen = !matched_[upper] && finish(upper) < finish(lower) ? upper : lower;
      matched_[chosen] = true;
      assignment_[link.job] = chosen;
      type_load_[chosen] += times_.time(link.job, chosen);
    }
  }
}

double Rounding::spread_over_copies(const Residual& residual) {
  by_length_.clear();
  for (int job = 0; job < times_.num_jobs(); ++job) {
    if (residual.is_free(job)) by_length_.emplace_back(-times_.time(job, assignment_[job]), job);
  }
  std::ranges::sort(by_length_);
  LeastLoaded pool(fleet_, residual.fixed_load);
  double makespan = std::ranges::max(residual.fixed_load);
  for (const auto& [negative_time, job] : by_length_) {
    makespan = std::max(makespan, pool.load(assignment_[job]) - negative_time);
    assignment_[job] = pool.add(assignment_[job], -negative_time);
  }
  return makespan;
}

}  // namespace loadstone
