#include "rules/exact/set_lp.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace loadstone {
namespace {

constexpr double kTotalSetPrice = 1e9;
// A job left over costs this many times its largest share of a machine, which also caps its price.
constexpr double kSetLeftOverPenalty = 2;
// The weight of the best prices so far in those that are tried. More is steadier, and slower to turn.
constexpr double kSetSmoothing = 0.7;
// Sets that a round of pricing adds, over all classes, besides each class's best.
constexpr int kExtraJobSets = 30;
// Work for a search while generating, for each job; for an extra set; and when a proof hangs on it, over all classes.
constexpr std::int64_t kPricingWorkPerJob = 300;
constexpr std::int64_t kExtraWorkPerJob = 25;
constexpr std::int64_t kCarefulWork = 12'000'000;
// The master is solved once it is within this many machines of its optimum.
constexpr double kSetNearOptimum = 0.005;
constexpr std::size_t kMostKnownJobSets = 8000;

}  // namespace

SetLp::SetLp(const RuledProblem& problem, const Rates& rates, double target)
    : problem_(problem),
      search_(problem),
      scratch_(problem),
      rates_(static_cast<int>(problem.classes.size()), problem.num_limits()),
      row_of_job_(problem.num_jobs()),
      centre_(problem.num_jobs(), kCannotRun),
      prices_(problem.num_jobs()) {
  // A machine's worth is shared evenly among its dimensions, unless the rates know better.
  const double whole = std::max(target, 1e-100);
  for (int at = 0; at < std::ssize(problem.classes); ++at) {
    const int type = problem.classes[at].type;
    const double worth = rewards_.emplace_back(rates.cost(type, whole, problem.capacity(type)));
    const double even = (problem.num_types() == 1 ? 1 : 0.02) * worth;
    for (int dimension = 0; dimension <= problem.num_limits(); ++dimension) {
      const double full = dimension == 0 ? whole : std::max(problem.capacity(type)[dimension - 1], 1.0);
      rates_.of(at)[dimension] = problem.num_types() == 1 ? even / full / (1 + problem.num_limits())
                                                          : rates.of(type)[dimension] + (even / full);
    }
  }
  const double most = std::max(std::ranges::max(rewards_), 1e-300);
  for (double& reward : rewards_) reward = std::max(reward / most, 1e-3);
  for (const int job : problem.free_jobs) {
    row_of_job_[job] = static_cast<int>(penalties_.size());
    double& penalty = penalties_.emplace_back(kSetLeftOverPenalty);
    for (int at = 0; at < std::ssize(problem.classes); ++at) {
      const int type = problem.classes[at].type;
      if (problem.times.time(job, type) == kCannotRun) continue;
      double share = problem.sets[job].empty() ? 0.02 : 0.25;
      share = std::max(share, problem.time_alone(job, type) / whole);
      for (int limit = 0; limit < problem.num_limits(); ++limit)
        share = std::max(share, problem.demand(job)[limit] / std::max(problem.capacity(type)[limit], 1.0));
      penalty = std::min(penalty, kSetLeftOverPenalty * share * rewards_[at]);
      centre_[job] = std::min(centre_[job], rates_.cost(at, problem.times.time(job, type), problem.demand(job)) / most);
    }
  }
  std::ranges::replace(centre_, kCannotRun, 0.0);
}

void SetLp::ask(double target) {
  const bool is_easier = master_ && target >= target_ && has_rewards_;
  target_ = target;
  centre_bound_ = -kCannotRun;
  smoothing_ = 1;
  if (is_easier) return;
  std::vector<double> amounts(problem_.free_jobs.size(), 1);
  for (int at = 0; at < std::ssize(problem_.classes); ++at) amounts.push_back(copies(at));
  master_ = std::make_unique<Master>(amounts, penalties_, rewards_);
  has_rewards_ = true;
  if (known_.size() > kMostKnownJobSets) known_.erase(known_.begin(), known_.end() - kMostKnownJobSets);
  for (const auto& [load, set] : known_) {
    if (load <= target) add_to_master(set);
  }
}

void SetLp::add_to_master(const MachineSet& set) {
  std::vector<int> rows{class_row(set.machine_class)};
  for (const int job : set.jobs) rows.push_back(row_of_job_[job]);
  master_->add(rows);
}

SetLp::Status SetLp::solve(bool to_optimum, Limits& limits) {
  while (master_->optimise(limits)) {
    const bool is_covered = master_->left_over() < 1e-5;
    if (is_covered && (!to_optimum || master_->value() - centre_bound_ < kSetNearOptimum)) return Status::kCovered;
    const bool is_plain = smoothing_ == 0;
    const bool has_grown = generate(limits);
    if (surplus_ < 0) return Status::kRefuted;
    // Where smoothed prices find nothing that the master wants, they move towards its own.
    smoothing_ = has_grown ? kSetSmoothing : std::max(smoothing_ - 0.35, 0.0);
    if (!has_grown && is_plain) {
      // The rewards may have bought the jobs left over. If not, the question is too close to call.
      if (is_covered || !std::exchange(has_rewards_, false)) return Status::kCovered;
      master_->drop_rewards();
      centre_bound_ = -kCannotRun;
    }
    if (limits.exhausted()) break;
  }
  return Status::kPaused;
}

void SetLp::propose(std::span<const double> prices) {
  price_scale_ = kTotalSetPrice / std::max(std::accumulate(prices.begin(), prices.end(), 0.0), 1e-30);
  for (const int job : problem_.free_jobs) prices_[job] = std::rint(prices[job] * price_scale_);
}

