#pragma once

#include <string_view>
#include <vector>

#include "model/name_index.h"

namespace loadstone {

/// From names to numbers. A name that was given two numbers finds neither.
class UniqueNames {
 public:
  void add(std::string_view name, int number) {
    const int at = names_.find_or_add(name);
    if (at == std::ssize(numbers_)) numbers_.push_back(number);
    if (numbers_[at] != number) numbers_[at] = NameIndex::kAbsent;
  }
  [[nodiscard]] int find(std::string_view name) const {
    const int at = name.empty() ? NameIndex::kAbsent : names_.find(name);
    return at == NameIndex::kAbsent ? NameIndex::kAbsent : numbers_[at];
  }
  /// The name itself, or else the nearest of those that `next` leads to.
  [[nodiscard]] int find_nearest(std::string_view name, std::string_view (*next)(std::string_view)) const {
    while (!name.empty() && find(name) == NameIndex::kAbsent) name = next(name);
    return find(name);
  }

 private:
  NameIndex names_;
  std::vector<int> numbers_;
};

}  // namespace loadstone
