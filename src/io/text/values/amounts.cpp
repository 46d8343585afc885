#include "io/text/values/amounts.h"

#include <algorithm>
#include <cmath>

#include "io/text/text.h"

namespace loadstone {

std::optional<Amount> read_amount(std::string_view text, TimeReader& numbers, std::size_t line) {
  const std::size_t end = text.find_last_of("0123456789.") + 1;
  const std::string_view digits = trim(text.substr(0, end));
  const std::string_view suffix = trim(text.substr(end));
  // The reader of times would also take 1:30 and 1h30.
  const auto is_of_duration = [](char mark) {
    return mark == ':' || (mark >= 'A' && mark <= 'z' && mark != 'e' && mark != 'E');
  };
  if (digits.empty() || std::ranges::any_of(digits, is_of_duration)) return std::nullopt;
  const std::optional<double> number = numbers.read(digits, line);
  if (!number || *number == kCannotRun) return std::nullopt;
  if (suffix.empty()) return Amount{*number};
  if (suffix == "m") return Amount{*number / 1000};
  const std::string unit = lowercase(suffix);
  const std::size_t power = std::string_view("bkmgtp").find(unit.front());
  const std::string_view rest = std::string_view(unit).substr(1);
  const bool is_binary = rest == "i" || rest == "ib";
  if (power == std::string_view::npos || !(rest.empty() || (power > 0 && (is_binary || rest == "b"))))
    return std::nullopt;
  return Amount{std::ldexp(*number, 10 * static_cast<int>(power)),
                is_binary || power == 0 ? SizeUnit::kBinary : SizeUnit::kPlain};
}

std::optional<Amount> parse_amount(std::string_view text) {
  TimeReader numbers('.');
  return read_amount(text, numbers, 0);
}

}  // namespace loadstone