void SetLp::prepare(int machine_class, double target, bool lists_all, Limits& limits) {
  search_.prepare(problem_.classes[machine_class].machines.front(), target, prices_, rates_.of(machine_class),
                  lists_all);
  limits.spend((4 * problem_.free_jobs.size()) +
               (std::size_t{20} * search_.num_candidates() * std::min(1 + (3 * problem_.num_limits()), 8)));
}

/// Returns an upper bound, which is `found` unless the work ran out.
double SetLp::maximise(std::int64_t work, std::vector<int>& best, double& found, Limits& limits) {
  found = 0;
  best.clear();
  const auto keep = [&](std::span<const int> jobs, double price) {
    best.assign(jobs.begin(), jobs.end());
    return (found = price) + 1;
  };
  return search_.search(SetSearch::kAnyJob, 1, work, keep, limits) ? found : search_.upper_bound();
}

/// One round of pricing. Returns whether the master gained a set that it wants.
bool SetLp::generate(Limits& limits) {
  std::vector<double> prices(centre_.size());
  for (const int job : problem_.free_jobs)
    prices[job] = (smoothing_ * centre_[job]) + ((1 - smoothing_) * std::max(master_->dual(row_of_job_[job]), 0.0));
  propose(prices);
  const auto classes = static_cast<int>(problem_.classes.size());
  const double total = std::accumulate(prices_.begin(), prices_.end(), 0.0);
  double bound = total / price_scale_;
  double hoped = -total;
  surplus_ = -total;
  bool has_grown = false;
  std::vector<int> best;
  for (int at = 0; at < classes; ++at) {
    prepare(at, target_, false, limits);
    double found = 0;
    surplus_ +=
        copies(at) * maximise(smoothing_ > 0 ? kPricingWorkPerJob * search_.num_candidates() : kCarefulWork / classes,
                              best, found, limits);
    has_grown = offer(at, best) || has_grown;
    for (int extra = 0; extra < std::min(kExtraJobSets / classes, search_.num_candidates()); ++extra) {
      const auto keep = [&](std::span<const int> jobs, double price) {
        best.assign(jobs.begin(), jobs.end());
        found = std::max(found, price);
        return price + 1;
      };
      search_.search(random_.below(search_.num_candidates()), 1, kExtraWorkPerJob * search_.num_candidates(), keep,
                     limits);
      has_grown = offer(at, best) || has_grown;
    }
    hoped += copies(at) * found;
    bound -= copies(at) * std::max(found / price_scale_, has_rewards_ ? rewards_[at] : 0);
  }
  if (hoped < 0 && surplus_ >= 0 && smoothing_ > 0) surplus_ = surplus(target_, limits);
  if (bound > centre_bound_) {
    centre_bound_ = bound;
    centre_ = std::move(prices);
  }
  return has_grown;
}

bool SetLp::offer(int machine_class, std::span<const int> jobs) {
  double gain = master_->dual(class_row(machine_class));
  for (const int job : jobs) gain += master_->dual(row_of_job_[job]);
  if (gain < 1e-7) return false;
  MachineSet set{machine_class, {jobs.begin(), jobs.end()}};
  const int machine = problem_.classes[machine_class].machines.front();
  const double before = scratch_.load(machine);
  for (const int job : jobs) scratch_.add(job, machine);
  add_to_master(known_.emplace_back(scratch_.load(machine), std::move(set)).second);
  for (const int job : jobs) scratch_.remove(job);
  scratch_.restore_load(machine, before);
  return true;
}

double SetLp::surplus(double target, Limits& limits) {
  double total = -std::accumulate(prices_.begin(), prices_.end(), 0.0);
  worth_.clear();
  std::vector<int> best;
  for (int at = 0; at < std::ssize(problem_.classes); ++at) {
    prepare(at, target, false, limits);
    double found = 0;
    total +=
        copies(at) * worth_.emplace_back(maximise(kCarefulWork / std::ssize(problem_.classes), best, found, limits));
  }
  return total;
}

bool SetLp::list_sets(double target, double slack, std::size_t most, std::int64_t work, std::vector<MachineSet>& sets,
                      Limits& limits) {
  bool is_complete = true;
  const auto by_loss = [](const MachineSet& one, const MachineSet& other) { return one.loss < other.loss; };
  for (int at = 0; at < std::ssize(problem_.classes); ++at) {
    prepare(at, target, true, limits);
    const auto keep = [&](std::span<const int> jobs, double price) {
      sets.push_back({at, {jobs.begin(), jobs.end()}, worth_[at] - price});
      if (sets.size() == 2 * most) {
        std::ranges::stable_sort(sets, by_loss);
        slack = sets[most].loss - 1;
        sets.resize(most);
        is_complete = false;
      }
      limits.spend(40);
      return worth_[at] - slack;
    };
    is_complete &=
        search_.search(SetSearch::kAnyJob, worth_[at] - slack, work / std::ssize(problem_.classes), keep, limits);
  }
  std::ranges::stable_sort(sets, by_loss);
  return is_complete;
}

Proof SetLp::proof(double target) const {
  Rates by_type(problem_.num_types(), problem_.num_limits());
  for (int machine = 0; machine < problem_.num_machines(); ++machine)
    std::ranges::copy(rates_.of(problem_.class_of[machine]), by_type.of(problem_.fleet.type_of(machine)).begin());
  return ruled_proof(problem_, target, prices_, by_type);
}

}  // namespace loadstone
