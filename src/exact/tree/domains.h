#pragma once

#include <memory>
#include <span>
#include <vector>

#include "base/limits.h"
#include "problem/problem.h"
#include "problem/ticks.h"

namespace loadstone {

/// The question "is there a schedule within the target?", narrowed as the search goes down and restored as it
/// comes back. It holds only the jobs that have a choice, and only the pairs that the LP's weights leave open.
/// Times are in ticks.
class Domains {
 public:
  /// Check is_built() afterwards: a limit may be met, or too many pairs remain.
  Domains(const Problem& problem, std::span<const double> weights, double target, Limits& limits);

  [[nodiscard]] bool is_built() const { return built_; }
  /// Whether the weights alone show that nothing fits.
  [[nodiscard]] bool is_refuted() const { return refuted_; }

  [[nodiscard]] const Fleet& fleet() const { return problem_.fleet; }
  /// A pair that is ruled out has the time kCannotRun.
  [[nodiscard]] const TimeTable& times() const { return times_; }
  [[nodiscard]] int num_jobs() const { return times_.num_jobs(); }
  [[nodiscard]] int problem_job(int job) const { return problem_job_[job]; }
  /// Pairs are numbered job by job.
  [[nodiscard]] int first_pair(int job) const { return static_cast<int>(rows_->start[job]); }
  [[nodiscard]] int type(int pair) const { return rows_->type[pair]; }
  [[nodiscard]] double time(int pair) const { return rows_->time[pair]; }
  [[nodiscard]] bool is_open(int pair) const { return time(pair) < kCannotRun; }
  [[nodiscard]] int choices(int job) const { return choices_[job]; }
  [[nodiscard]] int pair_of(int job, int pair_type) const;

  [[nodiscard]] bool is_placed(int job) const { return placed_[job] != kNoMachine; }
  [[nodiscard]] const Assignment& placed() const { return placed_; }
  [[nodiscard]] std::span<const double> loads() const { return load_; }
  [[nodiscard]] double capacity() const { return capacity_; }
  [[nodiscard]] double room(int machine) const { return capacity_ - load_[machine]; }

  /// What pairs may cost beyond their jobs' cheapest, given a weighted bound, with room for rounding.
  [[nodiscard]] double slack_above(double bound) const { return (capacity_ * (1 + kProofMargin)) - bound; }

  /// Whatever was ruled out stays so under a lower target.
  void lower_target(double target);
  [[nodiscard]] const Ticks& ticks() const { return ticks_; }

  void rule_out(int job, int pair);
  void keep_only(int job, int pair);
  void place(int job, int machine);
  /// Rules out pairs that no longer fit, and places jobs with one machine left. False if a job has none.
  /// At a limit it stops short, and returns true.
  bool propagate(Limits& limits);

  [[nodiscard]] std::size_t mark() const { return trail_.size(); }
  void undo_to(std::size_t mark);

  /// The problem's schedule, given a machine for each job held here.
  [[nodiscard]] Assignment schedule_for(const Assignment& machines) const;

 private:
  struct Undo {
    int job;
    int pair;  // Negative for a placement.
    double time;
  };

  bool narrow(int job, std::vector<int>& shrunk);
  bool follow_up(std::vector<int>& shrunk, Limits& limits);
  void check_counts() const;
  void add_job(int job, std::span<const int> positions);

  const Problem& problem_;
  Ticks ticks_;
  double capacity_ = 0;
  bool built_ = false;
  bool refuted_ = false;
  std::shared_ptr<SparseRows> rows_ = std::make_shared<SparseRows>();
  TimeTable times_;
  std::vector<int> problem_job_;
  Assignment settled_;  // The problem's jobs that have no choice.
  Assignment placed_;
  std::vector<int> choices_;
  std::vector<double> load_;
  std::vector<double> most_room_;
  std::vector<Undo> trail_;
  std::vector<std::vector<std::pair<double, int>>> longest_first_;  // By type: times and jobs. Made when first needed.
};

}  // namespace loadstone
