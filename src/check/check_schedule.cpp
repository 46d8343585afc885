#include <loadstone/check.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "check/rules/audit_rules.h"
#include "io/text/name_lookup.h"
#include "io/text/source.h"
#include "io/text/text.h"
#include "model/instance_data.h"

namespace loadstone {
namespace {

bool keeps_its_pin(const Instance& instance, const PartialAssignment& pins, int job, int machine) {
  const int pin = machine_for(pins, job);
  if (pin == kNoMachine) return true;
  return suits_any_copy(pins, job) ? instance.type_of(pin) == instance.type_of(machine) : pin == machine;
}

/// The figures of a stored result that its own schedule does not bear out.
std::vector<std::string> false_claims(const Instance& instance, const Claims& claims, const Verdict& verdict,
                                      const checker::RuleAudit& audit, MachineLookup& machines) {
  constexpr double kSumTolerance = 1e-9;  // For sums of doubles in another order.
  std::vector<std::string> faults;
  const auto compare = [&](double claimed, double found, const std::string& what) {
    if (std::abs(claimed - found) > kSumTolerance * found)
      faults.push_back(fmt::format("the result gives {} as {:.15g}, but it is {:.15g}", what, claimed, found));
  };
  compare(claims.makespan, verdict.makespan, "the makespan");
  const std::vector<Resource>& resources = instance.rules().resources;
  for (const Claims::Use& use : claims.usage) {
    const auto resource = std::ranges::find(resources, use.resource, &Resource::name);
    const MachineLookup::Match match = machines.find(use.machine);
    if (resource == resources.end() || match.machine == kNoMachine || match.any_copy) continue;
    compare(use.amount, audit.usage[resource - resources.begin()][match.machine],
            fmt::format("the use of {} on machine {}", quote(use.resource), quote(use.machine)));
  }
  return faults;
}

}  // namespace

Verdict check(const Instance& instance, const Entries& schedule) { return check_pinned(instance, schedule, {}); }

Verdict check_pinned(const Instance& instance, const Entries& schedule, const PartialAssignment& pins) {
  require_fits(instance, pins, "the pins");
  constexpr std::size_t kFaultsWithHints = 10;
  const Source source{schedule.source};
  NameLookup jobs(instance.num_jobs(), [&](int job) { return instance.job_name(job); });
  MachineLookup machines(instance);
  Verdict verdict{.jobs = std::vector<int>(instance.num_machines())};
  const auto fault = [&](std::size_t line, const std::string& text) {
    verdict.faults.push_back(source.at(line, text));
  };

  std::vector<long double> loads(instance.num_machines());
  for (int machine = 0; machine < instance.num_machines(); ++machine) loads[machine] = instance.busy(machine);
  std::vector<const Entry*> entry_of(instance.num_jobs());
  Assignment machine_of(instance.num_jobs(), kNoMachine);
  const auto& groups = data_of(instance).groups;
  std::map<int, std::pair<const Entry*, int>> first_of_group;
  for (const Entry& entry : schedule.rows) {
    const bool hints = verdict.faults.size() < kFaultsWithHints;
    const int job = jobs.find(entry.job);
    if (job == NameLookup::kAbsent) {
      fault(entry.line, fmt::format("there is no job {}{}", quote(entry.job), hints ? jobs.hint(entry.job) : ""));
      continue;
    }
    if (entry_of[job] != nullptr) {
      fault(entry.line, fmt::format("job {} is repeated from line {}", quote(entry.job), entry_of[job]->line));
      continue;
    }
    entry_of[job] = &entry;
    const MachineLookup::Match match = machines.find(entry.machine);
    if (entry.machine.empty()) {
      fault(entry.line, fmt::format("job {} has no machine", quote(entry.job)));
    } else if (match.machine == kNoMachine || match.any_copy) {
      fault(entry.line, fmt::format("job {} is on {}, which is not a machine{}", quote(entry.job), quote(entry.machine),
                                    hints ? machines.hint(entry.machine) : ""));
    } else if (instance.time(job, match.machine) == kCannotRun) {
      fault(entry.line,
            fmt::format("job {} is on machine {}, which cannot run it", quote(entry.job), quote(entry.machine)));
    } else if (!keeps_its_pin(instance, pins, job, match.machine)) {
      const int pin = machine_for(pins, job);
      const std::string place =
          suits_any_copy(pins, job) ? instance.type_name(instance.type_of(pin)) : instance.machine_name(pin);
      fault(entry.line, fmt::format("job {} is on machine {}, but is pinned to {}", quote(entry.job),
                                    quote(entry.machine), quote(place)));
    } else {
      loads[match.machine] += instance.time(job, match.machine);
      ++verdict.jobs[match.machine];
      machine_of[job] = match.machine;
      if (!groups) continue;
      auto& [leader, machine] = first_of_group.try_emplace(groups->of_job[job], &entry, match.machine).first->second;
      if (machine != match.machine) {
        fault(entry.line, fmt::format("job {} is on machine {}, but {} of its group {} is on {}", quote(entry.job),
                                      quote(entry.machine), quote(leader->job), quote(instance.group_name(job)),
                                      quote(leader->machine)));
      }
    }
  }
  for (int job = 0; job < instance.num_jobs(); ++job) {
    if (entry_of[job] == nullptr) fault(0, fmt::format("job {} is missing", quote(instance.job_name(job))));
  }
  const checker::RuleAudit audit = checker::audit_rules(instance, machine_of);
  for (const std::string& text : audit.faults) fault(0, text);
  for (int machine = 0; machine < instance.num_machines(); ++machine) loads[machine] += audit.setup_times[machine];
  verdict.loads.assign(loads.begin(), loads.end());
  verdict.makespan = std::ranges::max(verdict.loads);
  if (schedule.claims && verdict.faults.empty()) {
    for (const std::string& text : false_claims(instance, *schedule.claims, verdict, audit, machines)) fault(0, text);
  }
  return verdict;
}

}  // namespace loadstone
