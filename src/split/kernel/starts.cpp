// First schedules that keep the rules.
#include <algorithm>
#include <numeric>

#include "split/kernel/kernel.h"
#include "split/kernel/part_contents.h"
#include "split/kernel/tournament.h"

namespace loadstone {
namespace {

// Making room gives up after this many looks at a part for each job of the batch.
constexpr std::int64_t kRoomMakingLooks = 64;
// Levelling the sizes gets this many times a search's work, since what follows a failure is far slower.
constexpr double kSizeLevellingEffort = 16;

int lightest_admitting(const PartContents& parts, int job) {
  int best = kNoMachine;
  for (int part = 0; part < parts.batch().num_parts(); ++part) {
    if ((best == kNoMachine || parts.load(part) < parts.load(best)) && part != parts.part_of(job) &&
        parts.admits(part, job))
      best = part;
  }
  return best;
}

/// Puts `job` in the place of the lightest job that can go elsewhere.
bool make_room(PartContents& parts, int job, std::int64_t& looks) {
  for (int other = parts.batch().num_jobs() - 1; other >= 0 && looks > 0; --other, --looks) {
    const int part = parts.part_of(other);
    if (part == kNoMachine || !parts.admits(part, job, other)) continue;
    looks -= parts.batch().num_parts();
    if (const int to = lightest_admitting(parts, other); to != kNoMachine) {
      parts.move(other, to);
      parts.move(job, part);
      return true;
    }
  }
  return false;
}

/// Each job, in that order, goes to the part that admits it and ranks least.
template <typename Rank>
std::optional<Assignment> pack_in_order(const Batch& batch, const std::vector<int>& order, const Rank& rank) {
  PartContents parts(batch, Assignment(order.size(), kNoMachine));
  std::int64_t looks = kRoomMakingLooks * batch.num_jobs();
  for (const int job : order) {
    int best = kNoMachine;
    for (int part = 0; part < batch.num_parts(); ++part) {
      if ((best == kNoMachine || rank(parts, part) < rank(parts, best)) && parts.admits(part, job)) best = part;
    }
    if (best != kNoMachine) {
      parts.move(job, best);
    } else if (!make_room(parts, job, looks)) {
      return std::nullopt;
    }
  }
  return parts.schedule();
}

std::vector<int> jobs_in_turn(const Batch& batch) {
  std::vector<int> order(batch.num_jobs());
  std::iota(order.begin(), order.end(), 0);
  return order;
}

/// Set by set, to the parts with the most free slots. Without sizes, this fails only where no schedule exists (Ryser).
std::optional<Assignment> deal_sets(const Batch& batch) {
  std::vector<int> order = jobs_in_turn(batch);
  if (!batch.set_of.empty())
    std::ranges::stable_sort(order, std::greater{}, [&](int job) { return batch.set_of[job]; });
  return pack_in_order(batch, order, [](const PartContents& parts, int part) { return -parts.free_slots(part); });
}

std::optional<Assignment> best_fit_by_size(const Batch& batch) {
  std::vector<int> order = jobs_in_turn(batch);
  std::ranges::stable_sort(order, std::greater{}, [&](int job) { return batch.sizes[job]; });
  return pack_in_order(batch, order, [](const PartContents& parts, int part) { return parts.room(part); });
}

/// Balances the sizes as if they were the weights. A part with less capacity starts fuller.
std::optional<Assignment> level_sizes(const GivenBatch& given, const Batch& batch, double effort) {
  const Units most = std::ranges::max(batch.capacity);
  const std::vector<double> sizes(given.sizes->demand.begin(), given.sizes->demand.end());
  std::vector<double> lacking;
  lacking.reserve(batch.capacity.size());
  for (const Units capacity : batch.capacity) lacking.push_back(static_cast<double>(most - capacity));
  const Batch by_size({sizes, given.parts, lacking, given.slots, nullptr, given.labels});
  std::optional<Assignment> start = longest_first(by_size);
  if (!start) start = deal_sets(by_size);
  if (!start) return std::nullopt;
  const std::int64_t work = work_for(by_size, kSizeLevellingEffort * std::max(effort, 1.0));
  const PartContents parts(batch,
                           batch.from_given(by_size.to_given(level(by_size, *start, by_size.bound, work).schedule)));
  for (int part = 0; part < batch.num_parts(); ++part) {
    if (parts.room(part) < 0) return std::nullopt;
  }
  return parts.schedule();
}

bool place_the_rest(PartContents& parts) {
  Tournament lightest(parts.batch());
  const auto enter_all = [&] {
    lightest.fill([&](int part) { return parts.load(part); });
    for (int part = 0; part < parts.batch().num_parts(); ++part) {
      if (parts.free_slots(part) <= 0) lightest.withdraw(part);
    }
  };
  enter_all();
  std::int64_t looks = kRoomMakingLooks * parts.batch().num_jobs();
  for (int job = 0; job < parts.batch().num_jobs(); ++job) {
    if (parts.part_of(job) != kNoMachine) continue;
    if (lightest.is_empty()) return false;
    const int part = parts.admits(lightest.winner(), job) ? lightest.winner() : lightest_admitting(parts, job);
    if (part == kNoMachine) {
      if (!make_room(parts, job, looks)) return false;
      enter_all();
      continue;
    }
    parts.move(job, part);
    parts.free_slots(part) > 0 ? lightest.set(part, parts.load(part)) : lightest.withdraw(part);
  }
  return true;
}

}  // namespace

std::optional<Assignment> completed(const Batch& batch, const Assignment& previous) {
  PartContents parts(batch, Assignment(previous.size(), kNoMachine));
  for (int job = 0; job < batch.num_jobs(); ++job) {
    if (previous[job] != kNoMachine && parts.admits(previous[job], job)) parts.move(job, previous[job]);
  }
  return place_the_rest(parts) ? std::optional(parts.schedule()) : std::nullopt;
}

std::optional<Assignment> longest_first(const Batch& batch) {
  PartContents parts(batch, Assignment(batch.num_jobs(), kNoMachine));
  return place_the_rest(parts) ? std::optional(parts.schedule()) : std::nullopt;
}

std::optional<Assignment> pack_tightly(const GivenBatch& given, const Batch& batch, double effort) {
  if (batch.sizes.empty()) return deal_sets(batch);
  const std::optional<Assignment> levelled = level_sizes(given, batch, effort);
  return levelled ? levelled : best_fit_by_size(batch);
}

}  // namespace loadstone
