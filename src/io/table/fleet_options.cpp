// Copies and busy times, from names to indexes.
#include <loadstone/read.h>

#include <algorithm>
#include <utility>

#include "io/text/name_lookup.h"
#include "io/text/source.h"
#include "io/text/text.h"

namespace loadstone {

Instance with_fleet(const Instance& instance, const FleetOptions& fleet) {
  Instance result = instance;
  if (fleet.count || !fleet.counts.empty()) {
    NameLookup types(instance.num_types(), [&](int type) { return instance.type_name(type); });
    std::vector<int> copies(instance.num_types(), fleet.count.value_or(1));
    for (const auto& [name, count] : fleet.counts) {
      const int type = types.find(name);
      if (type == NameLookup::kAbsent)
        throw InputError(fmt::format("--count: there is no machine {}{}", quote(name), types.hint(name)));
      copies[type] = count;
    }
    result = instance.with_copies(copies);
  }
  if (fleet.busy.empty()) return result;
  MachineLookup machines(result);
  std::vector<double> busy(result.num_machines());
  for (int machine = 0; machine < result.num_machines(); ++machine) busy[machine] = result.busy(machine);
  for (const bool whole_types : {true, false}) {
    for (const auto& [name, time] : fleet.busy) {
      const MachineLookup::Match match = machines.find(name);
      if (match.machine == kNoMachine)
        throw InputError(fmt::format("--busy: there is no machine {}{}", quote(name), machines.hint(name)));
      if (match.any_copy == whole_types) std::fill_n(busy.begin() + match.machine, match.count, time);
    }
  }
  return result.with_busy(std::move(busy));
}

}  // namespace loadstone
