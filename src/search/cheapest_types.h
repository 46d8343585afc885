#pragma once

#include <span>
#include <vector>

#include "problem/problem.h"

namespace loadstone {

/// Each job's few types of least weighted time, found when first asked for. A search that samples a long row at
/// random would seldom meet them.
class CheapestTypes {
 public:
  static constexpr int kListed = 8;

  /// `weights` must outlive it. Pairs longer than the ceiling are left out.
  CheapestTypes(const Problem& problem, std::span<const double> weights, double ceiling)
      : problem_(problem), weights_(weights), ceiling_(ceiling) {}

  /// Positions in the job's row, which must be longer than kListed.
  std::span<const int> of(int job);

 private:
  const Problem& problem_;
  std::span<const double> weights_;
  double ceiling_;
  std::vector<int> positions_;
};

}  // namespace loadstone
