#include "io/text/lines.h"

#include <charconv>

#include "io/text/text.h"

namespace loadstone {

TextLines TextLines::head_of(std::string_view text) {
  constexpr std::size_t kHeadBytes = 65536;
  return TextLines(text.size() <= kHeadBytes ? text : text.substr(0, text.find_last_of("\r\n", kHeadBytes) + 1));
}

bool TextLines::next() {
  while (!rest_.empty()) {
    std::size_t end = 0;
    while (end < rest_.size() && rest_[end] != '\n' && rest_[end] != '\r') ++end;
    line_ = rest_.substr(0, end);
    rest_.remove_prefix(end);
    if (rest_.starts_with('\r')) rest_.remove_prefix(1);
    if (rest_.starts_with('\n')) rest_.remove_prefix(1);
    ++number_;
    trimmed_ = trim(line_);
    if (!trimmed_.empty()) return true;
  }
  return false;
}

bool TextLines::next_uncommented() {
  while (next()) {
    if (!trimmed_.starts_with('#') && !trimmed_.starts_with("```")) return true;
  }
  return false;
}

std::pair<std::string_view, std::string_view> split_at_last(std::string_view text, std::string_view marks) {
  const std::size_t at = text.find_last_of(marks);
  if (at == std::string_view::npos) return {{}, text};
  return {trim(text.substr(0, at)), trim(text.substr(at + 1))};
}

std::optional<std::size_t> parse_count(std::string_view text) {
  std::size_t count = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] =
      std::from_chars(text.data(), end, count);  // NOLINT(bugprone-suspicious-stringview-data-usage)
  return stop == end && error == std::errc() ? std::optional(count) : std::nullopt;
}

}  // namespace loadstone
