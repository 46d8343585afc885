#include "solve/rules/ruled_run.h"

#include <fmt/format.h>

#include "engine/portfolio.h"
#include "rules/exact/counting.h"
#include "rules/search/first_schedule.h"
#include "rules/search/save_moves.h"
#include "rules/search/trade_search.h"

namespace loadstone {
namespace {

// The most of the limit, and of work, for packing families.
constexpr double kFamilyShare = 0.3;
constexpr std::uint64_t kMostFamilyWork = 40'000'000;
// Likewise for mending a schedule that was made without the rules.
constexpr double kMendingRulesShare = 0.1;
constexpr std::uint64_t kMendingRulesWorkPerJob = 1000;

}  // namespace

RuledRun::RuledRun(const SharedState& shared, const RuledProblem& problem, std::uint64_t seed, bool prices_only)
    : shared_(shared),
      problem_(problem),
      setting_{.problem = problem, .rates = rates_by_speed(problem), .seed = seed, .prices_only = prices_only} {}

void RuledRun::count() {
  shared_.best.ledger().measure("counting", shared_.limits, [&] {
    obstacle_ = find_obstacle(problem_);
    shared_.best.raise_bound(obstacle_.empty() ? forced_sharing_bound(problem_) : kCannotRun, "counting");
    if (obstacle_.empty()) obstacle_ = find_late_job(problem_);
  });
}

void RuledRun::consider(const Assignment& schedule, std::string_view method) {
  if (!problem_.moves || problem_.moves->count(schedule) <= problem_.move_cap)
    shared_.best.consider(problem_.expand(schedule), method);
}

Assignment RuledRun::predicted() const {
  Assignment homes(problem_.num_jobs(), kNoMachine);
  for (int job = 0; job < problem_.num_jobs() && problem_.moves; ++job) {
    if (!problem_.moves->any_copy[job]) homes[job] = problem_.moves->home[job];
  }
  return complete_under_rules(problem_, setting_.rates, homes, shared_.limits);
}

void RuledRun::mend(const Assignment& schedule, double makespan) {
  if (is_settled() || makespan >= shared_.best.makespan()) return;
  shared_.best.ledger().measure("mending", shared_.limits, [&] {
    TradeSearch search(problem_, setting_.rates, Random(setting_.seed, 400));
    search.assign(problem_.reduce(schedule));
    search.state().aim(problem_.load_within(makespan), problem_.load_within(makespan));
    shared_.limits.within(kMendingRulesShare, kMendingRulesWorkPerJob * problem_.num_jobs(), [&](Limits& part) {
      if (search.reach_goal(part)) consider(search.state().schedule().assignment(), "mending");
    });
  });
}

void RuledRun::start(const Assignment& hint) {
  Incumbent& best = shared_.best;
  const auto has_schedule = [&] { return problem_.grid.scaled(best.makespan()) <= problem_.ceiling; };
  const auto attempt = [&](std::string_view method, const auto& make) {
    if (is_settled() || (best.makespan() < kCannotRun && shared_.limits.exhausted())) return;
    best.ledger().measure(method, shared_.limits, [&] {
      Assignment schedule = make();
      if (!schedule.empty()) consider(schedule, method);
      if (setting_.start.empty()) setting_.start = std::move(schedule);
    });
  };
  if (!hint.empty())
    attempt("start",
            [&] { return complete_under_rules(problem_, setting_.rates, problem_.reduce(hint), shared_.limits); });
  if (problem_.moves) attempt("prediction", [&] { return predicted(); });
  if (hint.empty())
    attempt("greedy", [&] { return complete_under_rules(problem_, setting_.rates, {}, shared_.limits); });
  if (problem_.has_setups()) {
    attempt("families", [&] {
      Assignment packed;
      shared_.limits.within(kFamilyShare, kMostFamilyWork, [&](Limits& part) {
        const double high = problem_.target_below(best.makespan());
        packed = pack_families(
            problem_, setting_.rates,
            high == problem_.ceiling && high < problem_.longest_load ? high : problem_.grid.scaled(best.bound()), high,
            part);
      });
      return packed;
    });
  }
  if (has_schedule() || setting_.start.empty()) setting_.start = problem_.reduce(best.assignment());
}

bool RuledRun::is_settled() const {
  const Incumbent& best = shared_.best;
  return shared_.is_good_enough() || problem_.settles(best.makespan(), best.bound());
}

void RuledRun::play(std::span<const RuledEngineKind* const> kinds, Limits& limits, double enough) {
  if (is_settled() || limits.exhausted()) return;
  Portfolio portfolio(shared_.under(limits));
  portfolio.add_all(kinds, setting_);
  while (portfolio.can_play() && !is_settled() && !problem_.grid.meets(shared_.best.bound(), enough))
    portfolio.play_round();
}

void RuledRun::save_moves(double target, std::uint64_t patience, Limits& limits) {
  if (!problem_.moves || shared_.best.makespan() == kCannotRun) return;
  const MoveRule& rule = *problem_.moves;
  const Assignment best = problem_.reduce(shared_.best.assignment());
  if (rule.count(best) == 0 || limits.exhausted()) return;
  shared_.best.ledger().measure("fewer moves", limits, [&] {
    const Assignment unmoved = predicted();
    std::vector<Assignment> found(shared_.threads.size());
    std::vector parts(found.size(), limits.share(limits.is_repeatable() ? 1.0 / shared_.threads.size() : 1));
    shared_.threads.run([&](int thread) {
      found[thread] = with_fewer_moves(problem_, setting_.rates, {unmoved, best, target, patience},
                                       Random(setting_.seed, 300 + thread), parts[thread]);
    });
    for (const Limits& part : parts) limits.spend(part.spent());
    const Assignment& calmest =
        *std::ranges::min_element(found, {}, [&](const Assignment& schedule) { return rule.count(schedule); });
    if (rule.count(calmest) < rule.count(best)) shared_.best.replace(problem_.expand(calmest), "fewer moves");
  });
}

std::string RuledRun::failure() const {
  if (!obstacle_.empty() || shared_.best.makespan() < kCannotRun) return obstacle_;
  const Assignment& nearest = setting_.nearest.empty() ? setting_.start : setting_.nearest;
  const bool is_proved = shared_.best.bound() == kCannotRun;
  std::string text = is_proved ? "each fits by itself, but they cannot all be kept together" : "";
  if (is_proved && problem_.move_cap != SIZE_MAX) text += " within the cap on moves";
  if (nearest.empty()) return text;
  const Assignment schedule = problem_.expand(nearest);
  const Evaluation evaluation = evaluate(problem_.instance, schedule);
  if (evaluation.breaches.empty())
    return is_proved || problem_.move_cap == SIZE_MAX ? text : "the best attempt has too many moves";
  const std::size_t others = evaluation.breaches.size() - 1;
  return fmt::format("{}{}in the best attempt, {}{}", text, is_proved ? "; " : "",
                     describe(problem_.instance, schedule, evaluation, evaluation.breaches.front()),
                     others > 0 ? fmt::format(", and {} more like that", others) : "");
}

}  // namespace loadstone
