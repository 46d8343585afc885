#include "io/text/values/units.h"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "io/text/text.h"

namespace loadstone {
namespace {

// Each list starts and ends with a space. Months and years have no fixed length.
constexpr std::array<std::pair<double, std::string_view>, 8> kUnitSpellings{{
    {604800, " w wk wks week weeks "},
    {86400, " d day days "},
    {3600, " h hr hrs hour hours "},
    {60, " m min mins minute minutes "},
    {1, " s sec secs second seconds "},
    {1e-3, " ms msec msecs millis millisecond milliseconds "},
    {1e-6, " us \u00B5s \u03BCs usec usecs microsecond microseconds "},
    {1e-9, " ns nsec nsecs nanosecond nanoseconds "},
}};

/// 0 if it is no unit. A lone capital is none: 3D and 5M are names.
double length_of_unit(std::string_view word) {
  const std::string sought = " " + (word.size() == 1 ? std::string(word) : lowercase(word)) + " ";
  for (const auto& [seconds, spellings] : kUnitSpellings) {
    if (spellings.find(sought) != std::string_view::npos) return seconds;
  }
  return 0;
}

std::string_view take_prefix(std::string_view& text, std::size_t size) {
  const std::string_view taken = text.substr(0, size);
  text = trim(text.substr(taken.size()));
  return taken;
}

std::string_view take_numeral(std::string_view& text) {
  return take_prefix(text, text.find_first_not_of("0123456789.,"));
}

std::vector<TimeTerm> spelled_terms(std::string_view text) {
  std::vector<TimeTerm> terms;
  while (!text.empty() && terms.size() < kUnitSpellings.size()) {
    const std::string_view number = take_numeral(text);
    const double unit = length_of_unit(take_prefix(text, text.find_first_of("0123456789., ")));
    terms.push_back({number, unit});
    if (number.empty() || unit == 0) return {};
    if (text.starts_with(", ") || text == ".") take_prefix(text, 1);
    if (text.starts_with("and ")) take_prefix(text, 3);
  }
  return text.empty() ? terms : std::vector<TimeTerm>();
}

/// The text is what follows the P.
std::vector<TimeTerm> iso_terms(std::string_view text) {
  std::vector<TimeTerm> terms;
  std::string_view designators = "WD";
  while (!text.empty() && terms.size() < kUnitSpellings.size()) {
    if (text.starts_with('T') && designators == "WD") {
      designators = "HMS";
      text.remove_prefix(1);
    }
    const std::string_view number = take_numeral(text);
    const std::string_view letter = take_prefix(text, 1);
    if (number.empty() || letter.empty()) return {};
    // Some libraries write every field: P0Y0M1DT0H0M0S.
    if (designators == "WD" && number == "0" && (letter == "Y" || letter == "M")) continue;
    if (designators.find(letter) == std::string_view::npos) return {};
    terms.push_back({number, length_of_unit(lowercase(letter))});
  }
  return text.empty() ? terms : std::vector<TimeTerm>();
}

}  // namespace

std::vector<TimeTerm> time_terms(std::string_view text) {
  if (text.empty() || (text.back() >= '0' && text.back() <= '9')) return {};
  std::vector<TimeTerm> terms = text.starts_with('P') ? iso_terms(text.substr(1)) : spelled_terms(text);
  if (std::ranges::adjacent_find(terms, std::less_equal{}, &TimeTerm::unit_seconds) != terms.end()) terms.clear();
  return terms;
}

}  // namespace loadstone
