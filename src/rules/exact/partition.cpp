#include "rules/exact/partition.h"

#include <algorithm>
#include <numeric>

namespace loadstone {

Partition::Partition(const RuledProblem& problem, std::vector<MachineSet> sets, double surplus)
    : problem_(problem),
      sets_(std::move(sets)),
      bit_of_job_(problem.num_jobs()),
      counts_(problem.num_jobs()),
      least_loss_(problem.num_jobs()) {
  for (int at = 0; at < std::ssize(problem.free_jobs); ++at) bit_of_job_[problem.free_jobs[at]] = at;
  for (const MachineClass& one : problem.classes) machines_left_.push_back(static_cast<int>(one.machines.size()));
  Node& root = path_.emplace_back(Node{std::vector<int>(sets_.size()), {}, surplus});
  std::iota(root.live.begin(), root.live.end(), 0);
  Limits unlimited;
  choose_branches(root, unlimited);
}

void Partition::choose_branches(Node& node, Limits& limits) {
  for (const int job : problem_.free_jobs) {
    counts_[job] = 0;
    least_loss_[job] = kCannotRun;
  }
  for (const int set : node.live) {
    const double share = sets_[set].loss / static_cast<double>(sets_[set].jobs.size());
    for (const int job : sets_[set].jobs) {
      ++counts_[job];
      least_loss_[job] = std::min(least_loss_[job], share);
    }
  }
  limits.spend((6 * node.live.size()) + problem_.free_jobs.size());
  int rarest = -1;
  double loss = 0;
  for (const int job : problem_.free_jobs) {
    if (node.covered[bit_of_job_[job]]) continue;
    loss += least_loss_[job];
    if (rarest < 0 || counts_[job] < counts_[rarest]) rarest = job;
  }
  if (loss > node.surplus + 0.5) return;
  std::ranges::copy_if(node.live, std::back_inserter(node.branches),
                       [&](int set) { return std::ranges::count(sets_[set].jobs, rarest) > 0; });
  std::ranges::reverse(node.branches);
}

Partition::Status Partition::search(Limits& limits) {
  while (!path_.empty()) {
    if (!limits.spend(1)) return Status::kPaused;
    Node& node = path_.back();
    if (std::exchange(node.is_entered, true)) {
      ++machines_left_[sets_[node.branches.back()].machine_class];
      node.branches.pop_back();
    }
    if (node.branches.empty()) {
      path_.pop_back();
      continue;
    }
    const MachineSet& taken = sets_[node.branches.back()];
    --machines_left_[taken.machine_class];
    Node child{{}, node.covered, node.surplus - taken.loss};
    for (const int job : taken.jobs) child.covered.set(bit_of_job_[job]);
    if (child.covered.count() == problem_.free_jobs.size()) return Status::kFound;
    const auto is_covered = [&](int job) { return child.covered[bit_of_job_[job]]; };
    std::size_t seen = 0;
    for (; seen < node.live.size() && sets_[node.live[seen]].loss <= child.surplus; ++seen) {
      const MachineSet& set = sets_[node.live[seen]];
      if (machines_left_[set.machine_class] > 0 && std::ranges::none_of(set.jobs, is_covered))
        child.live.push_back(node.live[seen]);
    }
    limits.spend(3 * seen);
    choose_branches(child, limits);
    path_.push_back(std::move(child));
  }
  return Status::kNone;
}

Assignment Partition::schedule() const {
  Assignment schedule = problem_.pins;
  std::vector<std::size_t> used(problem_.classes.size());
  for (const Node& node : path_) {
    const MachineSet& set = sets_[node.branches.back()];
    const int machine = problem_.classes[set.machine_class].machines[used[set.machine_class]++];
    for (const int job : set.jobs) schedule[job] = machine;
  }
  return schedule;
}

}  // namespace loadstone
