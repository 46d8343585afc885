// Rules from values in memory, and as plain values for pickling.
#include "bindings.h"
#include "internal.h"

namespace loadstone::python {
namespace {

using Cells = std::vector<std::string>;
using NamedCells = std::vector<std::pair<std::string, Cells>>;
using Numbers = std::vector<double>;
using RuleFields = std::tuple<Numbers, std::vector<std::tuple<std::string, Numbers, Numbers, Numbers, bool>>,
                              NamedCells, std::vector<std::tuple<std::string, Numbers, std::vector<int>>>>;

RuleFields rule_fields(const Instance& instance) {
  const Rules& rules = instance.rules();
  RuleFields fields{rules.max_jobs, {}, {}, {}};
  for (const Resource& one : rules.resources)
    std::get<1>(fields).emplace_back(one.name, one.demand, one.capacity, one.must_fit, one.is_bytes);
  for (const Apart& one : rules.apart) std::get<2>(fields).emplace_back(one.name, one.labels);
  for (const Setup& one : rules.setups) std::get<3>(fields).emplace_back(one.name, one.time, one.jobs);
  return fields;
}

Instance with_rule_fields(const Instance& instance, const RuleFields& fields) {
  Rules rules{std::get<0>(fields)};
  for (const auto& [name, demand, capacity, must_fit, is_bytes] : std::get<1>(fields))
    rules.resources.push_back({name, demand, capacity, must_fit, is_bytes});
  for (const auto& [name, labels] : std::get<2>(fields)) rules.apart.push_back({name, labels});
  for (const auto& [name, time, jobs] : std::get<3>(fields)) rules.setups.push_back({name, time, jobs});
  return instance.with_rules(std::move(rules));
}

/// Each list has an entry for each job. Returns the warnings too.
auto with_columns(const Instance& instance, const nb::dict& given, const NamedCells& demands, const NamedCells& apart,
                  const std::optional<std::vector<Cells>>& needs) {
  const ReadOptions options = options_for_call(given);
  check_rule_options(options);
  Cells warnings;
  const Source source{"the rules", [&](const std::string& warning) { warnings.push_back(escape_controls(warning)); }};
  RuleFacts facts{.has_needs = needs || !options.setup_by.empty()};
  for (const auto& [name, cells] : demands) facts.resources.push_back({name});
  for (const std::string& name : resource_names(options)) {
    if (std::ranges::count(facts.resources, name, &DemandedResource::name) > 0) continue;
    if (std::ranges::count(instance.rules().resources, name, &Resource::name) == 0)
      throw InputError(fmt::format("there are no demands for {0}; give demand={{{0}: amounts}}", quote(name)));
    facts.resources.push_back({name});
  }
  for (const auto& [name, cells] : apart) facts.apart.push_back(name);
  Cells names(instance.num_jobs());
  for (int job = 0; job < instance.num_jobs(); ++job) names[job] = instance.job_name(job);
  std::vector<JobFacts> jobs = facts_of_jobs(facts, names, options);
  TimeReader numbers('.');
  for (std::size_t job = 0; job < jobs.size(); ++job) {
    for (std::size_t at = 0; at < demands.size(); ++at)
      jobs[job].demands[at] =
          read_demand(demands[at].second.at(job), names[job], facts.resources[at], numbers, 0, source);
    for (std::size_t at = 0; at < apart.size(); ++at) jobs[job].labels[at] = apart[at].second.at(job);
    if (needs) jobs[job].needs = needs->at(job);
  }
  Instance ruled = add_rules(instance, facts, jobs, options, source);
  return std::pair(std::move(ruled), std::move(warnings));
}

}  // namespace

void bind_rules(nb::module_& module) {
  module.def("rule_fields", &rule_fields);
  module.def("with_rule_fields", &with_rule_fields);
  module.def("with_columns", &with_columns, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
  module.def("resource_names", [](const Instance& instance) {
    Cells names;
    for (const Resource& resource : instance.rules().resources) names.push_back(resource.name);
    return names;
  });
  module.def("split_needs", &split_needs);
}

}  // namespace loadstone::python
