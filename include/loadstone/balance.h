#pragma once

// Balancing inside a program, where a call has a millisecond: weights go into equal parts, so that the fullest part is
// as light as a short search can make it.
//
//     std::vector<double> weights{8, 7, 6, 5, 4, 2};
//     std::vector<int> part_of = balance(weights, 2, {.max_jobs = {3}});
//
// The answer depends on the arguments alone, and not on the clock, the cores, the processor or the system. The search
// does a fixed amount of work on the calling thread, and proves no bound. docs/balance.md is the guide.

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace loadstone {

/// In `apart`, a job that is free. In `previous`, one that is new.
inline constexpr int kUnlabelled = -1;

/// A list "by job" or "by part" holds for every row, or else has the entries of each row in turn. One "by part" may
/// also have one entry for all. An empty list asks for nothing.
struct BalanceOptions {
  /// By part: the most jobs.
  std::vector<std::int64_t> max_jobs{};
  /// By job: how much it takes up of one more resource, such as memory. Sums of decimals are exact.
  std::vector<double> sizes{};
  /// By part: the most that the sizes may add up to.
  std::vector<double> capacity{};
  /// By job: those with the same label go in different parts.
  std::vector<std::int64_t> apart{};
  /// By job: its part so far. Few jobs then move, and the fullest part may be 0.5% heavier for it. Jobs of a part that
  /// is past the last count as new.
  std::vector<std::int64_t> previous{};
  /// Scales the work. At 0 there is no search beyond longest first.
  double effort = 1;
  /// The weights are this many problems of one length, one after another.
  std::size_t rows = 1;
};

/// The part of each weight, from 0. It keeps every rule. Throws InputError, Infeasible or NoScheduleFound.
std::vector<int> balance(std::span<const double> weights, int parts, const BalanceOptions& options = {});

}  // namespace loadstone
