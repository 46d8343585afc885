#include "solve/auto.h"

#include <algorithm>
#include <optional>
#include <stop_token>

#include "engine/portfolio.h"
#include "exact/quick_bounds.h"
#include "lp/cold_start.h"
#include "lp/relaxation.h"
#include "paper/guided.h"
#include "search/chain/repair.h"
#include "solve/roster.h"

namespace loadstone {
namespace {

// Work for repairing a prediction, for each job and as a share of the limit, before the solve starts over.
constexpr std::uint64_t kRepairWorkPerJob = 8000;
constexpr double kRepairShare = 0.15;
// The share of a limit that is kept back to undo needless moves.
constexpr double kUndoShare = 0.02;
constexpr std::uint64_t kUndoWorkPerJob = 20000;
// A repair that moves more than this share of the jobs is worth a search for a better one.
constexpr double kManyMoves = 0.05;
// A repaired prediction this near the bound is the search's start; otherwise the LP's rounding is.
constexpr double kNearEnoughToKeep = 0.03;
// The LP has this share of the limit before the searches start, and where smoothing gives good weights early, only
// the second share and this much work. Finishing it there gains nothing. Elsewhere its rounding is worth waiting for.
constexpr std::uint64_t kLeastLpWork = 4'000'000;
constexpr std::uint64_t kLpWorkPerPair = 40;
constexpr double kLpShare = 0.75;
constexpr double kSmoothedLpShare = 0.25;
// From this size, starting a thread costs little beside the greedy pass. The sample gets at most this share of the
// limit.
constexpr std::size_t kLeastPairsToOverlap = 2'000'000;
constexpr double kSampleShare = 0.5;
// The paper's search gets at most one part in this many of the work so far.
constexpr std::uint64_t kGuaranteeShare = 8;

class Auto {
 public:
  explicit Auto(const Run& run)
      : run_(run),
        problem_(run.problem),
        guidance_{run.prediction, run.options.epsilon, run.options.budget},
        random_(run.options.seed, -1),
        relaxation_(problem_) {
    if (run.options.prediction &&
        std::ranges::any_of(run.prediction, [](int machine) { return machine != kNoMachine; })) {
      rule_ = run.reduction.move_rule(*run.options.prediction, run.prediction);
    }
  }

  Ending solve() {
    // Each stage runs only if the ones before left a gap, so a prediction that is good enough is kept as it is.
    run_.stage("counting", [&] { run_.best.raise_bound(counting_bound(problem_), "counting"); });
    start();
    if (rule_) predicted_ = run_.best.assignment();
    if (!run_.is_over()) run_.stage("lp", [&] { relax(); });
    if (rule_ && !run_.is_over()) run_.stage("repair", [&] { repair(*rule_); });
    is_repaired_ = run_.is_good_enough();
    // Past the limit, one greedy pass is still owed if the prediction left it nothing to do.
    const bool owes_greedy = predicted_ == run_.prediction && !run_.options.stop_token.stop_requested();
    if (rule_ && !is_repaired_ && (owes_greedy || !run_.is_over()))
      complete(Assignment(problem_.num_jobs(), kNoMachine), "greedy");
    if (!run_.is_over()) run_.stage("lp", [&] { round_relaxation(); });
    if (!run_.is_over()) search();
    if (rule_) run_.stage("fewer moves", [&] { undo_moves(*rule_); });
    return {.finished = run_.is_good_enough(),
            .guarantee_holds = guaranteed_ || guarantee_is_evident(problem_, guidance_, run_.best),
            .limit_met = limit_met_};
  }

 private:
  /// The first schedule. On a huge table, a second thread meanwhile solves the LP of a sample.
  void start() {
    if (rule_ || run_.threads.size() == 1 || problem_.times.num_entries() < kLeastPairsToOverlap ||
        !starts_from_a_sample(problem_.times)) {
      complete(run_.prediction, rule_ ? "prediction" : "greedy");
      return;
    }
    std::stop_source needless;
    const std::stop_callback pass_on(run_.options.stop_token, [&] { needless.request_stop(); });
    Limits sampling = run_.limits.share(kSampleShare).stopped_by(needless.get_token());
    run_.threads.run([&](int thread) {
      if (thread == 1) relaxation_.warm_up(sampling);
      if (thread != 0) return;
      complete(run_.prediction, "greedy");
      if (run_.is_over()) needless.request_stop();
    });
    if (!needless.stop_requested()) run_.stage("lp", [&] { run_.limits.spend(sampling.spent()); });
  }

