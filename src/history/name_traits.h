#pragma once

#include <span>
#include <string>
#include <vector>

namespace loadstone {

/// Something that the names of some jobs have in common.
struct NameTrait {
  /// The first words of the name, as "tests/db/" is; else one word anywhere in it, as "resnet" is.
  bool is_prefix = false;
  std::vector<int> jobs{};
};

/// The traits that at least two jobs have and some lack. Of several that the same jobs have, one is kept.
std::vector<NameTrait> name_traits(std::span<const std::string> names);

}  // namespace loadstone
