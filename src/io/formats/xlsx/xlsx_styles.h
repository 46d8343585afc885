#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace loadstone {

/// What a workbook's number format says that a number is.
enum class NumberStyle : std::uint8_t {
  kNumber,
  kWhole,        // A number, shown without its fraction.
  kDuration,     // [h]:mm, which counts on past a day.
  kClock,        // h:mm, which may be a duration, or a date of which only the time is shown.
  kClockOrDate,  // Built-in formats that are times in Chinese, but dates in Japanese and Korean.
  kDate,
};

NumberStyle style_of_code(std::string_view code);
NumberStyle built_in_style(int id);

/// Whether a number that is shown as whole hides a fraction that could be part of a day.
bool looks_like_days(std::string_view number);

/// A duration in seconds. A date stays a word, so that it is never a time.
std::string styled_number(double number, NumberStyle style);

}  // namespace loadstone
