#include "solve/roster.h"

#include <fmt/format.h>

#include <cstdlib>
#include <string>

// Declares a kind where it is listed, so that an engine needs no header.
#define LOADSTONE_ENGINE(kind)                                          \
  [] {                                                                  \
    extern const EngineKind kind; /* NOLINT(*-redundant-declaration) */ \
    return &(kind);                                                     \
  }()

namespace loadstone {

bool is_left_out(std::string_view name) {
  const char* without = std::getenv("LOADSTONE_WITHOUT");
  return without != nullptr && fmt::format(",{},", without).find(fmt::format(",{},", name)) != std::string::npos;
}

std::vector<const EngineKind*> roster() {
  std::vector kinds{
      // Earlier ones get the first round.
      LOADSTONE_ENGINE(kChainSearch),
      LOADSTONE_ENGINE(kMatching),
      LOADSTONE_ENGINE(kBestFit),
      LOADSTONE_ENGINE(kLevelling),
      LOADSTONE_ENGINE(kPoolSearch),
      LOADSTONE_ENGINE(kNarrowPoolSearch),
      LOADSTONE_ENGINE(kBeliefSearch),
      // The rest prove bounds.
      LOADSTONE_ENGINE(kProbing),
      LOADSTONE_ENGINE(kPriceScaling),
      LOADSTONE_ENGINE(kLpSearch),
      LOADSTONE_ENGINE(kKnapsackSearch),
      LOADSTONE_ENGINE(kCoverSearch),
      LOADSTONE_ENGINE(kConfigurationSearch),
      LOADSTONE_ENGINE(kPriceAscent),
  };
  std::erase_if(kinds, [](const EngineKind* kind) { return is_left_out(kind->name); });
  return kinds;
}

}  // namespace loadstone
