#pragma once

#include <cstddef>

namespace loadstone {

/// Asks that fresh memory be mapped in large pages. Faulting in small ones costs as much as parsing what fills them.
void prefer_large_pages(void* memory, std::size_t bytes);

}  // namespace loadstone
