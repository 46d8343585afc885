#pragma once

#include <loadstone/instance.h>

#include <vector>

#include "problem/move_rule.h"
#include "problem/problem.h"

namespace loadstone {

/// Turns an instance into the Problem that the algorithms see, and their answer back. Pinned jobs become base
/// load, jobs that take no time somewhere are put there, and machines with the same times become copies.
class Reduction {
 public:
  /// A job with a time of zero may still have to stay elsewhere when moves are counted. The LP needs kSettle.
  enum class ZeroTimes { kSettle, kKeep };

  explicit Reduction(const Instance& instance, const PartialAssignment& pins = {},
                     ZeroTimes zeros = ZeroTimes::kSettle);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  /// The instance's index of one of the problem's jobs or machines.
  [[nodiscard]] int instance_job(int job) const { return instance_job_[job]; }
  [[nodiscard]] int instance_machine(int machine) const { return instance_machine_[machine]; }
  [[nodiscard]] int problem_machine(int machine) const { return problem_machine_[machine]; }

  /// The prediction in the problem's terms, less the entries that cannot hold. Jobs that suit any copy are
  /// spread over the copies.
  [[nodiscard]] Assignment reduce(const PartialAssignment& prediction) const;

  /// `reduced` is what reduce() made of the prediction.
  [[nodiscard]] MoveRule move_rule(const PartialAssignment& prediction, const Assignment& reduced) const;

  /// The instance's schedule. A job of no time stays where it was predicted if it can; the rest are spread evenly.
  [[nodiscard]] Assignment expand(const Assignment& assignment, const PartialAssignment& prediction = {}) const;

 private:
  void number_machines(const std::vector<int>& kind_of_type);
  void select_times(const std::vector<int>& kind_of_type);
  [[nodiscard]] bool is_free_on(int job, int type) const;
  [[nodiscard]] int named_place(int job, const PartialAssignment& prediction) const;
  [[nodiscard]] int type_for_free_job(int job, const PartialAssignment& prediction,
                                      const LeastLoaded& fewest_jobs) const;

  Instance instance_;
  PartialAssignment pins_;
  Problem problem_;
  std::vector<int> instance_job_;
  std::vector<int> instance_machine_;
  std::vector<int> problem_machine_;
};

}  // namespace loadstone
