#include "io/text/name_lookup.h"

#include <fmt/format.h>

#include "base/mentions.h"
#include "io/text/text.h"
#include "io/text/unicode.h"
#include "model/instance_data.h"

namespace loadstone {

NameLookup::NameLookup(int count, const std::function<std::string(int)>& name_of)
    : exact_(count),
      by_form_{normal_form},
      by_case_{[](std::string_view name) { return lowercase(normal_form(name)); }} {
  for (int index = 0; index < count; ++index) exact_.find_or_add(name_of(index));
}

int NameLookup::find(std::string_view name) {
  if (const int index = exact_.find(name); index != kAbsent) return index;
  if (needs_formula_guard(name)) {
    if (const int index = exact_.find(without_formula_guard(name)); index != kAbsent) return index;
    if (const int index = exact_.find(std::string(1, '\'').append(name)); index != kAbsent) return index;
  }
  const int index = by_form_.find(name, exact_);
  return index != kAbsent ? index : by_case_.find(name, exact_);
}

int NameLookup::Folded::find(std::string_view name, const NameIndex& exact) {
  if (owners.empty()) {
    for (int index = 0; index < exact.size(); ++index) {
      const int folded = names.find_or_add(fold(trim(exact.name(index))));
      if (folded == std::ssize(owners)) {
        owners.push_back(index);
      } else {
        owners[folded] = kAbsent;
      }
    }
  }
  const int folded = names.find(fold(trim(name)));
  return folded == kAbsent ? kAbsent : owners[folded];
}

std::string NameLookup::hint(std::string_view name) const { return suggestion(name, exact_); }

MachineLookup::MachineLookup(const Instance& instance)
    : instance_(instance),
      machines_(instance.num_machines(), [&](int machine) { return instance.machine_name(machine); }),
      types_(instance.num_types(), [&](int type) { return instance.type_name(type); }) {}

MachineLookup::Match MachineLookup::find(std::string_view name) {
  if (const int machine = machines_.find(name); machine != NameLookup::kAbsent) return {machine};
  const Fleet& fleet = data_of(instance_).fleet;
  if (const int type = types_.find(name); type != NameLookup::kAbsent)
    return {fleet.begin(type), fleet.copies(type), true};
  // The last of a type's copies loses its number.
  const int type = name.ends_with("#1") ? types_.find(name.substr(0, name.size() - 2)) : NameLookup::kAbsent;
  return type == NameLookup::kAbsent ? Match{} : Match{fleet.begin(type)};
}

std::string MachineLookup::hint(std::string_view name) {
  if (const int type = types_.find(name.substr(0, name.rfind('#'))); type != NameLookup::kAbsent) {
    return spelt(fmt::format("; the ⟦--count⟧ of {} is {}", quote(instance_.type_name(type)),
                             data_of(instance_).fleet.copies(type)));
  }
  const std::string near_type = types_.hint(name);
  return near_type.empty() ? machines_.hint(name) : near_type;
}

}  // namespace loadstone
