// From a previous schedule to one that is nearly as good as a fresh one, by moving few jobs.
#include <algorithm>
#include <tuple>
#include <utility>

#include "split/kernel/kernel.h"
#include "split/kernel/part_contents.h"

namespace loadstone {
namespace {

// The fullest part may be heavier than a fresh schedule's by one part in this many, to save moves.
constexpr std::int64_t kSlackDivisor = 200;
// Once a trade helps, the search for a better one ends at this many parts.
constexpr int kPartsWeighed = 12;
// Mending may take this many times a search's work, since a move costs the caller far more.
constexpr std::int64_t kMendingEffort = 4;

/// Renumbers the parts, among those with the same limits, so that many jobs are where they were.
Assignment renumbered(const Batch& batch, Assignment schedule, const Assignment& previous) {
  const auto limits = [&](int part) {
    return std::tuple(batch.slots[part], batch.capacity.empty() ? 0 : batch.capacity[part], batch.busy[part]);
  };
  std::vector<std::pair<int, int>> pairs;
  for (int job = 0; job < batch.num_jobs(); ++job) {
    if (previous[job] != kNoMachine && limits(schedule[job]) == limits(previous[job]))
      pairs.emplace_back(schedule[job], previous[job]);
  }
  std::ranges::sort(pairs);
  std::vector<std::tuple<int, int, int>> shared;  // Jobs in common, negated, and the two parts.
  for (std::size_t at = 0; at < pairs.size(); ++at) {
    if (at == 0 || pairs[at] != pairs[at - 1]) shared.emplace_back(0, pairs[at].first, pairs[at].second);
    --std::get<0>(shared.back());
  }
  std::ranges::sort(shared);
  std::vector<int> number(batch.num_parts(), kNoMachine);
  std::vector<bool> is_taken(batch.num_parts());
  for (const auto& [count, part, old] : shared) {
    if (number[part] != kNoMachine || is_taken[old]) continue;
    number[part] = old;
    is_taken[old] = true;
  }
  std::vector<int> unnumbered;
  std::vector<int> untaken;
  for (int part = 0; part < batch.num_parts(); ++part) {
    if (number[part] == kNoMachine) unnumbered.push_back(part);
    if (!is_taken[part]) untaken.push_back(part);
  }
  std::ranges::stable_sort(unnumbered, {}, limits);
  std::ranges::stable_sort(untaken, {}, limits);
  for (std::size_t at = 0; at < untaken.size(); ++at) number[unnumbered[at]] = untaken[at];
  for (int& part : schedule) part = number[part];
  return schedule;
}

class Mender {
 public:
  Mender(PartContents parts, const Assignment& previous, std::int64_t goal, std::int64_t work)
      : parts_(std::move(parts)), weights_(parts_.batch().weights), previous_(previous), goal_(goal), work_(work) {}

  /// Takes load above the goal off each part, by the trades that take off the most for each job that they move.
  Assignment shed_excess() {
    std::vector<int> order(parts_.batch().num_parts());
    for (bool has_traded = true; has_traded && work_ > 0;) {
      has_traded = false;
      for (int part = 0; part < std::ssize(order); ++part) order[part] = part;
      std::ranges::sort(order, {}, [&](int part) { return std::pair(parts_.load(part), part); });
      work_ -= 30 * std::ssize(order);
      for (auto from = order.rbegin(); from != order.rend() && work_ > 0; ++from) {
        if (parts_.load(*from) > goal_ && relieve(*from, order)) has_traded = true;
      }
    }
    return parts_.schedule();
  }

  /// Sends jobs back to where they were, alone or in a swap, while that keeps the goal and saves a move.
  Assignment undo_moves() {
    for (bool has_undone = true; has_undone && work_ > 0;) {
      has_undone = false;
      for (int job = 0; job < std::ssize(previous_) && work_ > 0; ++job, --work_) {
        if (is_away(job, parts_.part_of(job)) != 0 && send_home(job)) has_undone = true;
      }
    }
    return parts_.schedule();
  }

 private:
  struct Swap {
    double worth = 0;
    std::int64_t peak = 0;
    int job = kNobody;
    int part = kNoMachine;
    int back = kNobody;
  };

