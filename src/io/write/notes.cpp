#include "io/write/notes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/text/text.h"
#include "io/write/writing.h"
#include "model/instance_data.h"

namespace loadstone {

std::string conditions_of(const Instance& instance, const Result& result) {
  std::vector<std::string> conditions;
  if (instance.has_rules()) conditions.emplace_back("keeps the rules");
  if (result.pinned > 0) conditions.push_back("keeps the " + counted(result.pinned, "pin"));
  if (instance.num_groups() > 0) conditions.emplace_back("keeps each group on one machine");
  if (result.max_moves)
    conditions.push_back("moves at most " + counted(*result.max_moves, instance.num_groups() > 0 ? "group" : "job"));
  return fmt::format("{}", fmt::join(conditions, " and "));
}

std::string fault_notice(const Result& result) {
  if (result.internal_fault.empty()) return {};
  return fmt::format(
      "Loadstone caught an internal fault: {}. The schedule is valid, but no bound is claimed. Please report this.",
      result.internal_fault);
}

std::string certificate_shortfall(const Instance& instance, const Result& result) {
  if (!result.proof || data_of(instance).grid.meets(result.proof->bound, result.lower_bound)) return {};
  return fmt::format(
      "The rest of the lower bound needed branching{}{}, which a certificate cannot hold, or more time to find prices "
      "for.",
      result.max_moves ? " or the cap on moves" : "", instance.num_groups() > 0 ? " or the groups" : "");
}

std::string estimate_caveat(const Instance& instance) {
  return instance.has_estimates() ? "The makespan and the bound speak of the estimated times, not the true ones." : "";
}

std::string fit_note(const Instance& instance) {
  const std::optional<EstimateFit> fit = instance.fit();
  if (!fit) return {};
  if (fit->held_out == 0) return "Too few jobs were timed twice to judge the fit on held-out measurements.";
  return fmt::format("Fit on {}: half were off by at most {:.0f}%, nine in ten by at most {:.0f}%.",
                     counted(fit->held_out, "held-out measurement"), std::ceil(100 * fit->median_error),
                     std::ceil(100 * fit->p90_error));
}

std::vector<int> estimated_jobs(const Instance& instance, const Result& result) {
  std::vector<int> jobs;
  for (int job = 0; instance.has_estimates() && job < instance.num_jobs(); ++job) {
    if (instance.is_estimated(job, result.assignment.at(job))) jobs.push_back(job);
  }
  return jobs;
}

std::string deadline_note(const Instance& instance, const Result& result) {
  constexpr int kTypesNamed = 6;
  if (!result.deadline) return {};
  const std::vector<int> copies = copies_of(instance);
  std::vector<std::string> counts(std::min(instance.num_types(), kTypesNamed));
  for (int type = 0; type < std::ssize(counts); ++type)
    counts[type] = fmt::format("{} x {}", copies[type], printable(instance.type_name(type), 100));
  if (instance.num_types() > kTypesNamed) counts.emplace_back("...");
  const int fewer = result.deadline->copies - 1;
  std::string verdict = fmt::format("A count of {} was neither met nor ruled out within the limit.", fewer);
  if (result.deadline->proved_fewest)
    verdict = fewer == 0 ? "No count is lower." : fmt::format("A count of {} is proved too few.", fewer);
  return fmt::format("is met by {} ({}). {}", counted(instance.num_machines(), "machine"), fmt::join(counts, ", "),
                     verdict);
}

std::string rule_cost_note(const Result& result) {
  if (result.rule_costs.empty() || result.makespan <= 0) return {};
  const RuleCost& cost = result.rule_costs.front();
  return fmt::format("{} costs the most: without it, a short search found a makespan {} shorter.", quote(cost.rule),
                     percent(1 - (cost.makespan_without / result.makespan)));
}

}  // namespace loadstone
