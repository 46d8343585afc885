#include "io/formats/json/json_dialect.h"

#include <algorithm>

#include "io/text/text.h"

namespace loadstone {
namespace {

/// The length of the comment that the text starts with, or 0. A Markdown fence counts as one.
std::size_t json_comment_size(std::string_view text) {
  if (text.starts_with("/*")) {
    const std::size_t end = text.find("*/", 2);
    return end == std::string_view::npos ? text.size() : end + 2;
  }
  if (!text.starts_with("//") && !text.starts_with('#') && !text.starts_with("```")) return 0;
  return std::min(text.find_first_of("\r\n"), text.size());
}

std::string_view after_json_comments(std::string_view text) {
  text = trim(text);
  while (const std::size_t size = json_comment_size(text)) text = trim(text.substr(size));
  return text;
}

/// Where the quote is that closes the one at `at`; past the end if none does.
std::size_t closing_json_quote(std::string_view text, std::size_t at) {
  for (++at; at < text.size() && text[at] != '"';) at += text[at] == '\\' ? 2 : 1;
  return at;
}

}  // namespace

bool looks_like_json(std::string_view text) {
  const std::string_view start = after_json_comments(text);
  if (!start.starts_with('{') && !start.starts_with('[')) return false;
  // A table may start with a bracketed name, such as [job] or {job}.
  return after_json_comments(start.substr(1)).find_first_of(start[0] == '{' ? "\"'}" : "[{]\"0123456789") == 0;
}

bool looks_like_json_sequence(std::string_view text) {
  if (!looks_like_json(text)) return false;
  text = after_json_comments(text);
  std::size_t depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '"') {
      at = closing_json_quote(text, at);
    } else if (text[at] == '/' || text[at] == '#') {
      at += std::max<std::size_t>(json_comment_size(text.substr(at)), 1) - 1;
    } else if (text[at] == '{' || text[at] == '[') {
      ++depth;
    } else if ((text[at] == '}' || text[at] == ']') && --depth == 0) {
      return after_json_comments(text.substr(at + 1)).starts_with(text[0]);
    }
  }
  return false;
}

std::string standard_json(std::string_view text) {
  std::string standard;
  standard.reserve(text.size());
  std::size_t last = std::string::npos;  // In `standard`, the last character that is not a space.
  bool comma_follows_value = false;
  for (std::size_t at = 0, size = 0; at < text.size(); at += size) {
    const std::string_view rest = text.substr(at);
    const char letter = rest[0];
    size = letter == '/' || letter == '#' || letter == '`' ? json_comment_size(rest) : 0;
    if (size > 0) {
      standard.append(std::ranges::count(rest.substr(0, size), '\n'), '\n') += ' ';
      continue;
    }
    const char before = last == std::string::npos ? '[' : standard[last];
    if (letter == ',') comma_follows_value = before != '[' && before != '{' && before != ',';
    if ((letter == '}' || letter == ']') && before == ',' && comma_follows_value) standard[last] = ' ';
    if (letter == '"') {
      size = std::min(closing_json_quote(rest, 0) + 1, rest.size());
      standard += rest.substr(0, size);
    } else if ((letter == 'N' && rest.starts_with("NaN")) || (letter == 'I' && rest.starts_with("Infinity"))) {
      size = letter == 'N' ? 3 : 8;
      standard += "null";
    } else {
      size = 1;
      standard += letter;
    }
    if (static_cast<unsigned char>(letter) > ' ') last = standard.size() - 1;
  }
  return standard;
}

}  // namespace loadstone
