#include <algorithm>

#include "model/instance_data.h"
#include "solve/rules/under_rules.h"

namespace loadstone {
namespace {

// All the searches together take a fifth of the work that the solve took, within these bounds.
constexpr std::uint64_t kLeastCostingWork = 500'000;
constexpr std::uint64_t kMostCostingWork = 50'000'000;
// With more pairs than this, over all the searches, even setting them up is not cheap.
constexpr std::size_t kMostCostedPairs = 200'000;

std::vector<std::pair<std::string, Rules>> each_rule_left_out(const Rules& rules) {
  std::vector<std::pair<std::string, Rules>> lessened;
  if (!rules.max_jobs.empty()) lessened.emplace_back("slots", rules).second.max_jobs.clear();
  for (std::ptrdiff_t at = 0; at < std::ssize(rules.resources); ++at) {
    auto& others = lessened.emplace_back(rules.resources[at].name, rules).second.resources;
    others.erase(others.begin() + at);
  }
  for (std::ptrdiff_t at = 0; at < std::ssize(rules.apart); ++at) {
    auto& others = lessened.emplace_back(rules.apart[at].name, rules).second.apart;
    others.erase(others.begin() + at);
  }
  if (!rules.setups.empty()) lessened.emplace_back("setups", rules).second.setups.clear();
  return lessened;
}

}  // namespace

std::vector<RuleCost> find_rule_costs(const Instance& instance, const Options& options, const Solution& solution,
                                      Context& context) {
  const Rules& rules = instance.rules();
  const std::size_t count = 2 + rules.resources.size() + rules.apart.size();
  if (data_of(instance).times.num_entries() * count > kMostCostedPairs || options.max_moves ||
      context.limits.exhausted())
    return {};
  auto lessened = each_rule_left_out(rules);
  const std::uint64_t work =
      std::clamp(context.limits.spent() / 5, kLeastCostingWork, kMostCostingWork) / lessened.size();
  ThreadPool one_thread(1);
  std::vector<RuleCost> costs;
  for (std::size_t at = 0; at < lessened.size() && !context.limits.exhausted(); ++at) {
    // Counted in work, so that a small problem gets the same answer on a busy machine.
    const double seconds = context.limits.seconds_left() / static_cast<double>(lessened.size() - at);
    Context turn{context.start, one_thread,
                 Limits(Clock::now(), seconds, std::min(work, context.limits.work_left()), options.stop_token)};
    turn.warm_start = solution.schedule;
    const Request request{{.pins = options.pins, .gap = 1e-3, .seed = options.seed, .stop_token = options.stop_token}};
    const double makespan = solve_problem(instance.with_rules(std::move(lessened[at].second)), request, turn).makespan;
    context.limits.spend(turn.limits.spent());
    // Below the bound, the gain is surely the rule's and not that of a longer search.
    if (!solution.grid.meets(makespan, solution.bound)) costs.push_back({lessened[at].first, makespan});
  }
  std::ranges::stable_sort(costs, {}, &RuleCost::makespan_without);
  return costs;
}

}  // namespace loadstone
