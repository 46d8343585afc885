#include "problem/incumbent.h"

#include <utility>

namespace loadstone {

Incumbent::Incumbent(const Problem& problem, Clock::time_point start, std::function<void(const Progress&)> on_progress)
    : problem_(problem), start_(start), on_progress_(std::move(on_progress)) {}

bool Incumbent::offer(const Assignment& assignment, std::string_view method) {
  const double makespan = problem_.makespan(assignment);
  if (makespan >= makespan_) return false;
  assignment_ = assignment;
  makespan_ = makespan;
  report(method);
  return true;
}

void Incumbent::replace(const Assignment& assignment, std::string_view method) {
  makespan_ = kCannotRun;
  offer(assignment, method);
}

bool Incumbent::raise_bound(double bound, std::string_view method) {
  const double rounded = problem_.grid.round_up(bound);
  if (!(rounded > bound_)) return false;
  bound_ = rounded;
  if (makespan_ < kCannotRun) report(method);
  return true;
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
