#pragma once

// The rules on cells and rows that hold in every form of table.

#include <cstddef>
#include <optional>
#include <string>

#include "io/table/times/raw_times.h"
#include "io/text/values/time_cell.h"

namespace loadstone {

/// Every cell that is to be a time passes through here, whatever its format.
class CellReader {
 public:
  explicit CellReader(const TableInput& input);

  /// Call before a row's times: it reads the size that rates divide.
  void start_row(const Record& record);

  /// The time, kCannotRun or kUnmeasured. If the cell is none, `describe()` names its job and machine in the error,
  /// which then says how to leave the column out if that `may_be_no_machine`.
  template <typename Describe>
  double time(const Record& record, std::size_t column, const Describe& describe, bool may_be_no_machine = false) {
    if (start_column_) return time_since_start(record, column);
    const std::optional<double> value = is_plain_ ? number(record, column) : converted(record, column);
    if (!value) source_.fail(record.line_of(column), describe() + ": " + fault(record.cell(column), may_be_no_machine));
    return *value;
  }

  /// Call after the last cell: see TimeReader::must_read_again().
  bool must_read_again() { return text_.must_read_again(source_, commas_are_likely_); }

 private:
  std::optional<double> number(const Record& record, std::size_t column) {
    if (column < record.facts.size() && record.facts[column].number) return record.facts[column].number;
    const bool is_typed = column < record.facts.size() && record.facts[column].is_typed;
    return (is_typed ? typed_ : text_).read(record.cell(column), record.line_of(column));
  }
  /// After --cannot-run and --rates.
  std::optional<double> converted(const Record& record, std::size_t column);
  [[nodiscard]] double time_since_start(const Record& record, std::size_t end_column) const;
  static std::string fault(std::string_view cell, bool may_be_no_machine);

  const Source& source_;
  bool is_plain_;
  bool fills_gaps_;
  bool has_rates_;
  std::optional<std::size_t> size_column_;
  std::optional<std::size_t> start_column_;
  std::optional<std::size_t> status_column_;
  double size_ = 1;
  std::vector<std::string> forbidding_words_;
  std::vector<double> forbidding_numbers_;  // So that 0 matches 0.00.
  bool commas_are_likely_;
  TimeReader text_;
  TimeReader typed_{'.'};
};

/// The cells of the first column and the others, joined with "::". It may lie in `room`.
std::string_view joined_name(const Record& record, std::size_t first, const std::vector<std::size_t>& more,
                             std::string& room);

bool is_comment(const Record& record);
[[noreturn]] void reject_short_row(const Record& record, std::size_t needed, const Source& source);
/// Fails unless the cell is empty.
void reject_stray_cell(const Record& record, std::size_t column, const Source& source);

}  // namespace loadstone
