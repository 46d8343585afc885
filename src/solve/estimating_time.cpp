#include "solve/estimating_time.h"

#include <algorithm>

#include "solve/run.h"

namespace loadstone {

std::optional<Clock::time_point> end_of_estimating(const Options& options) {
  constexpr double kShareOfLimit = 0.6;
  constexpr double kEndlessSeconds = 1e8;  // Much more would overflow the clock.
  const double seconds = limits_for(options, options.started.value_or(Clock::now())).seconds_left();
  if (!(seconds < kEndlessSeconds)) return std::nullopt;
  return Clock::now() +
         std::chrono::round<Clock::duration>(std::chrono::duration<double>(kShareOfLimit * std::max(seconds, 0.0)));
}

}  // namespace loadstone
