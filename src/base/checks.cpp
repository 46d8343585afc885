#include "base/checks.h"

#include <atomic>
#include <cstdlib>
#include <stdexcept>
#include <string>

namespace loadstone {
namespace {

std::atomic<bool>& check_switch() {
  static std::atomic<bool> on = [] {
    const char* setting = std::getenv("LOADSTONE_CHECKS");
    return setting != nullptr && std::string(setting) == "1";
  }();
  return on;
}

}  // namespace

bool checks_are_on() { return check_switch().load(std::memory_order_relaxed); }
void set_checks(bool on) { check_switch() = on; }

void ensure(bool holds, const char* rule) {
  if (!holds) throw std::logic_error(std::string("broken invariant: ") + rule);
}

}  // namespace loadstone
