// The simplex's outer loop and its bookkeeping. The ratio test is in pivot.cpp.
#include "lp/load_lp.h"

#include <algorithm>
#include <cmath>

#include "base/checks.h"
#include "lp/cold_start.h"
#include "problem/tolerances.h"

namespace loadstone {
namespace {

// A load may pass the level by this relative amount. Smaller would pivot on rounding noise.
constexpr double kLoadTolerance = 1e-11;
// Moving a time this many times the level in and out of a load leaves too few good digits in it.
constexpr double kCancellationLimit = 100;

}  // namespace

LoadLp::LoadLp(const TimeTable& times, const Fleet& fleet)
    : times_(times),
      fleet_(fleet),
      forest_(fleet.num_types()),
      candidates_(times),
      homes_(times.num_jobs()),
      link_count_(times.num_jobs()),
      shed_(times.num_jobs()),
      load_(fleet.num_types()),
      side_(fleet.num_types()),
      masked_weight_(fleet.num_types()),
      weights_(fleet.num_types(), 1.0 / fleet.num_machines()) {
  for (int type = 0; type < fleet.num_types(); ++type) copies_.push_back(fleet.copies(type));
  // A longer list makes each pivot dearer and each pass over the whole table rarer.
  const auto jobs = static_cast<std::size_t>(times.num_jobs());
  fewest_candidates_ =
      std::min(jobs, 20000 + (jobs / 16)) + (copies_.size() * std::min<std::size_t>(copies_.size() / 2, 48)) + 32;
  members_.reserve(copies_.size());
}

LpStatus LoadLp::solve(const Residual& residual, Limits& limits, double cutoff) {
  residual_ = residual;
  residual_.threshold = std::min(residual.threshold, kNoThreshold);
  const double largest_fixed = std::ranges::max(residual.fixed_load);
  if (largest_fixed > cutoff) return LpStatus::kCutOff;
  if (basis_.weight.empty()) {
    basis_.weight = starting_weights(times_, fleet_, residual_, limits);
    basis_.tier.assign(copies_.size(), 0);
  }
  basis_.links.reserve(copies_.size());
  infeasible_ = false;
  wanted_candidates_ = fewest_candidates_;
  if (usual_width_ == 0) usual_width_ = candidates_.width_for(residual_, basis_, wanted_candidates_);
  const LpStatus status = relist(usual_width_, limits) ? iterate(limits, cutoff) : LpStatus::kStopped;
  publish_weights();
  level_ = value_;
  value_ = std::max(value_, largest_fixed);
  if (status == LpStatus::kOptimal && !infeasible_ && checks_are_on()) check_optimum();
  return infeasible_ ? LpStatus::kInfeasible : status;
}

void LoadLp::check_optimum() const {
  ensure(basis_.links.size() < copies_.size(), "the split jobs form a forest");
  ensure(std::ranges::min(weights_) >= 0, "weights are not negative");
  for (int job = 0; job < times_.num_jobs(); ++job)
    ensure(!residual_.is_free(job) || times_.time(job, home(job)) <= residual_.threshold, "a job's home can take it");
  Limits unlimited;
  const double dual = certified_bound(times_, fleet_, residual_, weights_, unlimited);
  ensure(std::abs(dual - value_) <= kNegligible * value_, "the weights prove the LP's value");
}

LpStatus LoadLp::iterate(Limits& limits, double cutoff) {
  // Each step raises the tiers' levels lexicographically, so only rounding could make this many.
  const std::size_t most_steps = 10000 + (2000 * copies_.size());
  int tier = 0;
  for (std::size_t step = 0; tier < basis_.num_tiers; ++step) {
    if (step > most_steps || !limits.spend((8 * copies_.size()) + 32)) return LpStatus::kStopped;
    forest_.traverse(basis_, tier);
    double level = forest_.balance(basis_, load_, copies_);
    if (largest_moved_ > kCancellationLimit * level) {
      sum_loads();
      level = forest_.balance(basis_, load_, copies_);
    }
    if (!std::isfinite(level)) return LpStatus::kStopped;
    if (tier == 0) {
      value_ = level;
      if (level > cutoff * (1 + (2 * kPerturbation))) return LpStatus::kCutOff;
    }
    if (cut_at_worst_fault(level)) {
      if (!pivot(tier, limits)) return LpStatus::kStopped;
    } else if (level > value_ * (1 + kLoadTolerance)) {
      if (!promote_tier(tier--, limits)) return LpStatus::kStopped;
    } else {
      ++tier;
    }
  }
  return LpStatus::kOptimal;
}

bool LoadLp::relist(double width, Limits& limits) {
  if (small_) {
    infeasible_ = !small_->find_homes(residual_, basis_, homes_);
    if (infeasible_ || !limits.spend(homes_.size() * (2 + (copies_.size() / 8)))) return false;
  } else {
    const Candidates::Listing outcome = candidates_.rebuild(residual_, basis_, width, homes_, limits);
    infeasible_ = outcome == Candidates::Listing::kJobHasNoPair;
    if (outcome != Candidates::Listing::kListed) return false;
  }
  listed_weight_ = basis_.weight;
  scanned_ = 0;
  restore_links();
  sum_loads();
  return true;
}

void LoadLp::restore_links() {
  std::ranges::fill(link_count_, 0);
  const auto is_cheapest = [&](int job, int type, double time) {
    const Candidate& best = homes_[job];
    return times_.time(job, type) <= residual_.threshold && basis_.tier[type] == basis_.tier[best.index] &&
           time * basis_.weight[type] <= best.time * basis_.weight[best.index] * (1 + kTieTolerance);
  };
  std::erase_if(basis_.links, [&](const Link& link) {
    return !residual_.is_free(link.job) || !is_cheapest(link.job, link.home, link.home_time) ||
           !is_cheapest(link.job, link.other, link.other_time);
  });
  for (const Link& link : basis_.links) {
    homes_[link.job] = {link.home, link.home_time};
    ++link_count_[link.job];
  }
}

void LoadLp::sum_loads() {
  std::ranges::fill(load_, 0);
  for (int job = 0; job < times_.num_jobs(); ++job) {
    if (residual_.is_free(job)) load_[homes_[job].index] += homes_[job].time;
  }
  for (int machine = 0; machine < fleet_.num_machines(); ++machine) {
    load_[fleet_.type_of(machine)] += residual_.fixed_load[machine];
  }
  largest_moved_ = 0;
}

void LoadLp::publish_weights() {
  double total = 0;
  for (std::size_t type = 0; type < weights_.size(); ++type) {
    weights_[type] = basis_.tier[type] == 0 ? basis_.weight[type] : 0;
    total += weights_[type] * copies_[type];
  }
  for (double& weight : weights_)
    weight = std::isfinite(total) && total > 0 ? weight / total : 1.0 / fleet_.num_machines();
}

double LoadLp::longest_pair() const {
  double longest = 0;
  for (int job = 0; job < times_.num_jobs(); ++job) {
    if (residual_.is_free(job) && homes_[job].time > longest) longest = std::max(longest, times_.time(job, home(job)));
  }
  for (const Link& link : basis_.links) longest = std::max(longest, times_.time(link.job, link.other));
  return longest;
}

/// Finds the worst of three faults: a tree off the level, a negative share, a job that sheds more than all of
/// itself. Removes the link at fault, marks the two sides, and returns false if there is no fault.
bool LoadLp::cut_at_worst_fault(double level) {
  const std::span<const int> order = forest_.order();
  double total_capacity = 0;
  for (const int type : order) {
    if (const int index = forest_.parent_link(type); index != Forest::kNoLink) {
      shed_[basis_.links[index].job] = 0;
    } else {
      total_capacity += forest_.capacity(type);
    }
  }
  for (const int type : order) {
    if (const int index = forest_.parent_link(type); index != Forest::kNoLink)
      shed_[basis_.links[index].job] += basis_.links[index].share;
  }
  const double tolerance = kLoadTolerance * level;
  int worst = kNoMachine;
  double worst_score = -1;
  for (const int type : order.subspan(1)) {
    double flow = std::abs(forest_.excess(type));
    if (const int index = forest_.parent_link(type); index != Forest::kNoLink) {
      const Link& link = basis_.links[index];
      if (-link.share * link.other_time <= tolerance) {
        if ((shed_[link.job] - 1) * link.home_time <= tolerance) continue;
        flow = (shed_[link.job] - 1) * link.home_time * basis_.weight[link.home];
      }
    } else if (flow <= tolerance * basis_.weight[type]) {
      continue;
    }
    // In the manner of steepest edge: the same flow matters more where it is shared among fewer machines.
    const double part = forest_.capacity(type) / total_capacity;
    const double score = flow / std::sqrt(std::max(part * (1 - part), kTieTolerance));
    if (score > worst_score) {
      worst_score = score;
      worst = type;
    }
  }
  if (worst == kNoMachine) return false;

  members_.assign(order.begin(), order.end());
  const int index = forest_.parent_link(worst);
  bool subtree_is_raised = forest_.excess(worst) > 0;
  if (index != Forest::kNoLink) {
    const Link link = basis_.links[index];
    if (-link.share * link.other_time > tolerance) {
      subtree_is_raised = worst == link.other;
      remove_link(index);
    } else if (link_count_[link.job] == 1) {
      subtree_is_raised = worst == link.home;
      release_home(link.job);
    } else {
      // The job's other links move with it, so the sides are no longer this subtree and the rest.
      // Flows are exact everywhere but at the old root, so take the piece without it.
      const int old_root = forest_.root_of(basis_, worst);
      const int new_home = release_home(link.job);
      forest_.traverse(basis_, basis_.tier[worst]);
      forest_.balance(basis_, load_, copies_);
      subtree_is_raised = forest_.root_of(basis_, link.home) != forest_.root_of(basis_, old_root);
      worst = forest_.root_of(basis_, subtree_is_raised ? link.home : new_home);
    }
  }
  std::ranges::fill(side_, Side::kOutside);
  for (const int type : members_) side_[type] = subtree_is_raised ? Side::kLowered : Side::kRaised;
  for (const int type : forest_.subtree(worst)) side_[type] = subtree_is_raised ? Side::kRaised : Side::kLowered;
  return true;
}

/// Takes a split job off its home, and returns its new one.
int LoadLp::release_home(int job) {
  int shortest = Forest::kNoLink;
  for (int index = 0; index < static_cast<int>(basis_.links.size()); ++index) {
    const Link& link = basis_.links[index];
    if (link.job == job && (shortest == Forest::kNoLink || link.other_time < basis_.links[shortest].other_time))
      shortest = index;
  }
  const Candidate to{basis_.links[shortest].other, basis_.links[shortest].other_time};
  remove_link(shortest);
  move_home(job, to);
  return to.index;
}

void LoadLp::remove_link(int index) {
  --link_count_[basis_.links[index].job];
  basis_.links[index] = basis_.links.back();
  basis_.links.pop_back();
}

void LoadLp::move_home(int job, Candidate to) {
  load_[homes_[job].index] -= homes_[job].time;
  load_[to.index] += to.time;
  largest_moved_ = std::max(largest_moved_, homes_[job].time);
  homes_[job] = to;
  if (link_count_[job] == 0) return;
  for (Link& link : basis_.links) {
    if (link.job != job) continue;
    link.home = to.index;
    link.home_time = to.time;
  }
}

void LoadLp::add_link(int job, Candidate to) {
  // Home is the shortest end: a long time counted in full and then nearly all shed would cancel badly.
  if (const Candidate from = homes_[job]; to.time < from.time) {
    move_home(job, to);
    to = from;
  }
  basis_.links.push_back({job, homes_[job].index, to.index, homes_[job].time, to.time, 0});
  ++link_count_[job];
}

}  // namespace loadstone
