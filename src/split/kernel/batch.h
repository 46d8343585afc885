#pragma once

// The kernel that `balance` and `split` share, for machines that are all alike, here called parts. It works in whole
// numbers and counts its work, so its answer is the same on every system.

#include <loadstone/instance.h>

#include <cstdint>
#include <span>
#include <vector>

#include "base/lists.h"
#include "model/rule_data.h"

namespace loadstone {

/// One problem in the caller's terms. An empty list asks for nothing.
struct GivenBatch {
  std::span<const double> weights{};
  int parts = 1;
  std::span<const double> busy{};  // By part, as are the slots.
  std::span<const int> slots{};
  const Limit* sizes = nullptr;  // With a capacity for each part.
  std::span<const std::int64_t> labels{};
};

/// The same with the jobs numbered from the heaviest, and the weights in whole ticks.
struct Batch {
  static constexpr int kNoSet = -1;

  explicit Batch(const GivenBatch& given);

  [[nodiscard]] int num_jobs() const { return static_cast<int>(weights.size()); }
  [[nodiscard]] int num_parts() const { return static_cast<int>(busy.size()); }
  /// Whether more than its weight tells one job from another.
  [[nodiscard]] bool has_job_rules() const { return !sizes.empty() || !set_of.empty(); }

  [[nodiscard]] Assignment from_given(std::span<const int> parts) const;
  [[nodiscard]] Assignment to_given(std::span<const int> parts) const;

  std::vector<int> given_job;
  std::vector<std::int64_t> weights;
  std::vector<std::int64_t> busy;
  std::vector<int> slots;
  std::vector<Units> sizes;  // Empty if there are none, and so is the capacity.
  std::vector<Units> capacity;
  Lists sets;               // Of two or more jobs that must be apart.
  std::vector<int> set_of;  // Empty if there is no set.
  /// A load can be shifted left by this, to hold a part's number too.
  unsigned part_bits = 0;
  /// No fullest part is lighter.
  std::int64_t bound = 0;
};

}  // namespace loadstone
