#pragma once

#include <loadstone/instance.h>

#include <vector>

#include "problem/move_rule.h"
#include "problem/problem.h"

namespace loadstone {

/// Numbers the distinct columns from 0. Types in `alone` are never merged.
std::vector<int> kinds_of_types(const InstanceData& data, const std::vector<bool>& alone);

/// Turns an instance into the Problem that the algorithms see, and their answer back. Groups become single jobs, pinned
/// jobs become base load, jobs that take no time somewhere are put there, and machines with the same times become
/// copies.
class Reduction {
 public:
  /// Where moves are counted, a job with a time of zero may have to stay elsewhere. The LP needs kFree.
  enum class Moves { kFree, kCounted };

  explicit Reduction(const Instance& instance, const PartialAssignment& pins = {}, Moves moves = Moves::kFree);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  /// The instance's index of one of the problem's jobs (with groups, that of the group) or machines.
  [[nodiscard]] int instance_job(int job) const { return instance_job_[job]; }
  [[nodiscard]] int instance_machine(int machine) const { return instance_machine_[machine]; }
  [[nodiscard]] int problem_machine(int machine) const { return problem_machine_[machine]; }

  /// The prediction in the problem's terms, less the entries that cannot hold. Jobs that suit any copy are
  /// spread over the copies.
  [[nodiscard]] Assignment reduce(const PartialAssignment& by_job) const;

  /// `reduced` is what reduce() made of the prediction. A group that it splits has moved already, and is free.
  [[nodiscard]] MoveRule move_rule(const PartialAssignment& by_job, const Assignment& reduced) const;

  /// The instance's schedule. A job of no time stays where it was predicted if it can; the rest are spread evenly.
  [[nodiscard]] Assignment expand(const Assignment& assignment, const PartialAssignment& by_job = {}) const;

 private:
  void number_machines(const std::vector<int>& kind_of_type);
  void select_times(const std::vector<int>& kind_of_type);
  [[nodiscard]] bool is_free_on(int job, int type) const;
  [[nodiscard]] int named_place(int job, const PartialAssignment& prediction) const;
  [[nodiscard]] int type_for_free_job(int job, const PartialAssignment& prediction,
                                      const LeastLoaded& fewest_jobs) const;

  Instance grouped_;   // As given,
  Instance instance_;  // and with a job a group. The pins are in its terms.
  PartialAssignment pins_;
  Problem problem_;
  std::vector<int> instance_job_;
  std::vector<int> instance_machine_;
  std::vector<int> problem_machine_;
};

}  // namespace loadstone
