// Number formats, as in ECMA-376 part 1, sections 18.8.30 and 18.8.31.
#include "io/formats/xlsx/xlsx_styles.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text/text.h"
#include "io/text/values/from_chars.h"

namespace loadstone {

NumberStyle style_of_code(std::string_view code) {
  if (code == "0") return NumberStyle::kWhole;
  std::string letters;
  for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    if (code[at] == '"' || code[at] == '[') {
      const std::size_t end = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
      const std::string inside = lowercase(code.substr(at + 1, end - at - 1));
      if (code[at] == '[' && !inside.empty() && inside.find_first_not_of("hms") == std::string::npos)
        return NumberStyle::kDuration;
      at = end;
    } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
      ++at;
    } else {
      letters += lowercase(code.substr(at, 1));
    }
  }
  const auto has = [&](const char* any_of) { return letters.find_first_of(any_of) != std::string::npos; };
  const bool names_day_or_month = letters.find("ddd") != std::string::npos || letters.find("mmm") != std::string::npos;
  if (has("hs") && !has("y") && !names_day_or_month && !(has("d") && has("/-"))) return NumberStyle::kClock;
  return has("ymd") ? NumberStyle::kDate : NumberStyle::kNumber;
}

NumberStyle built_in_style(int id) {
  const auto within = [&](int first, int last) { return id >= first && id <= last; };
  if (id == 1) return NumberStyle::kWhole;
  if (id == 46 || id == 79) return NumberStyle::kDuration;
  if (within(18, 21) || within(32, 33) || within(45, 47) || within(75, 76) || within(78, 80))
    return NumberStyle::kClock;
  if (within(34, 35) || within(55, 56)) return NumberStyle::kClockOrDate;
  const bool is_date = within(14, 17) || id == 22 || within(27, 36) || within(50, 58) || within(71, 81);
  return is_date ? NumberStyle::kDate : NumberStyle::kNumber;
}

bool looks_like_days(std::string_view number) {
  double days = 0;
  number_from_chars(number, days);
  // Nobody chooses a format that shows a time as 0. Longer times give themselves away as whole seconds.
  const auto is_whole = [](double value) { return std::abs(value - std::round(value)) < 1e-6; };
  return days > 0 && (days < 0.5 || (days < 366 && is_whole(days * 86400) && !is_whole(days * 3600)));
}

std::string styled_number(double number, NumberStyle style) {
  constexpr double kLongestClockDays = 366;
  if (style == NumberStyle::kNumber || style == NumberStyle::kWhole) return fmt::to_string(number);
  const bool is_date = style == NumberStyle::kDate || (style == NumberStyle::kClock && number > kLongestClockDays) ||
                       (style == NumberStyle::kClockOrDate && number >= 1);
  // A duration is a fraction of a day, good to about a microsecond.
  return is_date ? fmt::format("date {}", number) : fmt::to_string(std::round(number * 86400e6) / 1e6);
}

}  // namespace loadstone
