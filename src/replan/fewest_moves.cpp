#include "replan/fewest_moves.h"

#include <algorithm>

#include "engine/portfolio.h"
#include "replan/shortest_chains.h"
#include "search/chain/repair.h"
#include "solve/capped.h"
#include "solve/roster.h"

namespace loadstone {
namespace {

// Shares of the limit that is left.
constexpr double kChainingShare = 0.6;
constexpr double kRepairingShare = 0.2;
constexpr double kAttemptShare = 0.35;
constexpr double kPolishShare = 0.3;
// Chaining gives the rest of its share away after so many tries without a gain.
constexpr int kFruitlessChainings = 2000;
// The first attempt saves one move in this many. A failure halves the step.
constexpr std::size_t kMovesPerSaving = 6;

class FewestMoves {
 public:
  FewestMoves(const Run& run, const Assignment& unmoved, double target, double bound)
      : run_(run),
        rule_(run.reduction.move_rule(run.options.prediction.value_or(PartialAssignment{}), run.prediction)),
        weights_(weights_by_type(run)),
        repair_{run.problem, weights_, rule_, bound},
        unmoved_(run.reduction.reduce({unmoved})),
        target_(target),
        random_(run.options.seed, -1) {}

  /// Chains, the repair and the undoing save moves in bulk. Searches under a cap, which can also prove that none is
  /// left to save, find the last few.
  void improve() {
    spend("shortest chains", kChainingShare, [&](Limits& part) { rechain(part); });
    spend("repair", kRepairingShare, [&](Limits& part) { consider(repair_.reach(unmoved_, target_, random_, part)); });
    spend("fewer moves", kRepairingShare, [&](Limits& part) {
      consider(repair_.undo_moves(run_.best.assignment(), unmoved_, target_, random_, part));
    });
    for (std::size_t step = std::max<std::size_t>(moves() / kMovesPerSaving, 1);
         step > 0 && moves() > 1 && !run_.limits.exhausted();) {
      step = std::min(step, moves() - 1);
      if (!search(unmoved_, moves() - step, target_, kAttemptShare)) step /= 2;
    }
    if (!is_left_out("polish")) search(run_.best.assignment(), moves(), 0, kPolishShare);
  }

 private:
  [[nodiscard]] std::size_t moves() const { return rule_.count(run_.best.assignment()); }

  /// Undoes a stretch of some chain and mends the overloads anew, over and over. A tie is kept, to walk on.
  void rechain(Limits& limits) {
    Schedule current(run_.problem);
    current.assign(unmoved_);
    std::size_t current_moves = unmoved_.size();
    const int patience = std::min(kFruitlessChainings, 4 * run_.problem.num_jobs());
    for (int fruitless = 0; fruitless < patience && !limits.exhausted(); ++fruitless) {
      undo_stretch(current, unmoved_, random_);
      if (!relieve_by_shortest_chains(run_.problem, rule_, current, target_, random_, limits) ||
          rule_.count(current.assignment()) > current_moves) {
        current.undo_moves();
        continue;
      }
      current.keep_moves();
      current_moves = rule_.count(current.assignment());
      if (consider(current.assignment())) fruitless = 0;
    }
  }

  template <typename Step>
  void spend(std::string_view name, double share, const Step& step) {
    if (is_left_out(name)) return;
    run_.limits.within(share, Limits::kUnlimited,
                       [&](Limits& part) { run_.best.ledger().measure(name, part, [&] { step(part); }); });
  }

  bool consider(const Assignment& schedule) {
    const double makespan = run_.problem.makespan(schedule);
    if (makespan > target_ || std::pair(rule_.count(schedule), makespan) >= std::pair(moves(), run_.best.makespan()))
      return false;
    run_.best.replace(schedule, "fewer moves");
    return true;
  }

  /// Lowers the makespan within the cap, until it reaches `enough` or is proved unable to meet the target.
  bool search(const Assignment& start, std::size_t cap, double enough, double share) {
    Incumbent capped(run_.problem.workload(), Clock::now());
    capped.offer(start, "start");
    capped.raise_bound(std::min(repair_.bound, capped.makespan()), "uncapped");
    spend("capped search", share, [&](Limits& part) {
      Portfolio portfolio({capped, run_.threads, part});
      add_capped_engines(portfolio, repair_, unmoved_, cap, run_.threads.size(), random_.next());
      while (capped.makespan() > enough && capped.bound() <= target_ && portfolio.can_play()) portfolio.play_round();
    });
    if (!capped.fault().empty()) run_.best.note_fault(capped.fault());
    return consider(capped.assignment());
  }

  const Run& run_;
  MoveRule rule_;
  std::vector<double> weights_;
  Repair repair_;
  Assignment unmoved_;
  double target_;
  Random random_;
};

}  // namespace

Ending run_fewest_moves(const Run& run, const Assignment& best, const Assignment& unmoved, double target,
                        double bound) {
  run.best.offer(run.reduction.reduce({best}), "best");
  run.best.raise_bound(std::min(bound, run.best.makespan()), "best");
  FewestMoves(run, unmoved, target, bound).improve();
  return {.finished = true};
}

}  // namespace loadstone
