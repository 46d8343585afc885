#include "paper/completion.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace loadstone {

Completion::Completion(const Problem& problem, double heavy_threshold, Pruning pruning)
    : problem_(problem),
      heavy_threshold_(heavy_threshold),
      pruning_(pruning),
      lp_(problem.times, problem.fleet),
      rounding_(problem.times, problem.fleet),
      split_time_(problem.num_types()),
      at_home_(problem.num_jobs()),
      soonest_(problem.num_jobs()) {
  lp_.freeze_times();
}

double Completion::cutoff() const {
  if (makespan_ == kCannotRun) return kCannotRun;
  return std::min(problem_.grid.just_below(makespan_), makespan_ - pruning_.promised_loss);
}

void Completion::aim_below(double makespan) {
  makespan_ = makespan;
  found_.clear();
}

bool Completion::complete(const Assignment& fixed, const Basis& start, Limits& limits, Assignment* settled) {
  if (settled != nullptr) settled->clear();
  const std::vector<double> fixed_load = problem_.loads(fixed);
  Residual residual{.fixed_load = fixed_load, .fixed = fixed};
  lp_.start_from(start);
  LpStatus status = lp_.solve(residual, limits, cutoff());
  basis_ = lp_.basis();
  weights_.assign(lp_.weights().begin(), lp_.weights().end());
  const bool promising = status == LpStatus::kOptimal;

  double least_threshold = heavy_threshold_;
  for (int job = 0; job < problem_.num_jobs(); ++job) {
    if (residual.is_free(job)) least_threshold = std::max(least_threshold, problem_.shortest[job]);
  }

  // Every tau in Lambda(T), from the largest down. A solution stays optimal until tau drops below its longest
  // pair, and the value only rises, so the first LP that is infeasible or cut off ends the list.
  double longest = 0;
  while (status == LpStatus::kOptimal) {
    if (may_round_well()) round_and_keep(residual);
    if (settled != nullptr) keep_unmoved(*settled);
    longest = lp_.longest_pair();
    if (longest <= least_threshold) break;
    residual.threshold = std::nextafter(longest, 0.0);
    status = lp_.solve(residual, limits, cutoff());
  }
  if (settled != nullptr) keep_shorter_than(longest, *settled);
  cut_short_ = cut_short_ || status == LpStatus::kStopped;
  return promising;
}

void Completion::round_and_keep(const Residual& residual) {
  if (rounding_.round(lp_, residual) >= makespan_) return;
  if (const double makespan = problem_.makespan(rounding_.assignment()); makespan < makespan_) {
    makespan_ = makespan;
    found_ = rounding_.assignment();
  }
}

/// False if some split job ends too late wherever it goes. In the first tier, every type is loaded to the LP's value.
bool Completion::may_round_well() {
  const Basis& basis = lp_.basis();
  std::ranges::fill(split_time_, 0);
  for (const Link& link : basis.links) at_home_[link.job] = 1;
  for (const Link& link : basis.links) {
    split_time_[link.other] += link.share * link.other_time;
    split_time_[link.home] += (std::exchange(at_home_[link.job], 0) - link.share) * link.home_time;
    soonest_[link.job] = kCannotRun;
  }
  const auto excess = [&](int type, double time) { return (time - split_time_[type]) / problem_.fleet.copies(type); };
  for (const Link& link : basis.links) {
    soonest_[link.job] =
        std::min({soonest_[link.job], excess(link.home, link.home_time), excess(link.other, link.other_time)});
  }
  double worst = 0;
  for (const Link& link : basis.links) worst = std::max(worst, basis.tier[link.home] == 0 ? soonest_[link.job] : 0);
  return (lp_.level() + worst) * (1 - kNegligible) < makespan_;
}

void Completion::keep_unmoved(Assignment& settled) const {
  for (int job = 0; job < problem_.num_jobs(); ++job) {
    if (job == std::ssize(settled)) settled.push_back(lp_.home(job));
    if (lp_.is_split(job) || settled[job] != lp_.home(job)) settled[job] = kNoMachine;
  }
}

/// Fixing a job on the last longest pair would let the thresholds go on, and on a copy would say more than the LP did.
void Completion::keep_shorter_than(double longest, Assignment& settled) const {
  settled.resize(problem_.num_jobs(), kNoMachine);
  for (int job = 0; job < problem_.num_jobs(); ++job) {
    if (settled[job] == kNoMachine) continue;
    if (problem_.fleet.has_copies() || problem_.time(job, settled[job]) >= longest) settled[job] = kNoMachine;
  }
}

}  // namespace loadstone
