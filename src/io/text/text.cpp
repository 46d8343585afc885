#include "io/text/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <vector>

namespace loadstone {
namespace {

using namespace std::string_view_literals;

constexpr std::array kSpaces{" "sv, "\t"sv, "\r"sv, "\n"sv, "\u00A0"sv, "\u202F"sv, "\u200B"sv, "\u3000"sv, "\uFEFF"sv};

bool is_plain(char letter) { return letter > ' ' && letter < '\x7F'; }

/// Of the first character in UTF-8; 1 for a stray byte.
std::size_t bytes_of_character(std::string_view text) {
  const auto size = static_cast<std::size_t>(std::countl_one(static_cast<unsigned char>(text.front())));
  const auto continues = [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80; };
  return size >= 2 && size <= 4 && size <= text.size() && std::ranges::all_of(text.substr(1, size - 1), continues)
             ? size
             : 1;
}

/// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> before(to.size() + 1);
  std::vector<std::size_t> last(to.size() + 1);
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= from.size(); ++i) {
    before.swap(last);
    last.swap(row);
    row[0] = i;
    for (std::size_t k = 1; k <= to.size(); ++k) {
      row[k] = std::min({last[k] + 1, row[k - 1] + 1, last[k - 1] + (from[i - 1] == to[k - 1] ? 0 : 1)});
      if (i > 1 && k > 1 && from[i - 1] == to[k - 2] && from[i - 2] == to[k - 1])
        row[k] = std::min(row[k], before[k - 2] + 1);
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && !is_plain(text.front())) {
    const auto* space = std::ranges::find_if(kSpaces, [&](std::string_view kind) { return text.starts_with(kind); });
    if (space == kSpaces.end()) break;
    text.remove_prefix(space->size());
  }
  while (!text.empty() && !is_plain(text.back())) {
    const auto* space = std::ranges::find_if(kSpaces, [&](std::string_view kind) { return text.ends_with(kind); });
    if (space == kSpaces.end()) break;
    text.remove_suffix(space->size());
  }
  return text;
}

std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string escape_controls(std::string_view text) {
  std::string shown;
  shown.reserve(text.size());
  while (!text.empty()) {
    const std::size_t size = bytes_of_character(text);
    const auto last = static_cast<unsigned char>(text[size - 1]);
    const bool is_c0 = size == 1 && ((last < ' ' && last != '\n' && last != '\t') || last == 0x7F);
    if (size == 1 && last >= 0x80) {
      shown += fmt::format("\\x{:02x}", last);
    } else if (is_c0 || (text.front() == '\xC2' && last < 0xA0)) {
      shown += fmt::format("\\u{:04x}", last);
    } else {
      shown += text.substr(0, size);
    }
    text.remove_prefix(size);
  }
  return shown;
}

std::string printable(std::string_view text, std::size_t width) {
  std::string shown;
  for (std::size_t characters = 0; !text.empty() && characters < width; ++characters) {
    const std::string_view character = text.substr(0, bytes_of_character(text));
    if (character == "\n" || character == "\t") {
      shown += character == "\n" ? "\\n" : "\\t";
    } else {
      shown += character;
    }
    text.remove_prefix(character.size());
  }
  return escape_controls(shown) + (text.empty() ? "" : "...");
}

std::string quote(std::string_view text) { return "'" + printable(text, 200) + "'"; }

std::string suggestion(std::string_view wrong, const NameIndex& names) {
  const std::string sought = lowercase(wrong);
  std::size_t nearest = std::min<std::size_t>(3, 1 + (sought.size() / 4)) + 1;
  std::size_t steps_left = 50'000'000;  // A hint must never be what the user waits for.
  std::string hint;
  for (int index = 0; index < names.size(); ++index) {
    const std::string_view name = names.name(index);
    // A heading's unit is part of its machine's name.
    if (name.size() > wrong.size() && name.starts_with(wrong) && name.substr(wrong.size()).starts_with(" ("))
      return fmt::format("; did you mean {}?", quote(name));
    if (name.size() + nearest <= sought.size() || sought.size() + nearest <= name.size()) continue;
    const std::size_t steps = (name.size() * sought.size()) + 100;
    if (steps > steps_left) break;
    steps_left -= steps;
    if (const std::size_t distance = edit_distance(sought, lowercase(name));
        distance < nearest && distance < name.size()) {
      nearest = distance;
      hint = fmt::format("; did you mean {}?", quote(name));
    }
  }
  return hint;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string_view without_formula_guard(std::string_view cell) {
  return cell.substr(cell.starts_with('\'') && needs_formula_guard(cell) ? 1 : 0);
}

bool needs_formula_guard(std::string_view cell) {
  const std::size_t first = cell.find_first_not_of('\'');
  return first != std::string_view::npos && "=+-@\t\r"sv.find(cell[first]) != std::string_view::npos;
}

}  // namespace loadstone
