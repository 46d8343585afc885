#pragma once

#include <loadstone/read.h>

#include <chrono>
#include <optional>
#include <stop_token>

namespace loadstone {

/// How long a caller will wait for estimates.
struct Patience {
  using Clock = std::chrono::steady_clock;

  std::optional<Clock::time_point> until{};
  std::stop_token stop_token{};

  void throw_if_stopped() const {
    if (stop_token.stop_requested()) throw ReadStopped();
  }
};

}  // namespace loadstone
