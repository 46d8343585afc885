#include <algorithm>

#include "io/table/cells.h"
#include "io/table/pair_list.h"
#include "io/table/raw_times.h"
#include "io/text/headings.h"
#include "io/text/names.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

RawTimes scan_pairs(const Table& table, const Columns& columns, bool transposed, CellReader& reader,
                    const Source& source) {
  const std::size_t job_column = columns.job_column.value_or(0);
  const std::size_t machine_column = columns.machine_column.value_or(1);
  const std::size_t time_column = columns.time_columns.front();
  const std::size_t needed = std::max({job_column, machine_column, time_column}) + 1;
  const bool is_guessed = table.stated_columns() == nullptr;
  PairList list(source, transposed);
  table.scan([&](const Record& record) {
    if (record.line < columns.first_line || (is_guessed && is_comment(record))) return true;
    if (table.separator() != 0) {
      if (record.cells.size() < needed) reject_short_row(record, needed, source);
      for (std::size_t column = columns.width; column < record.cells.size(); ++column)
        reject_stray_cell(record, column, source);
    }
    const std::string_view job = record.cell(job_column);
    const std::string_view machine = record.cell(machine_column);
    if (is_guessed && machine.empty() && heading_of(job) == Heading::kTotal) {
      source.warn(record.line, fmt::format("the row {} is left out as a total", quote(job)));
    } else if (!is_guessed && record.cells.size() < needed) {
      list.add_job(job, record.line);  // Listed, but with no times.
    } else {
      const double time = reader.time(record, time_column, [&] { return describe_cell(job, machine, transposed); });
      list.add(list.add_job(job, record.line), machine, time, record.line_of(time_column));
    }
    return true;
  });
  return list.finish();
}

}  // namespace

RawTimes read_long_times(const Table& table, const Columns& columns, const ReadOptions& options, const Source& source) {
  CellReader reader(table, options, source);
  RawTimes times = scan_pairs(table, columns, options.transpose, reader, source);
  const Source quiet{source.name};
  if (reader.must_read_again()) times = scan_pairs(table, columns, options.transpose, reader, quiet);
  return times;
}

}  // namespace loadstone
