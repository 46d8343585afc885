#include "io/text/values/time_cell.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "io/text/text.h"
#include "io/text/unicode.h"
#include "io/text/values/from_chars.h"
#include "io/text/values/units.h"
#include "model/size_limits.h"

namespace loadstone {
namespace {

using namespace std::string_view_literals;

constexpr std::array kCannotRunWords{""sv,    "inf"sv,    "+inf"sv,   "infinity"sv, "nan"sv,  "na"sv,
                                     "n/a"sv, "-"sv,      "null"sv,   "none"sv,     "#n/a"sv, "<na>"sv,
                                     "nat"sv, "\u221E"sv, "\u2013"sv, "\u2014"sv};
constexpr std::array kGroupMarks{" "sv, "'"sv, "\u00A0"sv, "\u202F"sv, "\u2009"sv, "\u2019"sv};
constexpr std::string_view kDigits = "0123456789";

std::optional<double> plain_number(std::string_view text) {
  double value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = number_from_chars(text, value);
  if (stop != end || error == std::errc::invalid_argument || !std::isfinite(value)) return std::nullopt;
  return error == std::errc() ? value : std::numeric_limits<double>::max();
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of(kDigits));
  text.remove_prefix(digits.size());
  return digits;
}

bool take(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

/// A number with this decimal mark, and perhaps thousands set off by the other mark, spaces or apostrophes.
std::optional<double> number_with_mark(std::string_view text, char decimal) {
  std::string plain = take(text, "-") || take(text, "\u2212") ? "-" : "";
  if (plain.empty()) take(text, "+");
  const std::string_view lead = take_digits(text);
  plain += lead;
  const auto take_group_mark = [&] {
    return take(text, decimal == '.' ? "," : ".") ||
           std::ranges::any_of(kGroupMarks, [&](auto mark) { return take(text, mark); });
  };
  while (take_group_mark()) {
    const std::string_view group = take_digits(text);
    if (lead.empty() || lead.size() > 3 || lead.front() == '0' || group.size() != 3) return std::nullopt;
    plain += group;
  }
  if (take(text, {&decimal, 1})) plain += '.';
  if (text.find_first_of(".,") != std::string_view::npos || text.starts_with('-')) return std::nullopt;
  return plain_number(plain.append(text));
}

/// h:mm:ss, with perhaps a fraction, and days in front as Python, pandas and Slurm write them.
std::optional<double> duration(std::string_view text) {
  double days = 0;
  std::string_view hours = take_digits(text);
  if (std::ranges::any_of(std::array{" days, "sv, " day, "sv, " days "sv, " day "sv, "-"sv},
                          [&](auto mark) { return take(text, mark); })) {
    if (hours.empty()) return std::nullopt;
    days = plain_number(hours).value_or(0);
    hours = take_digits(text);
  }
  const std::string_view minutes = take(text, ":") ? take_digits(text) : "";
  const std::string_view seconds = take(text, ":") ? take_digits(text) : "";
  const std::string_view fraction = take(text, ".") || take(text, ",") ? take_digits(text) : "";
  if (hours.empty() || minutes.size() != 2 || seconds.size() != 2 || minutes >= "60" || seconds >= "60" ||
      !text.empty())
    return std::nullopt;
  const auto value = [](std::string_view digits) { return plain_number(digits).value_or(0); };
  // Through text, so that 0:01:01.1 is the same double as 61.1.
  return plain_number(fmt::format(
      "{:.0f}.{}", (((days * 24) + value(hours)) * 3600) + (value(minutes) * 60) + value(seconds), fraction));
}

std::optional<double> seconds_with_mark(std::string_view text, char decimal) {
  const std::vector<TimeTerm> terms = time_terms(text);
  if (terms.empty()) return std::nullopt;
  double seconds = 0;
  for (const TimeTerm& term : terms) {
    const std::optional<double> number = number_with_mark(term.number, decimal);
    if (!number) return std::nullopt;
    seconds += *number * term.unit_seconds;
  }
  // Through text, so that 1.1h is the same double as 3960.
  return plain_number(fmt::format("{:.15g}", seconds));
}

std::optional<double> time_with_mark(std::string_view text, char decimal) {
  const std::optional<double> number = number_with_mark(text, decimal);
  return number ? number : seconds_with_mark(text, decimal);
}

/// With plain characters for the full-width ones that East Asian keyboards type; empty if there are none. Other
/// look-alikes stay as they are: a superscript is not a digit.
std::string narrowed(std::string_view text) {
  constexpr char kLeadByte = '\xEF';
  constexpr std::size_t kWideBytes = 3;
  std::string narrow;
  if (text.find(kLeadByte) == std::string_view::npos) return narrow;
  for (std::size_t at = 0; at < text.size(); at += text[at] == kLeadByte ? kWideBytes : 1)
    narrow += text[at] == kLeadByte ? normal_form(text.substr(at, kWideBytes)) : std::string(1, text[at]);
  return narrow;
}

std::optional<double> any_number(std::string_view written) {
  const std::string narrow = narrowed(written);
  const std::string_view cell = narrow.empty() ? written : narrow;
  if (const auto value = time_with_mark(cell, '.')) return value;
  if (const auto value = time_with_mark(cell, ',')) return value;
  return duration(cell);
}

std::optional<double> if_valid(std::optional<double> time) {
  if (!time || *time > kMaxTotalTime || (*time < kMinPositiveTime && *time != 0)) return std::nullopt;
  return *time + 0.0;  // Turns -0 into 0.
}

}  // namespace

bool is_number(std::string_view cell) { return any_number(cell).has_value(); }

bool has_unit(std::string_view cell) { return seconds_with_mark(cell, '.') || seconds_with_mark(cell, ','); }

bool means_infinity(std::string_view cell) {
  return cell == "\u221E" || (means_cannot_run(cell) && lowercase(cell).find("inf") != std::string::npos);
}

bool means_cannot_run(std::string_view cell) {
  return cell.empty() ||
         (cell.size() <= 8 && std::ranges::find(kCannotRunWords, lowercase(cell)) != kCannotRunWords.end());
}

std::optional<double> TimeReader::read(std::string_view cell, std::size_t line) {
  // The common cell, digits with at most one point. Both operands of the division are exact, so it rounds correctly.
  constexpr std::size_t kExactDigits = 15;
  if (!cell.empty() && cell.size() <= kExactDigits) {
    std::int64_t digits = 0;
    std::int64_t divisor = 0;
    bool plain = cell != ".";
    for (const char letter : cell) {
      if (letter >= '0' && letter <= '9') {
        digits = (digits * 10) + (letter - '0');
        divisor *= 10;
      } else {
        plain = plain && letter == '.' && divisor == 0;
        divisor = 1;
      }
    }
    has_bare_number_ = has_bare_number_ || (plain && digits != 0);
    if (plain && divisor == 0) return static_cast<double>(digits);
    // Until one such cell is on record, 1.234 takes the slow way.
    const bool is_settled =
        decimal_ ? *decimal_ == '.'
                 : proves_point_ && (divisor != 1000 || doubtful_point_ || cell.size() > 7 || cell[0] == '0');
    if (plain && is_settled) return static_cast<double>(digits) / static_cast<double>(divisor);
  } else if (proves_point_ || decimal_ == '.') {
    if (const auto value = plain_number(cell)) return if_valid(value);
  }
  return read_unusual(cell, line);
}

std::optional<double> TimeReader::read_unusual(std::string_view written, std::size_t line) {
  const std::string narrow = narrowed(written);
  const std::string_view cell = narrow.empty() ? written : narrow;
  if (means_cannot_run(cell)) return kCannotRun;
  const std::optional<double> by_point = time_with_mark(cell, '.');
  const std::optional<double> by_comma = time_with_mark(cell, ',');
  if (!first_with_unit_ && has_unit(cell)) first_with_unit_ = {std::string(cell), line};
  if (by_point && by_comma) {
    if (decimal_ || *by_point == *by_comma) return if_valid(decimal_ == ',' ? by_comma : by_point);
    std::optional<Doubt>& doubt = cell.find(',') == std::string_view::npos ? doubtful_point_ : doubtful_comma_;
    if (!doubt) doubt = {std::string(cell), line};
    return if_valid(by_point);
  }
  if (!by_point && !by_comma) return if_valid(duration(cell));
  (by_point ? proves_point_ : proves_comma_) = true;
  return if_valid(by_point ? by_point : by_comma);
}

std::string TimeReader::fault(std::string_view cell) {
  if (const std::optional<double> value = any_number(cell)) {
    if (*value < 0) return fmt::format("the time {} is negative; write inf if the job cannot run there", quote(cell));
    return fmt::format("the time {} is past the limits, {} to {}; use another unit", quote(cell), kMinPositiveTime,
                       kMaxTotalTime);
  }
  if (duration(fmt::format("0:{:0>5}", cell)) || duration(fmt::format("{}:00", cell))) {
    return fmt::format("{} could be hours and minutes, or minutes and seconds; write it as h:mm:ss", quote(cell));
  }
  return fmt::format("{} is not a time; write a number, 1h 2m 5s or h:mm:ss, or inf if the job cannot run there",
                     quote(cell));
}

bool TimeReader::must_read_again(const Source& source, bool commas_are_likely) {
  if (first_with_unit_ && has_bare_number_) {
    source.warn(first_with_unit_->line,
                fmt::format("{} has a unit, so times without one are read as seconds", quote(first_with_unit_->cell)));
  }
  if (decimal_ || (!doubtful_point_ && !doubtful_comma_) || (proves_point_ && !proves_comma_)) return false;
  if (proves_comma_ && !proves_point_) {
    decimal_ = ',';
    return true;
  }
  const Doubt doubt = doubtful_comma_.value_or(doubtful_point_.value_or(Doubt{}));
  const std::string readings =
      fmt::format("{} could be {} or {}", quote(doubt.cell), time_with_mark(doubt.cell, '.').value_or(0),
                  time_with_mark(doubt.cell, ',').value_or(0));
  if (doubtful_comma_ || proves_comma_) {
    source.fail(doubt.line,
                readings +
                    ", and the rest of the file does not settle whether its decimal mark is a point or a comma; "
                    "give ⟦--decimal point⟧ or ⟦--decimal comma⟧");
  }
  if (commas_are_likely)
    source.warn(doubt.line, readings + "; read as the first. If points mark thousands, give ⟦--decimal comma⟧");
  return false;
}

double parse_time(std::string_view text) {
  const std::string_view cell = trim(text);
  TimeReader reader(std::nullopt);
  const std::optional<double> time = reader.read(cell, 0);
  if (!time || *time == kCannotRun) throw InputError(time ? quote(cell) + " is not a time" : TimeReader::fault(cell));
  if (cell.find(',') != std::string_view::npos) reader.must_read_again({"the time"}, false);
  return *time;
}

}  // namespace loadstone
