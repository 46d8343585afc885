#pragma once

// The one way through a solve. A public function validates its options, makes a Context, asks solve_problem() one
// question or several, and gives the Solution that it settles on to make_result().

#include <loadstone/solve.h>

#include <functional>
#include <optional>
#include <string>

#include "solve/run.h"

namespace loadstone {

/// What all the questions of one call share.
struct Context {
  Clock::time_point start;
  ThreadPool& threads;
  Limits limits;
  Ledger ledger{};
  std::string fault{};  // The first.
  /// Under rules, a schedule to begin from. It may be empty, leave jobs out, or break rules.
  Assignment warm_start{};
};

/// One question. Of the options, the limits, the threads and the deadline are not read.
struct Request {
  Options options;
  /// Of what is left of the context's limits.
  double share = 1;
  /// Ends the solve early, as completed.
  std::function<bool(const Progress&)> is_enough{};
  /// In place of the options' algorithm.
  std::function<Ending(const Run&)> method{};
  /// Gets each new schedule, in the instance's terms.
  std::function<void(const Assignment&, const Progress&)> on_schedule{};
  /// Under rules: only whether a schedule can end by this time is asked.
  double ceiling = kCannotRun;
  /// Under rules: also find what each rule costs.
  bool explains = false;
};

// A certificate has this share of the limit kept for it. If more is left, it may use a few seconds' work, or as much
// as the solve took.
inline constexpr double kProofShare = 0.2;
inline constexpr std::uint64_t kLeastProofWork = 1'000'000'000;

/// Stops a solve when the user does, or once its request has enough.
class EarlyEnd {
 public:
  explicit EarlyEnd(const Request& request)
      : request_(request), pass_on_(request.options.stop_token, [this] { stop_.request_stop(); }) {}

  void look_at(const Progress& progress) {
    if (request_.is_enough && request_.is_enough(progress)) stop_.request_stop();
  }
  [[nodiscard]] std::stop_token token() const { return stop_.get_token(); }
  [[nodiscard]] bool had_enough() const {
    return stop_.stop_requested() && !request_.options.stop_token.stop_requested();
  }

 private:
  const Request& request_;
  std::stop_source stop_;
  std::stop_callback<std::function<void()>> pass_on_;
};

/// An answer, in the instance's terms. Under rules it may have no schedule; an infinite bound says that there is none.
struct Solution {
  Assignment schedule{};
  double makespan = kCannotRun;
  double bound = 0;
  Grid grid{};  // On which the bound was proved.
  Ending ending{};
  std::vector<Progress> history{};
  std::optional<Proof> proof{};
  std::string failure{};  // What is known of why it has no schedule.
  std::vector<RuleCost> rule_costs{};

  /// Takes another's schedule, and keeps its own bound.
  void adopt(const Solution& other);
};

Solution solve_problem(const Instance& instance, const Request& request, Context& context);

/// The options for a question that the user does not see: no progress, no certificate, and only `auto`.
Options behind_the_scenes(Options options);

/// Throws Infeasible or NoScheduleFound, for a solution with no schedule.
[[noreturn]] void throw_failure(const Solution& solution);

/// All that follows from a schedule and a bound: loads, gap, status, the reason for stopping, and the moves.
Result make_result(const Instance& instance, const Options& options, Solution solution, const Context& context);

}  // namespace loadstone
