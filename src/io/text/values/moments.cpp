#include "io/text/values/moments.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>

#include "io/text/text.h"
#include "io/text/values/quantities.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

constexpr long double kSecondsInDay = 86400;

constexpr std::string_view kMonthNames = "JanFebMarAprMayJunJulAugSepOctNovDec";

/// Takes the fields of a date off the front of its text.
struct DateFields {
  std::string_view rest;

  bool skip(std::string_view any_of) {
    if (rest.empty() || any_of.find(rest.front()) == std::string_view::npos) return false;
    rest.remove_prefix(1);
    return true;
  }
  [[nodiscard]] bool at_digit() const { return !rest.empty() && rest.front() >= '0' && rest.front() <= '9'; }
  void skip_gap() { rest.remove_prefix(std::min(rest.find_first_not_of(", "), rest.size())); }
  /// Negative unless it has that many digits.
  int number(int fewest, int most) {
    int value = 0;
    int digits = 0;
    for (; digits < most && at_digit(); ++digits, rest.remove_prefix(1)) value = (value * 10) + (rest.front() - '0');
    return digits >= fewest ? value : -1;
  }
  int number(int digits) { return number(digits, digits); }
  /// Takes nothing unless there is one.
  int year() { return DateFields(*this).number(4) < 0 ? -1 : number(4); }
  /// Its place from 1 among names of three letters, or a negative number.
  int name_among(std::string_view names) {
    const std::size_t at = rest.size() < 3 ? std::string_view::npos : names.find(rest.substr(0, 3));
    if (at == std::string_view::npos || at % 3 != 0) return -1;
    rest.remove_prefix(3);
    return static_cast<int>(at / 3) + 1;
  }
  long double fraction() {
    long double value = 0;
    if (!skip(".,")) return value;
    for (long double place = 0.1L; at_digit(); place /= 10) value += place * number(1);
    return value;
  }
  /// Seconds since midnight.
  std::optional<long double> clock() {
    if (!skip("Tt_:")) skip_gap();
    int hours = number(1, 2);
    const int minutes = skip(":") ? number(2) : -1;
    const int seconds = skip(":") ? number(2) : 0;
    const long double part = fraction();
    if (std::min({hours, minutes, seconds}) < 0 || hours > 24 || minutes > 59 || seconds > 60) return std::nullopt;
    if (const int half = name_among(" AM PM"); half > 0) hours = (hours % 12) + (12 * (half - 1));
    return (hours * 3600) + (minutes * 60) + seconds + part;
  }
  /// In seconds east of Greenwich; nothing unless the zone ends the text.
  std::optional<int> zone() {
    skip(" ");
    if (rest.empty() || rest == "Z" || rest == "z" || rest == "UTC" || rest == "GMT") return 0;
    const int sign = rest.front() == '-' ? -1 : 1;
    const int hours = skip("+-") ? number(2) : -1;
    const int minutes = skip(":") || at_digit() ? number(2) : 0;
    if (hours < 0 || minutes < 0 || !(rest.empty() || skip(" "))) return std::nullopt;
    return sign * ((hours * 3600) + (minutes * 60));
  }
};

/// With more digits than a double holds, as a count of nanoseconds has.
std::optional<long double> long_decimal(std::string_view cell) {
  DateFields fields{cell};
  long double value = 0;
  if (!fields.at_digit()) return std::nullopt;
  while (fields.at_digit()) value = (value * 10) + fields.number(1);
  value += fields.fraction();
  if (fields.rest.empty()) return value;
  return fields.skip("eE") ? TimeReader('.').read(cell, 0) : std::nullopt;
}

