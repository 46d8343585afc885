#include <algorithm>

#include "io/table/times/cells.h"
#include "io/table/times/pair_list.h"
#include "io/table/times/raw_times.h"
#include "io/table/times/run_log.h"
#include "io/text/headings.h"
#include "io/text/names.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

/// A row gives a pair for each column of times.
class LongReader {
 public:
  LongReader(const TableInput& input, CellReader& reader)
      : input_(input), columns_(input.columns), reader_(reader), list_(input), runs_(input) {
    for (const auto& some : {job_columns(columns_), machine_columns(columns_), columns_.time_columns}) {
      for (const std::size_t column : some) needed_ = std::max(needed_, column + 1);
    }
    for (const std::string& key : columns_.machine_keys) keys_.find_or_add(key);
  }

  RawTimes read() {
    input_.table.scan([&](const Record& record) {
      if (record.line >= columns_.first_line && !(input_.is_free_form() && is_comment(record))) read_row(record);
      return true;
    });
    RawTimes times = list_.finish();
    runs_.finish(times);
    times.copies = columns_.copies;
    return times;
  }

 private:
  void read_row(const Record& record) {
    const Source& source = input_.source;
    if (input_.table.separator() != 0) {
      if (record.cells.size() < needed_) reject_short_row(record, needed_, source);
      for (std::size_t column = columns_.width; column < record.cells.size(); ++column)
        reject_stray_cell(record, column, source);
    }
    const std::string_view job = joined_name(record, columns_.job_column.value_or(0), columns_.more_job_columns, job_);
    const std::string_view machine =
        columns_.machine_column ? joined_name(record, *columns_.machine_column, columns_.more_machine_columns, machine_)
                                : "";
    if (input_.is_free_form() && machine.empty() && is_named_total(job)) {
      source.warn(record.line, fmt::format("the row {} is left out as a total", quote(job)));
      return;
    }
    const int number = list_.add_job(job, record.line);
    const bool has_no_times =
        input_.table.stated_columns() != nullptr && record.cells.size() <= std::ranges::min(columns_.time_columns);
    if (has_no_times || (keys_.size() > 0 && keys_.find(machine) == NameIndex::kAbsent)) return;
    reader_.start_row(record);
    for (std::size_t at = 0; at < columns_.time_columns.size(); ++at) {
      const std::size_t column = columns_.time_columns[at];
      const std::string_view name = machine_of_column(machine, at);
      const double time =
          reader_.time(record, column, [&] { return describe_cell(job, name, input_.options.transpose); });
      list_.add(number, name, runs_.add(record, column, time), record.line_of(column));
    }
  }

  std::string_view machine_of_column(std::string_view machine, std::size_t at) {
    if (columns_.machine_column && (columns_.time_columns.size() == 1 || machine.empty())) return machine;
    name_ = name_or_number(columns_.column_names, at, 'M');
    if (columns_.machine_column) name_ = fmt::format("{}::{}", machine, name_);
    return name_;
  }

  const TableInput& input_;
  const Columns& columns_;
  CellReader& reader_;
  PairList list_;
  RunLog runs_;
  NameIndex keys_;
  std::size_t needed_ = 0;
  std::string job_;
  std::string machine_;
  std::string name_;
};

}  // namespace

RawTimes read_long_times(const TableInput& input) {
  CellReader reader(input);
  RawTimes times = LongReader(input, reader).read();
  if (!reader.must_read_again()) return times;
  const Source quiet{input.source.name};
  const TableInput again{input.table, input.columns,        input.options,
                         quiet,       input.allows_repeats, input.is_one_of_several};
  return LongReader(again, reader).read();
}

}  // namespace loadstone
