#include <gtest/gtest.h>

#include "base/checks.h"

namespace loadstone {
namespace {

class ChecksOn : public testing::Environment {
  void SetUp() override { set_checks(true); }
};

[[maybe_unused]] const testing::Environment* const kChecksOn = testing::AddGlobalTestEnvironment(new ChecksOn);

}  // namespace
}  // namespace loadstone
