// Copies and busy times, from names to indexes.
#include "io/table/fleet_options.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include "io/text/name_lookup.h"
#include "io/text/source.h"
#include "io/text/text.h"
#include "model/instance_data.h"
#include "model/size_limits.h"

namespace loadstone {

Instance with_fleet(const Instance& instance, const FleetOptions& fleet) {
  Instance result = instance;
  if (fleet.count || !fleet.counts.empty()) {
    NameLookup types(instance.num_types(), [&](int type) { return instance.type_name(type); });
    std::vector<int> copies(instance.num_types(), fleet.count.value_or(1));
    for (const auto& [name, count] : fleet.counts) {
      const int type = types.find(name);
      if (type == NameLookup::kAbsent)
        throw InputError(fmt::format("⟦--count⟧: there is no machine {}{}", quote(name), types.hint(name)));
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
        throw InputError(fmt::format("⟦--busy⟧: there is no machine {}{}", quote(name), machines.hint(name)));
      if (match.any_copy == whole_types) std::fill_n(busy.begin() + match.machine, match.count, time);
    }
  }
  return result.with_busy(std::move(busy));
}

OpenFleet open_fleet(const Instance& instance, const FleetOptions& fleet, const std::vector<Entries>& entries) {
  NameLookup types(instance.num_types(), [&](int type) { return instance.type_name(type); });
  std::vector<bool> is_fixed(instance.num_types(), fleet.count.has_value());
  for (const auto& [name, count] : fleet.counts) {
    if (const int type = types.find(name); type != NameLookup::kAbsent) is_fixed[type] = true;
  }
  std::vector<int> copies = copies_of(instance);
  const auto make_room_for = [&](const std::string& name) {
    const std::size_t mark = name.rfind('#');
    if (mark == std::string::npos || types.find(name) != NameLookup::kAbsent) return;
    const int type = types.find(std::string_view(name).substr(0, mark));
    int copy = 0;
    std::from_chars(name.data() + mark + 1, name.data() + name.size(), copy);
    if (type != NameLookup::kAbsent && !is_fixed[type] && std::cmp_less(copy, kMaxMachines))
      copies[type] = std::max(copies[type], copy + 1);
  };
  for (const auto& [name, time] : fleet.busy) make_room_for(name);
  for (const Entries& list : entries) {
    for (const Entry& entry : list.rows) make_room_for(entry.machine);
  }
  OpenFleet open{with_fleet(with_copies_as_busy(instance, copies), {.busy = fleet.busy}), {}};
  for (int type = 0; type < instance.num_types(); ++type) {
    if (is_fixed[type]) open.fixed_types.push_back(type);
  }
  return open;
}

}  // namespace loadstone
