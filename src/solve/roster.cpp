#include "solve/roster.h"

#include <array>

// Declares a kind where it is listed, so that an engine needs no header.
#define LOADSTONE_ENGINE(kind)                                          \
  [] {                                                                  \
    extern const EngineKind kind; /* NOLINT(*-redundant-declaration) */ \
    return &(kind);                                                     \
  }()

namespace loadstone {

std::span<const EngineKind* const> roster() {
  // Earlier ones get the first round.
  static const std::array kinds{
      LOADSTONE_ENGINE(kChainSearch),
      LOADSTONE_ENGINE(kLpSearch),
      LOADSTONE_ENGINE(kKnapsackSearch),
  };
  return kinds;
}

}  // namespace loadstone
