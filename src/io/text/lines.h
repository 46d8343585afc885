#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>

namespace loadstone {

/// Walks over the lines of a text that are not blank, whatever their endings.
class TextLines {
 public:
  explicit TextLines(std::string_view text) : rest_(text) {}
  /// The whole lines in the first 64 kB: enough to tell a format from, at a cost that does not grow with the file.
  static TextLines head_of(std::string_view text);

  /// Moves to the next line; false at the end.
  bool next();
  /// As next(), but passes over lines that start with '#'.
  bool next_uncommented();

  [[nodiscard]] std::string_view text() const { return trimmed_; }
  [[nodiscard]] std::string_view untrimmed() const { return line_; }
  [[nodiscard]] std::size_t number() const { return number_; }

 private:
  std::string_view rest_;
  std::string_view line_;
  std::string_view trimmed_;
  std::size_t number_ = 0;
};

/// What stands before and after the last of these marks, trimmed. With no mark, the first is empty.
std::pair<std::string_view, std::string_view> split_at_last(std::string_view text, std::string_view marks);

/// Nothing unless the text is all digits.
std::optional<std::size_t> parse_count(std::string_view text);

}  // namespace loadstone
