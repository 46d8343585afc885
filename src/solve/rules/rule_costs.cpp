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
  Context apart{context.start, context.threads,
                context.limits.slice(std::clamp(context.limits.spent() / 5, kLeastCostingWork, kMostCostingWork))};
  std::vector<RuleCost> costs;
  auto lessened = each_rule_left_out(rules);
  for (std::size_t at = 0; at < lessened.size() && !apart.limits.exhausted(); ++at) {
    Context turn{apart.start, apart.threads,
                 apart.limits.share(1.0 / static_cast<double>(lessened.size() - at))
                     .slice(apart.limits.work_left() / (lessened.size() - at))};
    turn.warm_start = solution.schedule;
    const Request request{{.pins = options.pins, .gap = 1e-3, .seed = options.seed, .stop_token = options.stop_token}};
    const double makespan = solve_problem(instance.with_rules(std::move(lessened[at].second)), request, turn).makespan;
    apart.limits.spend(turn.limits.spent());
    // Below the bound, the gain is surely the rule's and not that of a longer search.
    if (!solution.grid.meets(makespan, solution.bound)) costs.push_back({lessened[at].first, makespan});
  }
  context.limits.spend(apart.limits.spent());
  std::ranges::stable_sort(costs, {}, &RuleCost::makespan_without);
  return costs;
}

}  // namespace loadstone
