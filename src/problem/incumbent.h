#pragma once

#include <loadstone/solve.h>

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "base/limits.h"
#include "model/evaluate.h"
#include "problem/ledger.h"

namespace loadstone {

/// The best schedule and the best bound so far. Every new one passes through here, and a schedule through
/// evaluate(). Workers only read it; what they find is merged in a fixed order between
/// rounds, which is what makes a run repeatable.
///
/// A bound above a schedule's makespan is a bug. Where checks are on it throws; otherwise it is noted as the
/// fault(), and every bound is dropped.
class Incumbent {
 public:
  Incumbent(const Workload& workload, Clock::time_point start, std::function<void(const Progress&)> on_progress = {});

  /// Keeps the schedule if it is better, and returns whether it was.
  bool offer(const Assignment& assignment, std::string_view method);
  /// As offer(), for a schedule that may break a rule. Returns its makespan, which is then kCannotRun.
  double consider(const Assignment& assignment, std::string_view method);
  /// Keeps the schedule even if it is worse: for a method whose own answer is wanted.
  void replace(const Assignment& assignment, std::string_view method);
  /// `bound` must be proved. Returns whether it is better.
  bool raise_bound(double bound, std::string_view method);

  /// As raise_bound(), and keeps the prices, which are by job or empty, if no better ones are known.
  void certify(const Proof& proof, std::string_view method);
  /// Drops every bound, now and later.
  void note_fault(std::string fault);

  /// kCannotRun for a schedule that is not valid. Where checks are on, that throws: none should ever be offered.
  [[nodiscard]] double makespan_of(const Assignment& assignment) const;

  [[nodiscard]] const Workload& workload() const { return workload_; }
  [[nodiscard]] const Assignment& assignment() const { return assignment_; }
  [[nodiscard]] double makespan() const { return makespan_; }
  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] const Proof& proof() const { return proof_; }
  [[nodiscard]] bool is_optimal() const { return fault_.empty() && workload_.grid.meets(bound_, makespan_); }
  [[nodiscard]] double gap() const { return is_optimal() ? 0 : (makespan_ - bound_) / makespan_; }
  [[nodiscard]] const std::vector<Progress>& history() const { return history_; }
  [[nodiscard]] const std::string& fault() const { return fault_; }
  Ledger& ledger() { return ledger_; }

 private:
  bool keep_if_better(const Assignment& assignment, double makespan, std::string_view method);
  void catch_false_bound();
  void report(std::string_view method);

  Workload workload_;
  Clock::time_point start_;
  std::function<void(const Progress&)> on_progress_;
  Assignment assignment_;
  double makespan_ = kCannotRun;
  double bound_ = 0;
  std::vector<Progress> history_;
  Proof proof_;
  Ledger ledger_;
  std::string_view bound_method_;
  std::string fault_;
};

}  // namespace loadstone
