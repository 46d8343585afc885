#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/limits.h"
#include "problem/problem.h"
#include "problem/ticks.h"

namespace loadstone {

/// A problem with equal jobs merged into *sorts*, and equal machines into *bins*. If those are still too many, near
/// ones are merged too and given the least of their times, so that whatever rules out a target here rules it out
/// for the problem.
struct Classes {
  static constexpr std::int64_t kTooLong = std::int64_t{1} << 60U;

  /// Pairs above the ceiling are left out. Empty if nothing small enough resembles the problem, or a limit is met.
  Classes(const Problem& problem, std::span<const double> weights, double ceiling, Limits& limits);

  [[nodiscard]] int num_sorts() const { return static_cast<int>(jobs.size()); }
  [[nodiscard]] int num_bins() const { return static_cast<int>(machines.size()); }
  [[nodiscard]] std::int64_t size(int sort, int bin) const { return sizes[(bin * jobs.size()) + sort]; }
  /// Whether a job of the first sort can take the place of one of the second, on any machine.
  [[nodiscard]] bool is_no_larger(int sort, int other) const {
    for (int bin = 0; bin < num_bins(); ++bin) {
      if (size(sort, bin) > size(other, bin)) return false;
    }
    return true;
  }

  Ticks ticks;
  std::vector<std::vector<int>> jobs;      // By sort, smallest first.
  std::vector<std::vector<int>> machines;  // By bin.
  std::vector<std::int64_t> sizes;
  std::vector<std::int64_t> base;  // By bin, as is the next.
  std::vector<double> weight;      // Of a tick, scaled so that the heaviest bin's ceiling weighs 1.
  std::vector<double> least;       // By sort: its least weighted size.
  bool is_exact = true;
};

}  // namespace loadstone
