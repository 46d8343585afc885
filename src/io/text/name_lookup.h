#pragma once

#include <loadstone/instance.h>

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "model/name_index.h"

namespace loadstone {

/// Finds a name as another file may spell it: exactly, behind a formula guard, or in another Unicode form or
/// letter case if only one name fits.
class NameLookup {
 public:
  static constexpr int kAbsent = NameIndex::kAbsent;

  NameLookup(int count, const std::function<std::string(int)>& name_of);

  int find(std::string_view name);
  /// A suggestion to append to a message about a name that was not found.
  [[nodiscard]] std::string hint(std::string_view name) const;

 private:
  /// The names as `fold` spells them, made on first use.
  struct Folded {
    std::string (*fold)(std::string_view name);
    NameIndex names = NameIndex();
    std::vector<int> owners{};  // kAbsent where several names fold alike.

    int find(std::string_view name, const NameIndex& exact);
  };

  NameIndex exact_;
  Folded by_form_;
  Folded by_case_;
};

/// Finds a machine by its own name, or all copies by their type's.
class MachineLookup {
 public:
  struct Match {
    int machine = kNoMachine;  // The first of `count`.
    int count = 1;
    bool any_copy = false;
  };

  explicit MachineLookup(const Instance& instance);

  Match find(std::string_view name);
  [[nodiscard]] std::string hint(std::string_view name);

 private:
  const Instance& instance_;
  NameLookup machines_;
  NameLookup types_;
};

}  // namespace loadstone
