#pragma once

#include <loadstone/instance.h>
#include <loadstone/proof.h>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

namespace loadstone {

/// kAuto is the one to use. The others are the paper's algorithms, unpolished, for research.
enum class Algorithm { kAuto, kGuided, kGuidedEdit, kLst, kLstPtas, kMordechai };

/// kOptimal only when the bound meets the makespan: exactly for whole or fixed-decimal times, else to 1e-9.
enum class Status { kOptimal, kFeasible };

enum class StopReason { kOptimal, kGap, kCompleted, kTimeLimit, kWorkLimit, kInterrupted };

/// The names that the command line and the result JSON use.
std::string_view to_string(Algorithm algorithm);
std::string_view to_string(Status status);
std::string_view to_string(StopReason reason);
Algorithm parse_algorithm(std::string_view name);

/// The state of a solve just after a better schedule or a better bound.
struct Progress {
  double seconds = 0;
  double makespan = 0;
  double lower_bound = 0;
  /// What made the improvement, for logs. The text is static; its values may change between releases.
  std::string_view method{};
};

struct Options {
  /// A guess at where some jobs belong. It may be wrong or stale: entries that cannot hold are ignored and counted.
  std::optional<PartialAssignment> prediction{};
  /// Assignments that must hold.
  PartialAssignment pins{};
  /// At most this many predicted jobs end up elsewhere. Needs a prediction and kAuto. The lower bound and the
  /// status then speak of schedules within the cap. With groups, it counts groups.
  std::optional<std::size_t> max_moves{};

  Algorithm algorithm = Algorithm::kAuto;
  /// The paper's epsilon, in (0, 1): a time above epsilon x makespan is heavy.
  double epsilon = 0.01;
  /// The paper's K: how many heavy assignments the search may add or edit. Time grows as (jobs x machines)^K.
  int budget = 1;

  /// kAuto stops once (makespan - lower bound) / makespan is at most this. Use 0 to ask for a proof.
  double gap = 1e-4;
  /// Wall time. Unset means 10 s for kAuto without a work limit, and otherwise no limit.
  std::optional<double> time_limit_seconds{};
  /// When the clock started, if reading the input should count. Unset means at the call.
  std::optional<std::chrono::steady_clock::time_point> started{};
  /// A repeatable limit: the same build, input, seed, threads and work limit give the same schedule.
  /// A unit is about one pair looked at; a core does some hundreds of millions a second.
  std::optional<std::uint64_t> work_limit{};
  std::uint64_t seed = 0;
  /// Unset means the cores that this process may use.
  std::optional<int> threads{};

  /// Called after each improvement, one call at a time, from any of the solver's threads.
  std::function<void(const Progress&)> on_progress{};
  /// A stop request ends the solve soon after, with the best schedule so far.
  std::stop_token stop_token{};

  /// Also make a certificate of a lower bound, which check_proof() can verify. It gets a part of the limit.
  bool proof = false;

  /// Find the fewest copies that finish by this time: one count, for every type but those in `fixed_types`. A further
  /// copy is as busy as its type's last, and a pin to a type of one machine means any copy. Throws InputError, with
  /// the job or machine to blame, if no count is enough.
  std::optional<double> deadline{};
  std::vector<int> fixed_types{};

  /// For replan(): the share by which the makespan may exceed the best found, to save moves.
  double slack = 0.01;
};

/// A job that is not where the prediction put it.
struct Move {
  int job = 0;
  int from = 0;
  int to = 0;
};

/// What became of the prediction: given = ignored + kept + moves.size().
struct PredictionReport {
  std::size_t given = 0;
  std::size_t ignored = 0;
  std::size_t kept = 0;
  std::vector<Move> moves{};
};

/// What one stage or engine of a solve cost and earned. Names are for people, and may change between releases.
struct EngineReport {
  std::string name{};
  /// Summed over threads.
  double seconds = 0;
  /// In the units of Options::work_limit.
  std::uint64_t work = 0;
  /// How often it improved the schedule, and the bound.
  std::size_t schedules = 0;
  std::size_t bounds = 0;
};

/// What Options::deadline found.
struct DeadlineReport {
  double time = 0;
  /// Of each type that was not fixed.
  int copies = 0;
  /// One fewer is proved too few. Otherwise the limit came first.
  bool proved_fewest = false;
};

/// What replan() chose between.
struct ReplanReport {
  /// With no moves, but for those that pins force. kCannotRun if the plan then breaks a rule.
  double unmoved_makespan = 0;
  /// The best found, with any number of moves.
  double best_makespan = 0;
  std::size_t moves_at_best = 0;
  double slack = 0;
};

/// What one rule costs: a short search without it found a schedule this long.
struct RuleCost {
  /// "slots", "setups", or the name of a resource or of an Apart.
  std::string rule{};
  double makespan_without = 0;
};

struct Result {
  Algorithm algorithm = Algorithm::kAuto;
  Status status = Status::kFeasible;
  StopReason stop_reason = StopReason::kCompleted;
  double makespan = 0;
  /// No schedule that keeps the rules, the pins, the groups and the cap on moves finishes before this.
  double lower_bound = 0;
  /// (makespan - lower_bound) / makespan.
  double gap = 0;
  double seconds = 0;
  Assignment assignment{};
  /// When each machine finishes, its busy time and setups included.
  std::vector<double> loads{};
  /// The paper's outer-layer theorem holds for this result: its search finished, or the bound shows that it need not.
  bool guarantee_holds = false;
  std::optional<PredictionReport> prediction{};
  /// The improvements in order, thinned to at most about a thousand.
  std::vector<Progress> history{};
  /// How many jobs were pinned, and the cap on moves: the conditions of the bound and the status.
  std::size_t pinned = 0;
  std::optional<std::size_t> max_moves{};
  std::vector<EngineReport> engines{};
  /// Empty unless the solver caught a bug in itself: a bound above the makespan of a real schedule. The schedule
  /// is still valid, but the lower bound is then 0 and nothing is claimed. Please report it.
  std::string internal_fault{};
  /// With Options::proof. It assumes the pins, but no groups and no cap on moves. Its bound is below `lower_bound`
  /// where that needed those, or branching.
  std::optional<Proof> proof{};
  std::optional<DeadlineReport> deadline{};
  /// With a deadline, the instance with the copies found. The machines of this result are its machines.
  std::optional<Instance> sized_instance{};
  std::optional<ReplanReport> replan{};
  /// For each of Rules::resources, the sum of the demands on each machine.
  std::vector<std::vector<double>> usage{};
  /// The part of each machine's load that is setups. Empty without them.
  std::vector<double> setup_loads{};
  /// The rules that were seen to cost makespan, the costliest first.
  std::vector<RuleCost> rule_costs{};
};

/// Finds a schedule and a lower bound. It always returns a valid schedule, at a limit too.
/// Under rules it throws Infeasible or NoScheduleFound if it has none. Throws InputError for an option out of range,
/// and for a pin or a group that breaks a rule.
Result solve(const Instance& instance, const Options& options = {});

/// As solve(), but it moves as few jobs from Options::prediction as it can while the makespan is within
/// Options::slack of the best that it found.
Result replan(const Instance& instance, const Options& options);

struct Bound {
  /// The value of the LP relaxation, in which jobs may be split.
  double lp = 0;
  /// How long that LP took from a cold start.
  double lp_seconds = 0;
  /// The best bound that needs no search; at least `lp`.
  double lower_bound = 0;
};

/// Bounds the makespan from below, without a search.
Bound bound(const Instance& instance);

}  // namespace loadstone
