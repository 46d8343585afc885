#include "exact/configuration/configuration_tree.h"

#include <algorithm>

namespace loadstone {

ConfigurationTree::ConfigurationTree(const Classes& classes, ConfigurationLp& lp, Remainder everything,
                                     std::int64_t capacity)
    : classes_(classes), lp_(lp), remainder_(std::move(everything)), capacity_(capacity) {
  lp_.ask(remainder_, capacity_);
}

ConfigurationTree::TreeStatus ConfigurationTree::search(Limits& limits) {
  for (; !limits.exhausted(); limits.spend(2000)) {
    const bool has_machines = std::ranges::max(remainder_.machines) > 0;
    const auto verdict = has_machines ? lp_.solve(true, limits) : ConfigurationLp::CoverStatus::kRefuted;
    if (verdict == ConfigurationLp::CoverStatus::kPaused) break;
    if (verdict == ConfigurationLp::CoverStatus::kCovered) dive();
    const bool is_stuck = verdict == ConfigurationLp::CoverStatus::kRefuted || path_.back().taken.empty();
    if (is_stuck && !turn_back(limits)) return is_complete_ ? TreeStatus::kNothingFits : TreeStatus::kGaveUp;
    if (std::ranges::max(remainder_.jobs) == 0) return TreeStatus::kPacked;
    lp_.ask(remainder_, capacity_);
  }
  return TreeStatus::kPaused;
}

/// Takes every set as often as it is wholly used; if none is, the most used one.
void ConfigurationTree::dive() {
  constexpr double kWhole = 1 - 1e-4;
  const auto largest =
      std::ranges::find_if(remainder_.jobs.rbegin(), remainder_.jobs.rend(), [](int jobs) { return jobs > 0; });
  Node& node =
      path_.emplace_back(Node{remainder_, lp_.prices(), static_cast<int>(remainder_.jobs.rend() - largest) - 1});
  for (const auto& [share, set] : lp_.cover()) {
    for (double left = share; left >= kWhole || (node.taken.empty() && left == share); --left) take(node, set);
  }
}

/// Leaves out the jobs that are gone already.
void ConfigurationTree::take(Node& node, const Configuration& set) {
  Configuration taken{.bin = set.bin, .sorts = {}};
  if (remainder_.machines[set.bin] == 0) return;
  for (const int sort : set.sorts) {
    if (remainder_.jobs[sort] == 0) continue;
    --remainder_.jobs[sort];
    taken.sorts.push_back(sort);
  }
  if (taken.sorts.empty()) return;
  --remainder_.machines[set.bin];
  node.taken.push_back(std::move(taken));
}

bool ConfigurationTree::turn_back(Limits& limits) {
  ++dead_ends_;
  for (; !path_.empty(); path_.pop_back()) {
    Node& node = path_.back();
    if (!std::exchange(node.is_listed, true)) {
      is_complete_ = lp_.list_sets_with(node.sort, node.remainder, node.prices, node.branches, limits) && is_complete_;
      if (node.taken.size() == 1) std::erase(node.branches, node.taken.front());
      std::ranges::reverse(node.branches);
    }
    if (node.branches.empty()) continue;
    remainder_ = node.remainder;
    node.taken.clear();
    take(node, node.branches.back());
    node.branches.pop_back();
    return true;
  }
  return false;
}

Assignment ConfigurationTree::schedule(int num_jobs) const {
  Assignment machine_of(num_jobs, kNoMachine);
  std::vector<std::size_t> jobs_used(classes_.num_sorts());
  std::vector<std::size_t> machines_used(classes_.num_bins());
  for (const Node& node : path_) {
    for (const Configuration& set : node.taken) {
      const int machine = classes_.machines[set.bin][machines_used[set.bin]++];
      for (const int sort : set.sorts) machine_of[classes_.jobs[sort][jobs_used[sort]++]] = machine;
    }
  }
  return machine_of;
}

}  // namespace loadstone
