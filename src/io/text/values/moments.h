#pragma once

// Moments, such as when a job started, as logs write them and head them.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace loadstone {

/// "2024-01-31T12:00:05.5+01:00", "31/01/2024 12:00", "Wed Jan 31 12:00:05 2024" and the like, or a workbook's date.
bool is_date(std::string_view cell);

/// Seconds since 1970 of a count of s, ms, µs or ns that falls between 2001 and 2049.
std::optional<long double> epoch_seconds(long double count);
std::optional<long double> parse_epoch(std::string_view cell);

/// Whether they differ, but by less than a month. Times in nanoseconds can be as large as moments, but not so close.
bool are_close_moments(std::span<const long double> seconds);

/// What a heading such as "startedAt" or "End time (UTC)" says.
struct MomentHeading {
  enum class Kind : std::uint8_t { kNone, kStart, kEnd, kOther };
  Kind kind = Kind::kNone;
  std::string subject{};  // Its other words, which a start shares with its end.
};

MomentHeading moment_of_heading(std::string_view heading);

/// In seconds if both are dates or counts since 1970, and as they stand if both are other numbers. It may be negative.
/// Nothing if it depends on whether days or months come first.
std::optional<double> time_between(std::string_view start, std::string_view end);

/// Empty, or what a log writes for a moment that has not come.
bool is_missing_moment(std::string_view cell);

}  // namespace loadstone
