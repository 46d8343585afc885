#pragma once

#include <loadstone/read.h>

#include "io/formats/columns.h"
#include "io/text/source.h"

namespace loadstone {

/// Those with this very heading; failing that in any letter case; failing that without a unit in brackets.
std::vector<std::size_t> columns_with_heading(const std::vector<std::string>& headings, std::string_view name);

/// Turns the options' names into columns, and remembers which are taken.
class ColumnFinder {
 public:
  ColumnFinder(const Columns& layout, std::size_t width, const Source& source)
      : headings_(layout.headings), line_(layout.header_line), taken_(width), source_(source) {}

  std::vector<std::size_t> take(std::string_view flag, const std::vector<std::string>& names);
  /// The columns of groups and rules, which may have another role too.
  void find_labels(Columns& layout, const ReadOptions& options) const;
  [[nodiscard]] bool is_taken(std::size_t column) const { return column < taken_.size() && taken_[column]; }

 private:
  [[nodiscard]] std::size_t find(std::string_view flag, const std::string& name) const;

  std::vector<std::string> headings_;
  std::size_t line_;
  std::vector<bool> taken_;
  const Source& source_;
};

}  // namespace loadstone
