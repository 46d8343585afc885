#include "problem/incumbent.h"

#include <fmt/format.h>

#include <utility>

#include "base/checks.h"

namespace loadstone {

Incumbent::Incumbent(const Workload& workload, Clock::time_point start,
                     std::function<void(const Progress&)> on_progress)
    : workload_(workload), start_(start), on_progress_(std::move(on_progress)) {}

double Incumbent::makespan_of(const Assignment& assignment) const {
  const Evaluation evaluation = evaluate(workload_, assignment);
  if (checks_are_on()) ensure(evaluation.is_valid(), "a schedule that is offered is valid");
  return evaluation.makespan();
}

bool Incumbent::offer(const Assignment& assignment, std::string_view method) {
  return keep_if_better(assignment, makespan_of(assignment), method);
}

double Incumbent::consider(const Assignment& assignment, std::string_view method) {
  const double makespan = evaluate(workload_, assignment).makespan();
  keep_if_better(assignment, makespan, method);
  return makespan;
}

bool Incumbent::keep_if_better(const Assignment& assignment, double makespan, std::string_view method) {
  if (makespan >= makespan_) return false;
  assignment_ = assignment;
  makespan_ = makespan;
  ++ledger_[method].schedules;
  catch_false_bound();
  report(method);
  return true;
}

void Incumbent::replace(const Assignment& assignment, std::string_view method) {
  makespan_ = kCannotRun;
  offer(assignment, method);
}

bool Incumbent::raise_bound(double bound, std::string_view method) {
  const double rounded = workload_.grid.round_up(bound);
  if (!(rounded > bound_) || !fault_.empty()) return false;
  bound_ = rounded;
  bound_method_ = method;
  ++ledger_[method].bounds;
  catch_false_bound();
  if (makespan_ < kCannotRun) report(method);
  return true;
}

void Incumbent::certify(const Proof& proof, std::string_view method) {
  raise_bound(proof.bound, method);
  const double bound = workload_.grid.round_up(proof.bound);
  if (bound <= proof_.bound || !fault_.empty()) return;
  proof_ = proof;
  proof_.bound = bound;
}

void Incumbent::catch_false_bound() {
  if (bound_ <= makespan_ * (workload_.grid.is_exact() ? 1 : 1 + Grid::kTolerance)) return;
  note_fault(fmt::format("the bound of {} from '{}' is above the makespan of a valid schedule, {}", bound_,
                         bound_method_, makespan_));
}

void Incumbent::note_fault(std::string fault) {
  fault_ = std::move(fault);
  if (checks_are_on()) ensure(false, fault_.c_str());
  bound_ = 0;
  proof_ = {};
  for (Progress& step : history_) step.lower_bound = 0;
}

void Incumbent::report(std::string_view method) {
  constexpr std::size_t kMaxHistory = 1024;
  if (history_.size() == kMaxHistory) {
    for (std::size_t at = 0; at < kMaxHistory / 2; ++at) history_[at] = history_[2 * at];
    history_.resize(kMaxHistory / 2);
  }
  history_.push_back({seconds_since(start_), makespan_, bound_, method});
  if (on_progress_) on_progress_(history_.back());
}

}  // namespace loadstone