/// Seconds since 1970. `is_day_first` settles 01/02/2024.
std::optional<long double> parse_date(std::string_view cell, bool is_day_first) {
  if (cell.starts_with("date ")) {
    constexpr long double kSerialOf1970 = 25569;
    const std::optional<long double> days = long_decimal(cell.substr(5));
    if (!days) return std::nullopt;
    return std::round((*days - kSerialOf1970) * kSecondsInDay * 1000) / 1000;
  }
  DateFields fields{cell};
  if (fields.name_among("MonTueWedThuFriSatSun") > 0) fields.skip_gap();
  int year = -1;
  int month = fields.name_among(kMonthNames);
  int day = -1;
  if (month > 0) {
    fields.skip_gap();
    day = fields.number(1, 2);
    fields.skip_gap();
    year = fields.year();
  } else if (year = fields.year(); year >= 0) {
    month = fields.skip("-/") ? fields.number(1, 2) : -1;
    day = fields.skip("-/") ? fields.number(1, 2) : -1;
  } else {
    day = fields.number(1, 2);
    const bool has_slashes = fields.rest.starts_with('/');
    if (!fields.skip("-/. ")) return std::nullopt;
    month = fields.name_among(kMonthNames);
    if (month < 0) {
      month = fields.number(1, 2);
      if (has_slashes && !is_day_first) std::swap(day, month);
    }
    year = fields.skip("-/. ") ? fields.year() : -1;
  }
  if (std::min(month, day) < 0) return std::nullopt;
  const std::optional<long double> clock = fields.rest.empty() ? 0 : fields.clock();
  // As ctime and date write it.
  if (year < 0) {
    fields.skip_gap();
    fields.name_among("UTCGMT");
    fields.skip_gap();
    year = fields.year();
  }
  const std::optional<int> zone = fields.zone();
  const std::chrono::year_month_day date = std::chrono::year(year) / month / day;
  if (year < 0 || !date.ok() || !clock || !zone) return std::nullopt;
  return (kSecondsInDay * std::chrono::sys_days(date).time_since_epoch().count()) + *clock - *zone;
}

}  // namespace

bool is_date(std::string_view cell) { return parse_date(cell, true) || parse_date(cell, false); }

std::optional<long double> parse_epoch(std::string_view cell) { return epoch_seconds(long_decimal(cell).value_or(0)); }

bool are_close_moments(std::span<const long double> seconds) {
  const auto [first, last] = std::ranges::minmax(seconds);
  return first < last && last - first < 31 * kSecondsInDay;
}

std::optional<long double> epoch_seconds(long double count) {
  for (const long double in_second : {1.0L, 1e3L, 1e6L, 1e9L}) {
    if (count >= 1e9L * in_second && count < 2.5e9L * in_second) return count / in_second;
  }
  return std::nullopt;
}

MomentHeading moment_of_heading(std::string_view heading) {
  using Kind = MomentHeading::Kind;
  constexpr std::size_t kLongestMoment = 80;
  MomentHeading moment;
  if (heading.size() > kLongestMoment) return moment;
  for (std::string word : words_of_heading(heading.substr(0, heading.find_first_of("([")))) {
    for (const std::string_view ending : {"time", "date", "edat"}) {
      if (word.size() > ending.size() + 2 && word.ends_with(ending))
        word.erase(word.size() - (ending == "edat" ? 2 : ending.size()));
    }
    if (is_listed(" start started starts begin began begun launch launched beginn ", word)) {
      moment.kind = Kind::kStart;
    } else if (is_listed(" end ended ends finish finished stop stopped complete completed completion done ende ",
                         word)) {
      moment.kind = Kind::kEnd;
    } else if (is_listed(" at on date timestamp ts stamp epoch unix created updated submit submitted when ", word)) {
      if (moment.kind == Kind::kNone) moment.kind = Kind::kOther;
    } else if (word != "time" && word != "utc") {
      moment.subject += word + ' ';
    }
  }
  return moment;
}

std::optional<double> time_between(std::string_view start, std::string_view end) {
  // To the microsecond, or the ninth decimal, so that the tails of binary fractions do not enter the time.
  const auto between = [](long double from, long double to) {
    return static_cast<double>(std::round((to - from) * 1e6L)) / 1e6;
  };
  std::optional<double> time;
  for (const bool is_day_first : {true, false}) {
    const std::optional<long double> from = parse_date(start, is_day_first);
    const std::optional<long double> to = from ? parse_date(end, is_day_first) : std::nullopt;
    if (!from || !to) continue;
    if (time && time != between(*from, *to)) return std::nullopt;
    time = between(*from, *to);
    if (start.find('/') == std::string_view::npos && end.find('/') == std::string_view::npos) break;
  }
  if (time) return time;
  const std::optional<long double> first = parse_epoch(start);
  const std::optional<long double> last = parse_epoch(end);
  if (first || last) return first && last ? std::optional(between(*first, *last)) : std::nullopt;
  const auto number = [](std::string_view cell) {
    return TimeReader(cell.find('.') == std::string_view::npos ? ',' : '.').read(cell, 0);
  };
  const std::optional<double> from = number(start);
  const std::optional<double> to = number(end);
  if (!from || !to || !std::isfinite(*to - *from)) return std::nullopt;
  return std::round((*to - *from) * 1e9) / 1e9;
}

bool is_missing_moment(std::string_view cell) {
  return means_cannot_run(cell) || cell.starts_with("0001-01-01") || cell.starts_with("0000-00-00") ||
         cell == "Unknown";
}

}  // namespace loadstone
