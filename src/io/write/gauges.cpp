#include "io/write/gauges.h"

#include <algorithm>

#include "io/write/writing.h"
#include "model/evaluate.h"
#include "model/instance_data.h"

namespace loadstone {

std::vector<std::vector<double>> usage_of(const Instance& instance, const Result& result) {
  std::vector<std::vector<double>> usage(instance.rules().resources.size());
  for (std::size_t at = 0; at < usage.size(); ++at) {
    const Limit& limit = data_of(instance).rules->limits[at];
    std::vector<Units> sums(instance.num_machines());
    for (int job = 0; job < instance.num_jobs(); ++job) sums.at(result.assignment.at(job)) += limit.demand[job];
    for (const Units sum : sums) usage[at].push_back(limit.amount(sum));
  }
  return usage;
}

std::vector<double> setup_loads_of(const Instance& instance, const Result& result) {
  if (instance.rules().setups.empty()) return {};
  require_schedule(instance, result.assignment, "the result");
  return evaluate(instance, result.assignment).setup_loads;
}

std::vector<Gauge> gauges_of(const Instance& instance, const Result& result) {
  const std::vector<std::size_t> jobs = jobs_per_machine(instance, result);
  const std::vector<std::vector<double>> usage = usage_of(instance, result);
  const Rules& rules = instance.rules();
  std::vector<Gauge> gauges;
  for (std::size_t at = 0; at < usage.size(); ++at) {
    const Resource& resource = rules.resources[at];
    if (!resource.capacity.empty())
      gauges.push_back({resource.name, resource.is_bytes, false, usage[at], resource.capacity});
    if (resource.must_fit.empty()) continue;
    std::vector<double> peak(instance.num_machines());
    for (int job = 0; job < instance.num_jobs(); ++job)
      peak[result.assignment[job]] = std::max(peak[result.assignment[job]], resource.demand[job]);
    gauges.push_back({"peak " + resource.name, resource.is_bytes, false, std::move(peak), resource.must_fit});
  }
  if (!rules.max_jobs.empty()) gauges.push_back({"slots", false, true, {jobs.begin(), jobs.end()}, rules.max_jobs});
  return gauges;
}

}  // namespace loadstone
