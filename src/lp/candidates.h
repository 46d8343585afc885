#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "base/random.h"
#include "lp/basis.h"
#include "lp/residual.h"

namespace loadstone {

/// Ties stall the simplex, so it sees every time stretched by a fixed pseudo-random factor of up to 1 + this.
inline constexpr double kPerturbation = 1e-9;

inline double perturbed(double time, int job, int type) {
  const std::uint64_t pair = (static_cast<std::uint64_t>(job) << 20U) + static_cast<std::uint64_t>(type) + 1;
  return time * (1 + (kPerturbation * unit_interval(scramble(pair))));
}

/// A pair seen from one of its ends: `index` is the type or the job at the other. The time is perturbed.
struct Candidate {
  int index = 0;
  double time = 0;
};

/// The near ties: for each job, the pairs that cost at most `width` times its cheapest. Until the weights have
/// drifted apart by that factor, no other pair can enter the basis, so a pivot looks at these alone.
class Candidates {
 public:
  explicit Candidates(const TimeTable& times);

  /// The width at which about `wanted` pairs are listed beyond each job's cheapest.
  double width_for(const Residual& residual, const Basis& basis, std::size_t wanted);

  enum class Listing { kListed, kJobHasNoPair, kStopped };
  /// Lists the pairs, and sets `homes` to each free job's cheapest.
  Listing rebuild(const Residual& residual, const Basis& basis, double width, std::span<Candidate> homes,
                  Limits& limits);

  /// The job's cheapest pair under these weights, infinite for types to leave out; index kNoMachine if it has none.
  Candidate cheapest(int job, std::span<const double> weight, double threshold);

  /// Infinite when every pair within the threshold is listed, whatever its tier.
  [[nodiscard]] double width() const { return width_; }
  [[nodiscard]] bool is_complete() const { return width_ == kCannotRun; }
  /// Empty for a job that has no choice.
  [[nodiscard]] std::span<const Candidate> of_job(int job) const {
    return {by_job_.data() + job_start_[job], by_job_.data() + job_start_[job + 1]};
  }
  [[nodiscard]] std::span<const Candidate> of_type(int type) const {
    return {by_type_.data() + type_start_[type], by_type_.data() + type_start_[type + 1]};
  }

 private:
  int near_positions(const Row& row, const Basis& basis, double threshold, double width);
  void index_by_type();

  const TimeTable& times_;
  double width_ = kCannotRun;
  std::vector<std::size_t> job_start_;
  std::vector<std::size_t> type_start_;
  std::vector<Candidate> by_job_;
  std::vector<Candidate> by_type_;
  std::vector<int> positions_;
  std::vector<double> ratios_;
};

}  // namespace loadstone
