#include "base/large_pages.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

#include <memory>

namespace loadstone {

void prefer_large_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kLargePage = std::size_t{1} << 21U;
  if (std::align(kLargePage, kLargePage, memory, bytes) != nullptr)
    madvise(memory, bytes - (bytes % kLargePage), MADV_HUGEPAGE);
#endif
}

}  // namespace loadstone