  void complete(Assignment schedule, std::string_view method) {
    run_.stage(method, [&] {
      complete_greedily(problem_, schedule);
      run_.best.offer(schedule, method);
      run_.limits.spend(problem_.times.num_entries());
    });
  }

  void relax() {
    const bool is_smoothed = Smoothing::pays_on(problem_.times);
    const std::uint64_t work =
        is_smoothed ? kLeastLpWork + (kLpWorkPerPair * problem_.times.num_entries()) : Limits::kUnlimited;
    const double makespan = run_.best.makespan();
    run_.limits.within(is_smoothed ? kSmoothedLpShare : kLpShare, work, [&](Limits& part) {
      run_.best.raise_bound(
          relaxation_.refine(run_.best.bound(), makespan * (1 - run_.wanted_gap), makespan, part, run_.limits), "lp");
    });
  }

  void round_relaxation() {
    Assignment rounded = relaxation_.rounded();
    if (rounded.empty()) return;
    run_.best.offer(rounded, "lp");
    if (run_.best.makespan() > (1 + kNearEnoughToKeep) * run_.best.bound() || !rule_) rounded_ = std::move(rounded);
  }

  /// The largest makespan that meets the gap.
  [[nodiscard]] double good_enough_makespan() const {
    const Grid& grid = problem_.grid;
    const double allowed = run_.best.bound() / (1 - std::min(run_.options.gap, 0.999)) * (1 - kTieTolerance);
    return std::max(run_.best.bound(), grid.is_exact() ? grid.just_below(grid.round_up(allowed)) : allowed);
  }

  void repair(const MoveRule& rule) {
    const double target = good_enough_makespan();
    const Repair repair{problem_, relaxation_.weights(), rule,
                        std::min(relaxation_.value(), target) * (1 - kNegligible)};
    run_.limits.within(kRepairShare, kRepairWorkPerJob * problem_.num_jobs(), [&](Limits& part) {
      run_.best.offer(repair.reach(predicted_, target, random_, part), "repair");
    });
  }

  void search() {
    Limits limits = run_.limits.share(rule_ ? 1 - kUndoShare : 1);
    Portfolio portfolio(run_.under(limits));
    portfolio.add_all(roster(), {problem_, run_.best, relaxation_, rounded_, run_.options.seed});

    // The paper's search cannot resume, so it starts again each time the work has doubled. The better the
    // schedule and the bound, the less of it is needed.
    for (std::uint64_t next_try = 0; portfolio.can_play();) {
      portfolio.play_round();
      if (guaranteed_ || limits.spent() < next_try || !portfolio.can_play()) continue;
      next_try = 2 * limits.spent();
      run_.best.ledger().measure("guided", limits, [&] {
        limits.within(1, limits.spent() / kGuaranteeShare, [&](Limits& slice) {
          guaranteed_ = secure_guarantee(problem_, guidance_, run_.best, run_.threads, slice);
        });
      });
    }
    run_.limits.spend(limits.spent());
    limit_met_ = limits.reason();
  }

  void undo_moves(const MoveRule& rule) {
    const double makespan = run_.best.makespan();
    const std::size_t moves = rule.count(run_.best.assignment());
    const bool moves_are_many = static_cast<double>(moves) > kManyMoves * problem_.num_jobs();
    if (moves == 0 || (is_repaired_ && !moves_are_many)) return;
    // Room that the gap leaves may be spent on fewer moves, but never past the prediction's own makespan.
    const double target = std::max(makespan, std::min(good_enough_makespan(), problem_.makespan(predicted_)));
    const Repair repair{problem_, relaxation_.weights(), rule, run_.best.bound()};
    run_.limits.within(1, (kUndoWorkPerJob * problem_.num_jobs()) + (run_.limits.spent() / 4), [&](Limits& part) {
      const Assignment schedule = repair.undo_moves(run_.best.assignment(), predicted_, target, random_, part);
      if (rule.count(schedule) < moves) run_.best.replace(schedule, "fewer moves");
    });
    guaranteed_ = guaranteed_ && run_.best.makespan() <= makespan;
  }

  const Run& run_;
  const Problem& problem_;
  Guidance guidance_;
  Random random_;
  std::optional<MoveRule> rule_;
  Relaxation relaxation_;
  Assignment predicted_;  // Completed greedily.
  Assignment rounded_;
  bool is_repaired_ = false;
  bool guaranteed_ = false;
  std::optional<StopReason> limit_met_;
};

}  // namespace

Ending run_auto(const Run& run) { return Auto(run).solve(); }

}  // namespace loadstone
