#pragma once

#include <loadstone/check.h>

#include <vector>

#include "check/rules/worth_search.h"

namespace loadstone::checker {

/// Decides a certificate that needs the rules. Each machine's greatest worth is kept in a range, and ranges are
/// narrowed until their sum is on one side of the total.
class RuledProofCheck {
 public:
  /// The proof's bound is above 0, and the pins keep the rules.
  RuledProofCheck(const WholeProblem& problem, const Proof& proof);

  /// Whether the certificate's rates show the claim, in one pass over the times.
  [[nodiscard]] bool holds_at_the_rates();
  /// If they do not.
  [[nodiscard]] ProofStatus search(Work work);

 private:
  /// Machines that can take the same sets.
  struct Alike {
    Start start{};
    int copies = 1;
    Range worth{};
    std::vector<double> rates{};
    std::int64_t effort = 0;
    bool is_given_up = false;

    [[nodiscard]] bool is_open() const { return !is_given_up && worth.low < worth.high; }
  };

  [[nodiscard]] std::vector<double> rates_of(int type) const;
  [[nodiscard]] std::vector<Start> starts() const;
  /// Each pair of a job that is not pinned to a machine and is worth something, if it fits alone.
  template <typename Visit>
  void for_each_candidate(const Visit& visit) const;
  void merge_alike(const std::vector<std::vector<int>>& jobs_of_type);
  [[nodiscard]] Wide sum_of(Price Range::* end) const;

  const WholeProblem& problem_;
  const Proof& proof_;
  Prices prices_;  // In units of their common divisor, so that bounds round down further.
  Price divisor_ = 0;
  Wide total_ = 0;
  std::vector<Alike> machines_;
};

}  // namespace loadstone::checker
