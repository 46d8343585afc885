#pragma once

// The rules on cells and rows that hold in every form of table.

#include <cstddef>
#include <optional>
#include <string>

#include "io/formats/table.h"
#include "io/text/time_cell.h"

namespace loadstone {

/// Every cell that is to be a time passes through here, whatever its format.
class CellReader {
 public:
  CellReader(const Table& table, const ReadOptions& options, const Source& source)
      : source_(source),
        commas_are_likely_(table.separator() == ';'),
        text_(table.decimal_mark() ? table.decimal_mark() : options.decimal) {}

  /// The time, or kCannotRun. If the cell is neither, `describe()` names its job and machine in the error.
  template <typename Describe>
  double time(const Record& record, std::size_t column, const Describe& describe) {
    if (!record.facts.empty()) {
      if (const std::optional<double> number = record.facts[column].number) return *number;
    }
    const std::string_view cell = record.cell(column);
    const bool is_typed = !record.facts.empty() && record.facts[column].is_typed;
    const std::optional<double> value = (is_typed ? typed_ : text_).read(cell, record.line_of(column));
    if (!value) source_.fail(record.line_of(column), describe() + ": " + TimeReader::fault(cell));
    return *value;
  }

  /// Call after the last cell: see TimeReader::must_read_again().
  bool must_read_again() { return text_.must_read_again(source_, commas_are_likely_); }

 private:
  const Source& source_;
  bool commas_are_likely_;
  TimeReader text_;
  TimeReader typed_{'.'};
};

bool is_comment(const Record& record);
[[noreturn]] void reject_short_row(const Record& record, std::size_t needed, const Source& source);
/// Fails unless the cell is empty.
void reject_stray_cell(const Record& record, std::size_t column, const Source& source);

}  // namespace loadstone
