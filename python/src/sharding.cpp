// Shards, and their audit.
#include "bindings.h"
#include "internal.h"

namespace loadstone::python {
namespace {

using Texts = std::vector<std::string>;

auto audit_files(const std::vector<std::filesystem::path>& paths, const nb::dict& given) {
  Texts warnings;
  ReadOptions options = options_for_call(given);
  options.on_warning = [&](const std::string& warning) { warnings.push_back(warning); };
  Texts reports;
  for (const std::filesystem::path& path : paths) reports.push_back(path.string());
  const Audit found = without_gil([&] { return audit(reports, options); });
  return std::tuple(found.faults, found.missing, found.doubled, found.jobs, found.reports, warnings);
}

// The pytest plugin's two calls. They take and give plain lists, since it does not import numpy.

auto recall(const std::filesystem::path& history, const Texts& tests) {
  Texts warnings;
  const Recollection found =
      recall_tests(history, tests, [&](const std::string& warning) { warnings.push_back(escape_controls(warning)); });
  const std::vector<std::pair<std::string, double>> setups(found.setups.begin(), found.setups.end());
  return std::tuple(found.times, found.is_timed, found.needs, found.is_skipped, setups, warnings);
}

/// Each test's shard, from 0. A setup is its time and the tests that need it. The tests in `apart` share no shard.
std::vector<int> split_tests(const Texts& tests, const std::vector<double>& times, const Texts& groups,
                             const std::vector<std::pair<double, std::vector<int>>>& setups,
                             const std::vector<int>& apart, int shards) {
  Rules rules;
  if (apart.size() > 1) rules.apart.push_back({"owner", Texts(tests.size())});
  for (Apart& rule : rules.apart) {
    for (const int test : apart) rule.labels.at(test) = "owner";
  }
  for (const auto& [time, jobs] : setups) rules.setups.push_back({std::to_string(rules.setups.size()), {time}, jobs});
  const Instance instance = Instance::from_matrix(tests.size(), 1, times, {tests, {}})
                                .with_copies({shards})
                                .with_groups(groups)
                                .with_rules(std::move(rules));
  return without_gil([&] { return split_assignment(instance); });
}

}  // namespace

void bind_sharding(nb::module_& module) {
  module.def("recall_tests", &recall);
  module.def("split_tests", &split_tests);
  module.def("split", [](const Instance& instance, bool keep_order) {
    return without_gil([&] { return split(instance, {.keep_order = keep_order}); });
  });
  module.def("split_shard", [](const Instance& instance, int shard, int shards, bool keep_order) {
    return without_gil([&] { return split_shard(instance, shard, shards, {.keep_order = keep_order}); });
  });
  module.def("audit", &audit_files);
  // For pickling.
  module.def("is_listed", [](const Instance& instance) { return data_of(instance).is_listed; });
  module.def("as_listed", [](const Instance& instance) {
    InstanceData data = data_of(instance);
    data.is_listed = true;
    return instance_of(std::move(data));
  });
}

}  // namespace loadstone::python
