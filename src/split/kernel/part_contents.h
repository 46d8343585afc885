#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "split/kernel/batch.h"

namespace loadstone {

/// Stands for no job, in the place of one.
inline constexpr int kNobody = -1;

/// Where a batch's jobs are, and what the rules allow next. A job may be nowhere, as kNoMachine.
class PartContents {
 public:
  PartContents(const Batch& batch, Assignment schedule);

  [[nodiscard]] const Batch& batch() const { return *batch_; }
  [[nodiscard]] const Assignment& schedule() const { return part_of_; }
  [[nodiscard]] int part_of(int job) const { return part_of_[job]; }
  [[nodiscard]] std::int64_t load(int part) const { return loads_[part]; }
  [[nodiscard]] std::int64_t makespan() const { return std::ranges::max(loads_); }
  /// Heaviest first. Any change ends its life.
  [[nodiscard]] std::span<const int> jobs_in(int part) const {
    return {jobs_.data() + shelves_[part].first, static_cast<std::size_t>(shelves_[part].count)};
  }
  [[nodiscard]] int free_slots(int part) const { return batch_->slots[part] - shelves_[part].count; }
  /// Only if there are sizes.
  [[nodiscard]] Units room(int part) const { return room_[part]; }

  /// Whether `job` may enter a part that it is not in, if `leaving` leaves.
  [[nodiscard]] bool admits(int part, int job, int leaving = kNobody) const {
    if (leaving == kNobody && free_slots(part) <= 0) return false;
    if (!room_.empty() && batch_->sizes[job] > room_[part] + (leaving == kNobody ? 0 : batch_->sizes[leaving]))
      return false;
    const int rival = rival_in(part, job);
    return rival == kNobody || rival == leaving;
  }
  /// Whether `job` may go to `part`, and `back`, which may be nobody, come from there.
  [[nodiscard]] bool allows(int job, int part, int back) const {
    return admits(part, job, back) && (back == kNobody || admits(part_of_[job], back, job));
  }
  /// The job of that part from which `job` must be apart.
  [[nodiscard]] int rival_in(int part, int job) const {
    if (batch_->set_of.empty() || batch_->set_of[job] == Batch::kNoSet) return kNobody;
    const int set = batch_->set_of[job];
    const std::span<const int> members = batch_->sets[set];
    for (const int other : std::ssize(members) < shelves_[part].count ? members : jobs_in(part)) {
      if (part_of_[other] == part && batch_->set_of[other] == set) return other;
    }
    return kNobody;
  }

  /// Checks no rule.
  void move(int job, int part);

 private:
  /// A part's stretch of `jobs_`. One array serves all, since allocating would take longer than the search.
  struct Shelf {
    std::size_t first = 0;
    int count = 0;
    int length = 0;
  };

  void take_out(int job);
  void put_in(int job, int part);

  const Batch* batch_;
  Assignment part_of_;
  std::vector<std::int64_t> loads_;
  std::vector<Units> room_;
  std::vector<Shelf> shelves_;
  std::vector<int> jobs_;
};

}  // namespace loadstone
