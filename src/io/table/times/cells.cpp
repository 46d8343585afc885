#include "io/table/times/cells.h"

#include <algorithm>

#include "io/text/text.h"
#include "io/text/values/moments.h"

namespace loadstone {
namespace {

std::optional<double> signed_number(std::string_view text) {
  const bool is_negative = text.starts_with('-');
  const std::optional<double> size = TimeReader(std::nullopt).read(text.substr(is_negative ? 1 : 0), 0);
  if (!size || *size == kCannotRun) return std::nullopt;
  return is_negative ? -*size : *size;
}

}  // namespace

CellReader::CellReader(const TableInput& input)
    : source_(input.source),
      is_plain_(!input.options.rates && input.options.cannot_run.empty() && !fills_gaps(input.options)),
      fills_gaps_(fills_gaps(input.options)),
      has_rates_(input.options.rates),
      size_column_(input.columns.size_column),
      start_column_(input.columns.start_column),
      status_column_(input.columns.runs.status),
      commas_are_likely_(input.table.separator() == ';'),
      text_(input.table.decimal_mark() ? input.table.decimal_mark() : input.options.decimal) {
  for (const std::string& value : input.options.cannot_run) {
    forbidding_words_.push_back(lowercase(trim(value)));
    if (const std::optional<double> as_number = signed_number(trim(value))) forbidding_numbers_.push_back(*as_number);
  }
}

void CellReader::start_row(const Record& record) {
  if (!size_column_) return;
  size_ = number(record, *size_column_).value_or(kCannotRun);
  if (size_ == kCannotRun) {
    source_.fail(record.line, fmt::format("the size {} in column {} is not a number, 0 or more",
                                          quote(record.cell(*size_column_)), *size_column_ + 1));
  }
}

std::optional<double> CellReader::converted(const Record& record, std::size_t column) {
  const std::string_view cell = record.cell(column);
  const bool is_text = column >= record.facts.size() || !record.facts[column].number;
  if (is_text && std::ranges::find(forbidding_words_, lowercase(cell)) != forbidding_words_.end()) return kCannotRun;
  const std::optional<double> value = number(record, column);
  if (fills_gaps_ && value == kCannotRun && !means_infinity(cell)) return kUnmeasured;
  const std::optional<double> with_sign = value ? value : signed_number(cell);
  if (with_sign && std::ranges::find(forbidding_numbers_, *with_sign) != forbidding_numbers_.end()) return kCannotRun;
  if (!has_rates_ || !value) return value;
  return *value == 0 || *value == kCannotRun ? kCannotRun : size_ / *value;
}

double CellReader::time_since_start(const Record& record, std::size_t end_column) const {
  const std::string_view start = record.cell(start_column_.value_or(0));
  const std::string_view end = record.cell(end_column);
  if (is_missing_moment(start) || is_missing_moment(end)) return fills_gaps_ ? kUnmeasured : kCannotRun;
  const std::optional<double> time = time_between(start, end);
  if (!time) {
    source_.fail(
        record.line,
        fmt::format(
            "{} and {} are not plainly a start and an end; write both as 2024-01-31T12:00:00, or both as numbers",
            quote(start), quote(end)));
  }
  // A run that never started may be stamped in any order.
  if (*time < 0 && status_column_ && outcome_of(record.cell(*status_column_)) != Outcome::kCompleted) return 0;
  if (*time < 0) source_.fail(record.line, fmt::format("the end {} is before the start {}", quote(end), quote(start)));
  return *time;
}

std::string CellReader::fault(std::string_view cell, bool may_be_no_machine) {
  if (is_date(cell)) {
    return fmt::format(
        "{} is not a time, but a date; if two columns hold a start and an end, give ⟦--time-column START..END⟧",
        quote(cell));
  }
  if (signed_number(cell).value_or(0) < 0)
    return TimeReader::fault(cell) + fmt::format(", or give ⟦--cannot-run {}⟧", cell);
  if (!may_be_no_machine) return TimeReader::fault(cell);
  return TimeReader::fault(cell) +
         ". If this column is no machine, name it in a rule, as with ⟦--capacity⟧, ⟦--apart⟧ or ⟦--setup-by⟧, or name "
         "each machine's column with ⟦--time-column⟧";
}

std::string_view joined_name(const Record& record, std::size_t first, const std::vector<std::size_t>& more,
                             std::string& room) {
  if (more.empty()) return record.cell(first);
  room = record.cell(first);
  for (const std::size_t column : more) {
    if (!room.empty() && !record.cell(column).empty()) room += "::";
    room += record.cell(column);
  }
  return room;
}

bool is_comment(const Record& record) {
  return record.cells[0].starts_with('#') && (record.cells.size() == 1 || record.cells[0] == "#") &&
         !means_cannot_run(record.cells[0]);
}

void reject_short_row(const Record& record, std::size_t needed, const Source& source) {
  source.fail(record.line,
              fmt::format("the row {} has {}, but {} are needed; a pair that cannot run still takes an empty cell",
                          quote(record.cells[0]), counted(record.cells.size(), "cell"), needed));
}

void reject_stray_cell(const Record& record, std::size_t column, const Source& source) {
  if (record.cell(column).empty()) return;
  source.fail(record.line, fmt::format("{} is in column {}, which has no heading; give it one, or in a text file put "
                                       "quotes round a cell that holds the separator",
                                       quote(record.cells[column]), column + 1));
}

}  // namespace loadstone
