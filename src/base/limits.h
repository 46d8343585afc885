#pragma once

#include <loadstone/solve.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <limits>
#include <optional>
#include <stop_token>
#include <utility>

namespace loadstone {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// The one limit object: every long loop reports its work here and stops when told. It belongs to one thread;
/// others get a slice() each.
class Limits {
 public:
  static constexpr std::uint64_t kUnlimited = std::numeric_limits<std::uint64_t>::max();

  Limits() = default;
  Limits(Clock::time_point start, double seconds, std::uint64_t work, std::stop_token stop)
      : start_(start), seconds_(seconds), work_limit_(work), stop_(std::move(stop)), repeatable_(work != kUnlimited) {}

  /// Records work done, and returns whether to go on.
  bool spend(std::uint64_t work) {
    spent_ += work;
    return spent_ < next_check_ || !exhausted();
  }

  /// Looks at the clock now. Once true, it stays true.
  bool exhausted() {
    if (!reason_) {
      if (stop_.stop_requested()) {
        reason_ = StopReason::kInterrupted;
      } else if (spent_ >= work_limit_) {
        reason_ = StopReason::kWorkLimit;
      } else if (seconds_left() <= 0) {
        reason_ = StopReason::kTimeLimit;
      }
    }
    next_check_ = reason_ ? 0 : std::min(spent_ + kWorkBetweenChecks, work_limit_);
    return reason_.has_value();
  }

  /// Limits for one part of the work, which end when these would. Charge its spent() back afterwards.
  [[nodiscard]] Limits slice(std::uint64_t work, double seconds = std::numeric_limits<double>::infinity()) const {
    Limits part(start_, std::min(seconds_, seconds_since(start_) + seconds), std::min(work, work_left()), stop_);
    part.repeatable_ = repeatable_;
    return part;
  }

  /// A slice with this share of what is left: of the work if that is limited, and otherwise of the time.
  [[nodiscard]] Limits share(double part) const {
    return repeatable_ ? slice(static_cast<std::uint64_t>(part * static_cast<double>(work_left())))
                       : slice(kUnlimited, part * seconds_left());
  }

  /// Runs `step` on that share, up to `work`, and charges what it spends.
  template <typename Step>
  void within(double part, std::uint64_t work, const Step& step) {
    Limits inner = share(part).slice(work);
    step(inner);
    spend(inner.spent());
  }

  /// The same limits, under a token that passes on the stop requests of the present one.
  [[nodiscard]] Limits stopped_by(std::stop_token stop) && {
    stop_ = std::move(stop);
    return std::move(*this);
  }

  [[nodiscard]] std::optional<StopReason> reason() const { return reason_; }
  [[nodiscard]] std::uint64_t spent() const { return spent_; }
  [[nodiscard]] std::uint64_t work_left() const { return work_limit_ - std::min(spent_, work_limit_); }
  [[nodiscard]] double seconds_left() const { return seconds_ - seconds_since(start_); }
  /// Under a work limit, nothing but the end of the run may depend on the clock.
  [[nodiscard]] bool is_repeatable() const { return repeatable_; }

 private:
  // Tens of microseconds: often enough for any deadline, seldom enough that the clock costs nothing.
  static constexpr std::uint64_t kWorkBetweenChecks = 16384;

  Clock::time_point start_ = Clock::now();
  double seconds_ = std::numeric_limits<double>::infinity();
  std::uint64_t work_limit_ = kUnlimited;
  std::stop_token stop_;
  bool repeatable_ = false;
  std::uint64_t spent_ = 0;
  std::uint64_t next_check_ = 0;
  std::optional<StopReason> reason_;
};

}  // namespace loadstone
