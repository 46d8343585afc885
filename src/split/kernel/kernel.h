#pragma once

// The steps of the kernel. Each takes and gives the part of every job, numbered as in the Batch.

#include <cstdint>
#include <optional>

#include "split/kernel/batch.h"

namespace loadstone {

/// Longest first, each job in the lightest part that admits it. Nothing, if some job then finds no part.
std::optional<Assignment> longest_first(const Batch& batch);

/// The same for the jobs that `previous` has nowhere, or where they break a rule. The others stay.
std::optional<Assignment> completed(const Batch& batch, const Assignment& previous);

/// Any schedule that keeps the rules, whatever its loads, if a quick search finds one.
std::optional<Assignment> pack_tightly(const GivenBatch& given, const Batch& batch, double effort);

/// The work that a search of this batch gets. A unit is about a nanosecond.
std::int64_t work_for(const Batch& batch, double effort);

struct Levelled {
  Assignment schedule;
  std::int64_t makespan = 0;
};

/// Lightens the fullest part until it weighs no more than `goal`, or the work is spent. `start` keeps the rules, and so
/// does the result, which is never worse.
Levelled level(const Batch& batch, Assignment start, std::int64_t goal, std::int64_t work);

/// As level(), and also tries a new start by first fit, which often wins where parts have few jobs.
Levelled level_and_refit(const Batch& batch, Assignment start, std::int64_t goal, std::int64_t work);

/// A schedule that is nearly as good as `fresh`, and leaves most jobs where `previous` has them.
Assignment with_few_moves(const Batch& batch, const Assignment& previous, const Levelled& fresh, std::int64_t work);

}  // namespace loadstone
