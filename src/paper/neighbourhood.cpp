#include "paper/neighbourhood.h"

#include <algorithm>
#include <utility>

#include "lp/kernels.h"

namespace loadstone {
namespace {
// A longer sort could overrun the limit.
constexpr std::size_t kLongestUncheckedSort = 1 << 16;

/// A stable sort that gives up at a limit: millions of changes would take seconds.
void sort_by_rise(std::span<Change> changes, Limits& limits) {
  if (limits.exhausted()) return;
  if (changes.size() <= kLongestUncheckedSort) {
    std::ranges::stable_sort(changes, {}, &Change::rise);
    return;
  }
  const std::span<Change> front = changes.first(changes.size() / 2);
  sort_by_rise(front, limits);
  sort_by_rise(changes.subspan(front.size()), limits);
  if (!limits.exhausted()) std::ranges::inplace_merge(changes, front.end(), {}, &Change::rise);
}

}  // namespace

void Prices::set(const Problem& problem, const Assignment& fixed, std::span<const double> weights, Limits& limits) {
  weights_.assign(weights.begin(), weights.end());
  cheapest_.resize(problem.num_jobs());
  current_.resize(problem.num_jobs());
  bound_ = largest_fall_ = 0;
  for (int machine = 0; machine < problem.num_machines(); ++machine) {
    bound_ += weights[problem.fleet.type_of(machine)] * problem.base_load[machine];
  }
  for (int job = 0; job < problem.num_jobs() && limits.spend(problem.times.row(job).size); ++job) {
    cheapest_[job] = least_cost(problem.times.row(job), problem.num_types(), weights.data(), kNoThreshold);
    const int machine = fixed[job];
    current_[job] =
        machine == kNoMachine ? cheapest_[job] : weights[problem.fleet.type_of(machine)] * problem.time(job, machine);
    bound_ += current_[job];
    largest_fall_ = std::max(largest_fall_, current_[job] - cheapest_[job]);
  }
  bound_ *= 1 - kLongSumMargin;
}

Neighbourhood::Neighbourhood(const Problem& of, Assignment centre, NeighbourhoodKind of_kind, int max_changes)
    : problem(of), projection(std::move(centre)), kind(of_kind), depth(std::min(max_changes, of.num_jobs())) {}

void Neighbourhood::list_changes(double heavy_threshold, const Completion& root, Limits& limits) {
  basis = root.basis();
  prices.set(problem, projection, root.weights(), limits);
  const bool edits = kind == NeighbourhoodKind::kEdit;
  const double room = root.cutoff() - prices.bound() + (edits ? (depth - 1) * prices.largest_fall() : 0);
  const auto consider = [&](Change change) {
    change.rise = prices.rise(change);
    if (change.rise <= room) changes.push_back(change);
  };
  for (int job = 0; job < problem.num_jobs() && limits.spend(problem.times.row(job).size); ++job) {
    if (projection[job] != kNoMachine) {
      if (!edits) continue;
      consider({.job = job, .type = kNoMachine});
    }
    const Row row = problem.times.row(job);
    for (int at = 0; at < row.size; ++at) {
      if (row.time[at] > heavy_threshold && row.time[at] < kCannotRun) consider({job, row.type[at], row.time[at]});
    }
  }
  sort_by_rise(changes, limits);
}

NeighbourhoodWalk::NeighbourhoodWalk(const Neighbourhood& neighbourhood, Completion& completion)
    : neighbourhood_(neighbourhood),
      completion_(completion),
      fixed_(neighbourhood.projection),
      path_(neighbourhood.depth) {
  path_.front() = {neighbourhood.basis, neighbourhood.prices, neighbourhood.prices.bound()};
}

void NeighbourhoodWalk::explore(std::size_t change, Limits& limits) { descend(change, change + 1, 0, limits); }

void NeighbourhoodWalk::descend(std::size_t first, std::size_t last, int depth, Limits& limits) {
  const Node& node = path_[depth];
  const int later_changes = neighbourhood_.depth - depth - 1;
  const double later_fall =
      neighbourhood_.kind == NeighbourhoodKind::kEdit ? later_changes * node.prices.largest_fall() : 0;
  for (std::size_t index = first; index < last && limits.spend(2); ++index) {
    const Change& change = neighbourhood_.changes[index];
    if (node.root_bound + change.rise + (later_changes * std::min(neighbourhood_.changes.front().rise, 0.0)) >
        completion_.cutoff())
      break;
    if (fixed_[change.job] != neighbourhood_.projection[change.job]) continue;
    if (node.prices.bound() + node.prices.rise(change) - later_fall > completion_.cutoff()) continue;
    if (later_changes == 0 && repeats(node, change)) continue;
    for (const int machine : machines_for(change)) {
      if (!limits.spend(fixed_.size() + neighbourhood_.problem.num_machines())) return;
      visit(index, machine, depth, limits);
    }
  }
}

void NeighbourhoodWalk::visit(std::size_t index, int machine, int depth, Limits& limits) {
  const Change& change = neighbourhood_.changes[index];
  const int before = std::exchange(fixed_[change.job], machine);
  const bool is_last = depth + 1 == neighbourhood_.depth;
  const bool promising =
      completion_.complete(fixed_, path_[depth].basis, limits, is_last ? nullptr : &path_[depth + 1].settled);
  // Fixing more jobs never lowers the LP, but a later edit may.
  if (!is_last && (promising || neighbourhood_.kind == NeighbourhoodKind::kEdit)) {
    Node& child = path_[depth + 1];
    child.basis = completion_.basis();
    child.prices.set(neighbourhood_.problem, fixed_, completion_.weights(), limits);
    child.root_bound = path_[depth].root_bound + change.rise;
    descend(0, index, depth + 1, limits);
  }
  fixed_[change.job] = before;
}

bool NeighbourhoodWalk::repeats(const Node& node, const Change& change) const {
  return !node.settled.empty() && fixed_[change.job] == kNoMachine && node.settled[change.job] == change.type;
}

std::vector<int> NeighbourhoodWalk::machines_for(const Change& change) const {
  if (change.type == kNoMachine) return {kNoMachine};
  const Fleet& fleet = neighbourhood_.problem.fleet;
  std::vector<int> machines;
  for (int machine = fleet.begin(change.type); machine < fleet.end(change.type); ++machine) {
    if (machine != fixed_[change.job]) machines.push_back(machine);
  }
  // Copies with the same fixed load are interchangeable, as long as no edit can take a job off one of them.
  if (machines.size() > 1 && neighbourhood_.kind == NeighbourhoodKind::kAugment) {
    const std::vector<double> loads = neighbourhood_.problem.loads(fixed_);
    const auto load_of = [&](int machine) { return loads[machine]; };
    std::ranges::stable_sort(machines, {}, load_of);
    machines.erase(std::ranges::unique(machines, {}, load_of).begin(), machines.end());
  }
  return machines;
}

}  // namespace loadstone