  [[nodiscard]] int is_away(int job, int part) const {
    return static_cast<int>(job != kNobody && previous_[job] != kNoMachine && previous_[job] != part);
  }
  [[nodiscard]] int added_moves(int job, int part, int back) const {
    const int from = parts_.part_of(job);
    return is_away(job, part) - is_away(job, from) + is_away(back, from) - is_away(back, part);
  }
  [[nodiscard]] std::int64_t shift_of(int job, int back) const {
    return weights_[job] - (back == kNobody ? 0 : weights_[back]);
  }

  void swap(int job, int part, int back) {
    if (back != kNobody) parts_.move(back, parts_.part_of(job));
    parts_.move(job, part);
    work_ -= 30 + (2 * std::ssize(parts_.jobs_in(part)));
  }

  bool relieve(int from, const std::vector<int>& lightest_first) {
    Swap best;
    int weighed = 0;
    for (const int part : lightest_first) {
      --work_;
      if (parts_.load(part) >= goal_) continue;
      weigh_swaps(from, part, best);
      if (++weighed >= kPartsWeighed && best.part != kNoMachine) break;
    }
    if (best.part != kNoMachine) swap(best.job, best.part, best.back);
    return best.part != kNoMachine;
  }

  void weigh_swaps(int from, int part, Swap& best) {
    const std::int64_t excess = parts_.load(from) - goal_;
    const std::int64_t room = goal_ - parts_.load(part);
    const auto weigh = [&](int job, int back) {
      const std::int64_t shift = shift_of(job, back);
      if (shift <= 0 || shift >= excess + room) return;
      const std::int64_t shed = std::min(shift, excess) - std::max<std::int64_t>(shift - room, 0);
      const double worth = static_cast<double>(shed) / std::max<double>(added_moves(job, part, back), 0.5);
      const std::int64_t peak = parts_.load(part) + shift;
      if ((worth > best.worth || (worth == best.worth && peak < best.peak)) && parts_.allows(job, part, back))
        best = {worth, peak, job, part, back};
    };
    const std::span<const int> theirs = parts_.jobs_in(part);
    std::size_t at = 0;
    for (const int job : parts_.jobs_in(from)) {
      while (at < theirs.size() && shift_of(job, theirs[at]) < std::min(excess, room)) ++at;
      weigh(job, kNobody);
      if (at > 0) weigh(job, theirs[at - 1]);
      if (at < theirs.size()) weigh(job, theirs[at]);
    }
    work_ -= (8 * std::ssize(parts_.jobs_in(from))) + std::ssize(theirs);
  }

  bool send_home(int job) {
    const int home = previous_[job];
    const std::span<const int> there = parts_.jobs_in(home);
    work_ -= 2 * std::ssize(there);
    for (std::ptrdiff_t at = -1; at < std::ssize(there); ++at) {
      const int back = at < 0 ? kNobody : there[at];
      const std::int64_t shift = shift_of(job, back);
      if (parts_.load(home) + shift > goal_ || parts_.load(parts_.part_of(job)) - shift > goal_ ||
          added_moves(job, home, back) >= 0 || !parts_.allows(job, home, back))
        continue;
      swap(job, home, back);
      return true;
    }
    return false;
  }

  PartContents parts_;
  std::span<const std::int64_t> weights_;
  const Assignment& previous_;
  std::int64_t goal_;
  std::int64_t work_;
};

}  // namespace

Assignment with_few_moves(const Batch& batch, const Assignment& previous, const Levelled& fresh, std::int64_t work) {
  const std::int64_t goal = fresh.makespan + (fresh.makespan / kSlackDivisor);
  work = kMendingEffort * std::max(work, work_for(batch, 1));
  Levelled mended{.makespan = goal + 1};
  if (std::optional<Assignment> kept = completed(batch, previous)) {
    PartContents parts(batch, std::move(*kept));
    if (parts.makespan() <= goal) return parts.schedule();
    mended = level(batch, Mender(std::move(parts), previous, goal, work).shed_excess(), goal, work);
  }
  if (mended.makespan > goal) mended.schedule = renumbered(batch, fresh.schedule, previous);
  return Mender(PartContents(batch, std::move(mended.schedule)), previous, goal, work).undo_moves();
}

}  // namespace loadstone
