#include "io/text/moments.h"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "io/text/quantities.h"
#include "io/text/text.h"
#include "io/text/time_cell.h"

namespace loadstone {
namespace {

constexpr long double kSecondsInDay = 86400;

/// Takes the fields of a date off the front of its text.
struct DateFields {
  std::string_view rest;

  bool skip(std::string_view any_of) {
    if (rest.empty() || any_of.find(rest.front()) == std::string_view::npos) return false;
    rest.remove_prefix(1);
    return true;
  }
  [[nodiscard]] bool at_digit() const { return !rest.empty() && rest.front() >= '0' && rest.front() <= '9'; }
  /// Negative unless there are that many digits.
  int number(int digits) {
    int value = 0;
    for (; digits > 0 && at_digit(); --digits, rest.remove_prefix(1)) value = (value * 10) + (rest.front() - '0');
    return digits == 0 ? value : -1;
  }
  long double fraction() {
    long double value = 0;
    if (!skip(".,")) return value;
    for (long double place = 0.1L; at_digit(); place /= 10) value += place * number(1);
    return value;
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

}  // namespace

std::optional<long double> parse_date(std::string_view cell) {
  if (cell.starts_with("date ")) {
    constexpr long double kSerialOf1970 = 25569;
    const std::optional<long double> days = long_decimal(cell.substr(5));
    if (!days) return std::nullopt;
    return std::round((*days - kSerialOf1970) * kSecondsInDay * 1000) / 1000;
  }
  DateFields fields{cell};
  const int year = fields.number(4);
  const int month = fields.skip("-/") ? fields.number(2) : -1;
  const int day = fields.skip("-/") ? fields.number(2) : -1;
  if (std::min({year, month, day}) < 0) return std::nullopt;
  const std::chrono::year_month_day date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  const long double midnight = kSecondsInDay * std::chrono::sys_days(date).time_since_epoch().count();
  if (fields.rest.empty()) return midnight;
  const int hours = fields.skip("Tt _") ? fields.number(2) : -1;
  const int minutes = fields.skip(":") ? fields.number(2) : -1;
  const int seconds = fields.skip(":") ? fields.number(2) : 0;
  const long double fraction = fields.fraction();
  const std::optional<int> zone = fields.zone();
  if (std::min({hours, minutes, seconds}) < 0 || hours > 24 || minutes > 59 || seconds > 60 || !zone)
    return std::nullopt;
  return midnight + ((hours * 3600) + (minutes * 60) + seconds - *zone) + fraction;
}

std::optional<long double> parse_epoch(std::string_view cell) {
  const long double count = long_decimal(cell).value_or(0);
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
        word.resize(word.size() - (ending == "edat" ? 2 : ending.size()));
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
  for (const auto parse : {parse_date, parse_epoch}) {
    const std::optional<long double> from = parse(start);
    const std::optional<long double> to = parse(end);
    if (from && to) return static_cast<double>(std::round((*to - *from) * 1e6L)) / 1e6;
    if (from || to) return std::nullopt;
  }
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
