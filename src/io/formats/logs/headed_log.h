#pragma once

#include <cstddef>
#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/text/source.h"

namespace loadstone {

/// A log that is known by its headings, with a row a line. Its cells are separated, or stand over and under a rule
/// of dashes that gives their widths.
class HeadedLog {
 public:
  using Row = std::vector<std::string>;

  /// Looks among the first lines for a header that `fits`. The text must outlive the log.
  static std::optional<HeadedLog> find(std::string_view text, bool (*fits)(const HeadedLog& log));

  [[nodiscard]] const Row& headings() const { return headings_; }
  [[nodiscard]] std::size_t header_line() const { return header_line_; }
  /// 0 for fixed widths.
  [[nodiscard]] char separator() const { return separator_; }
  /// That of the first of these headings that is present, in any letter case.
  [[nodiscard]] std::optional<std::size_t> column(std::initializer_list<std::string_view> headings) const;
  /// Whether it has a column such as a plain long table has, and no tool writes.
  [[nodiscard]] bool has_machine_column() const;

  /// Each row has a cell a heading. The header may come again, where logs were joined.
  void scan(const Source& source, const std::function<void(Row& cells, std::size_t line)>& visit) const;

  /// For a tool that does not quote: a row's extra separators belong to this column, the only one of free text.
  void let_hold_separators(std::size_t column) { free_column_ = column; }
  /// What to add to the message about a row with too many cells.
  void advise_on_separators(std::string advice) { advice_ = std::move(advice); }

 private:
  [[nodiscard]] Row split(std::string_view line) const;

  std::string_view text_;
  char separator_ = 0;
  std::vector<std::size_t> starts_;  // Of fixed-width cells.
  Row headings_;
  std::size_t header_line_ = 0;
  std::optional<std::size_t> free_column_;
  std::string advice_;
};

}  // namespace loadstone
