// Shards, and their audit.
#include "bindings.h"
#include "internal.h"

namespace loadstone::python {
namespace {

using Texts = std::vector<std::string>;

ShardOrder order_of(bool keep_order) { return keep_order ? ShardOrder::kAsListed : ShardOrder::kByName; }

auto audit_files(const std::vector<std::filesystem::path>& paths, const nb::dict& given) {
  Texts warnings;
  ReadOptions options = options_for_call(given);
  options.on_warning = [&](const std::string& warning) { warnings.push_back(warning); };
  Texts reports;
  for (const std::filesystem::path& path : paths) reports.push_back(path.string());
  const Audit found = without_gil([&] { return audit(reports, options); });
  return std::tuple(found.faults, found.missing, found.doubled, found.jobs, found.reports, warnings);
}

}  // namespace

void bind_sharding(nb::module_& module) {
  module.def("split", [](const Instance& instance, bool keep_order) {
    return without_gil([&] { return split(instance, order_of(keep_order)); });
  });
  module.def("split_shard", [](const Instance& instance, int shard, int shards, bool keep_order) {
    return without_gil([&] { return split_shard(instance, shard, shards, order_of(keep_order)); });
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
