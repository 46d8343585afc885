// The simplex's ratio test: given a cut, raise one side's weights as far as pays.
#include <algorithm>
#include <array>

#include "lp/load_lp.h"
#include "problem/tolerances.h"

namespace loadstone {
namespace {

// The list doubles when it soon proves too short, up to this many pairs: about 100 MB.
constexpr std::size_t kMostCandidates = 3'000'000;
// Weights are scaled back long before they could overflow.
constexpr double kLargestWeight = 1e30;

}  // namespace

bool LoadLp::pivot(int tier, Limits& limits) {
  ++pivots_;
  double raised_load = 0;
  double lowered_load = 0;
  raised_capacity_ = lowered_capacity_ = 0;
  for (const int type : members_) {
    const bool raised = side_[type] == Side::kRaised;
    (raised ? raised_load : lowered_load) += basis_.weight[type] * load_[type];
    (raised ? raised_capacity_ : lowered_capacity_) += basis_.weight[type] * copies_[type];
  }
  imbalance_ = (raised_load / raised_capacity_) - (lowered_load / lowered_capacity_);
  if (imbalance_ <= 0) return true;  // The fault was rounding noise.
  tipping_cost_ = 1.001 * imbalance_ / ((1 / raised_capacity_) + (1 / lowered_capacity_));

  find_listed_crossings(trusted_ratio(), limits);
  // A pass over the table costs about two units a pair. Keep the work on the list near the work on passes.
  const std::size_t pass = 2 * times_.num_entries();
  if (cross_until_level()) {
    if (scanned_ < pass || wanted_candidates_ <= fewest_candidates_) return true;
    return resize_list(wanted_candidates_ / 3, limits);
  }
  if (candidates_.is_complete()) {
    split_tier(tier);
    return true;
  }
  // The step goes past what the list can vouch for, so take it on the whole table and list again.
  if (!find_all_crossings(limits)) return false;
  if (!cross_until_level()) split_tier(tier);
  return resize_list(3 * scanned_ < pass ? wanted_candidates_ * 2 : wanted_candidates_, limits);
}

bool LoadLp::resize_list(std::size_t wanted, Limits& limits) {
  wanted_candidates_ = std::max(fewest_candidates_, std::min(wanted, kMostCandidates));
  return relist(candidates_.width_for(residual_, basis_, wanted_candidates_), limits);
}

double LoadLp::trusted_ratio() const {
  if (candidates_.is_complete()) return kCannotRun;
  double most_raised = 0;
  double least_lowered = kCannotRun;
  for (const int type : members_) {
    const double drift = basis_.weight[type] / listed_weight_[type];
    if (side_[type] == Side::kRaised) {
      most_raised = std::max(most_raised, drift);
    } else {
      least_lowered = std::min(least_lowered, drift);
    }
  }
  return candidates_.width() * (least_lowered / most_raised);
}

/// Records the crossing if its ratio is within `limit`, and lowers the limit if no step could pass it.
inline void LoadLp::note_crossing(int job, Candidate to, double cost_there, double& limit) {
  const double cost_here = homes_[job].time * basis_.weight[homes_[job].index];
  if (cost_there > limit * cost_here) return;
  const double ratio = cost_there / cost_here;
  crossings_.push_back({ratio, job, to});
  if (link_count_[job] > 0 || cost_here > tipping_cost_) limit = ratio;
}

void LoadLp::find_crossings_in(SmallTable& table, Limits& limits) {
  by_side_.resize(members_.size());
  std::size_t raised = 0;
  for (std::size_t last = members_.size() - 1; const int type : members_) {
    by_side_[raised] = by_side_[last] = type;
    const auto is_raised = static_cast<std::size_t>(side_[type] == Side::kRaised);
    raised += is_raised;
    last -= 1 - is_raised;
  }
  const std::span<const int> lowered = std::span(by_side_).subspan(raised);
  // Within a tier, a job that is cheaper on the lowered side is there already.
  const bool is_one_tier = basis_.tier[by_side_.front()] == basis_.tier[by_side_.back()];
  table.compare(std::span(by_side_).first(raised), lowered, basis_.weight, is_one_tier ? 1 - kNegligible : 0);
  limits.spend(homes_.size() * (1 + (members_.size() / 8)));
  for (double moved = 0; moved <= tipping_cost_;) {
    const int job = table.next_by_ratio();
    if (job == SmallTable::kNoJob) return;
    const Candidate from = homes_[job];
    if (!residual_.is_free(job) || side_[from.index] != Side::kRaised) continue;
    const Candidate to = table.cheapest(job, lowered, basis_.weight);
    const double cost_here = from.time * basis_.weight[from.index];
    crossings_.push_back({to.time * basis_.weight[to.index] / cost_here, job, to});
    if (link_count_[job] > 0) return;
    moved += cost_here;
  }
}

/// In stages, with no branch on what is read: a huge table's jobs are far beyond the caches, and the reads then
/// overlap.
void LoadLp::note_crossings_from(int type, double& limit) {
  constexpr std::size_t kBatch = 64;
  std::array<int, kBatch> jobs{};
  for (std::span<const Candidate> rest = candidates_.of_type(type); !rest.empty();) {
    const std::size_t size = std::min(rest.size(), kBatch);
    std::size_t count = 0;
    for (const Candidate& pair : rest.first(size)) {
      jobs[count] = pair.index;
      count += static_cast<std::size_t>(homes_[pair.index].index == type);
    }
    rest = rest.subspan(size);
    for (const int job : std::span(jobs).first(count)) __builtin_prefetch(candidates_.of_job(job).data());
    for (const int job : std::span(jobs).first(count)) {
      const double cost_here = homes_[job].time * basis_.weight[type];
      for (const Candidate& to : candidates_.of_job(job)) {
        if (const double cost = to.time * masked_weight_[to.index];
            cost <= limit * cost_here && side_[to.index] == Side::kLowered)
          note_crossing(job, to, cost, limit);
      }
    }
  }
}

void LoadLp::find_listed_crossings(double limit, Limits& limits) {
  crossings_.clear();
  if (small_) {
    find_crossings_in(*small_, limits);
    return;
  }
  std::size_t raised_pairs = 0;
  std::size_t lowered_pairs = 0;
  for (const int type : members_)
    (side_[type] == Side::kRaised ? raised_pairs : lowered_pairs) += candidates_.of_type(type).size();
  // Either side's lists hold every crossing, so read the shorter.
  const Side read = 2 * raised_pairs < lowered_pairs ? Side::kRaised : Side::kLowered;
  const std::size_t work = 2 * std::min(2 * raised_pairs, lowered_pairs);
  scanned_ += work;
  limits.spend(work);
  // Weights under which a pair off the other side fails the test of the limit, which few pass, so it is well predicted.
  std::ranges::fill(masked_weight_, read == Side::kRaised ? kCannotRun : 0);
  for (const int type : members_) {
    if (side_[type] != read) masked_weight_[type] = basis_.weight[type];
  }
  limit = std::min(limit, std::numeric_limits<double>::max());
  for (const int type : members_) {
    if (side_[type] != read) continue;
    if (read == Side::kRaised) {
      note_crossings_from(type, limit);
      continue;
    }
    const double weight = basis_.weight[type];
    for (const auto& [job, time] : candidates_.of_type(type)) {
      const Candidate& home = homes_[job];
      if (time * weight <= limit * (home.time * masked_weight_[home.index]) && side_[home.index] == Side::kRaised)
        note_crossing(job, {type, time}, time * weight, limit);
    }
  }
}

bool LoadLp::find_all_crossings(Limits& limits) {
  crossings_.clear();
  for (std::size_t type = 0; type < side_.size(); ++type) {
    masked_weight_[type] = side_[type] == Side::kLowered ? basis_.weight[type] : kCannotRun;
  }
  double limit = kCannotRun;
  for (int job = 0; job < times_.num_jobs(); ++job) {
    if (!residual_.is_free(job) || side_[homes_[job].index] != Side::kRaised) continue;
    if (!limits.spend(times_.row(job).size)) return false;
    const Candidate to = candidates_.cheapest(job, masked_weight_, residual_.threshold);
    if (to.index != kNoMachine) note_crossing(job, to, to.time * basis_.weight[to.index], limit);
  }
  return true;
}

/// Moves jobs across in order of ratio. The one that would tip the balance, or that is split already, links the
/// two sides. Returns false if the crossings run out first.
bool LoadLp::cross_until_level() {
  const auto later = [](const Crossing& one, const Crossing& other) { return one.ratio > other.ratio; };
  std::ranges::make_heap(crossings_, later);
  while (!crossings_.empty()) {
    std::ranges::pop_heap(crossings_, later);
    const auto [ratio, job, to] = crossings_.back();
    crossings_.pop_back();
    const Candidate from = homes_[job];
    if (side_[from.index] != Side::kRaised) continue;
    const double change = (from.time * basis_.weight[from.index] / raised_capacity_) +
                          (to.time * basis_.weight[to.index] / lowered_capacity_);
    if (link_count_[job] > 0 || change >= imbalance_) {
      raise_weights(ratio);
      add_link(job, to);
      return true;
    }
    imbalance_ -= change;
    move_home(job, to);
  }
  return false;
}

void LoadLp::raise_weights(double ratio) {
  double largest = 0;
  for (const int type : members_) {
    if (side_[type] == Side::kRaised) basis_.weight[type] *= ratio;
    largest = std::max(largest, basis_.weight[type]);
  }
  if (largest < kLargestWeight && largest > 1 / kLargestWeight) return;
  for (const int type : members_) {
    basis_.weight[type] /= largest;
    listed_weight_[type] /= largest;
  }
}

/// No job can leave the raised side and it is still the fuller, so its weights are infinitely larger.
void LoadLp::split_tier(int tier) {
  for (std::size_t type = 0; type < side_.size(); ++type) {
    if (basis_.tier[type] > tier || side_[type] == Side::kLowered) ++basis_.tier[type];
  }
  ++basis_.num_tiers;
}

/// A later tier is fuller than the first. It joins the tier before it if a job can go there, and else passes it.
bool LoadLp::promote_tier(int tier, Limits& limits) {
  members_.clear();
  for (int type = 0; type < static_cast<int>(side_.size()); ++type) {
    const int before = tier - basis_.tier[type];
    side_[type] = Side::kOutside;
    if (before != 0 && before != 1) continue;
    side_[type] = before == 0 ? Side::kRaised : Side::kLowered;
    members_.push_back(type);
  }
  tipping_cost_ = 0;  // Only the first crossing matters.
  if (candidates_.is_complete()) {
    find_listed_crossings(kCannotRun, limits);
  } else if (!find_all_crossings(limits)) {
    return false;
  }
  if (crossings_.empty()) {
    for (const int type : members_) basis_.tier[type] = side_[type] == Side::kRaised ? tier - 1 : tier;
    return true;
  }
  raise_weights(std::ranges::min(crossings_, {}, &Crossing::ratio).ratio);
  for (int& of_type : basis_.tier) of_type -= of_type >= tier ? 1 : 0;
  --basis_.num_tiers;
  return candidates_.is_complete() || relist(candidates_.width(), limits);
}

}  // namespace loadstone
