#include "rules/search/save_moves.h"

#include "rules/search/trade_search.h"

namespace loadstone {
namespace {

// What a move costs, in average jobs: much while mending the plan, and less once a cap does that work.
constexpr double kMendingMovePrice = 1;
constexpr double kCappedMovePrice = 0.2;
constexpr double kMendingShare = 0.4;

}  // namespace

Assignment with_fewer_moves(const RuledProblem& problem, const Rates& rates, const MoveSaving& saving, Random random,
                            Limits& limits) {
  TradeSearch search(problem, rates, random);
  PenalisedSchedule& state = search.state();
  const double target = problem.load_within(saving.target);
  search.assign(saving.best);
  Assignment fewest = saving.best;
  std::size_t moves = state.schedule().moves();
  const auto reach = [&](double share) {
    bool is_met = false;
    limits.within(share, saving.patience, [&](Limits& part) { is_met = search.reach_goal(part); });
    const Assignment& schedule = state.schedule().assignment();
    limits.spend(schedule.size());
    if (!is_met || state.schedule().moves() >= moves) return false;
    if ((problem.step == 0 || !problem.is_exact) &&
        evaluate(problem.instance, problem.expand(schedule)).makespan() > saving.target)
      return false;
    fewest = schedule;
    moves = state.schedule().moves();
    return true;
  };
  state.aim(target, target);
  state.set_move_price(kMendingMovePrice);
  search.assign(saving.unmoved);
  if (!reach(kMendingShare)) search.assign(fewest);
  state.set_move_price(kCappedMovePrice);
  state.fade_weights(1, true);
  while (moves > 0 && !limits.exhausted()) {
    state.set_move_cap(moves - 1);
    if (!reach(1)) break;
  }
  return fewest;
}

}  // namespace loadstone
