#include "io/table/cells.h"
#include "io/table/raw_times.h"
#include "io/text/names.h"

namespace loadstone {

RawTimes read_matrix_times(const Table& table, const Columns& columns, const ReadOptions& options,
                           const Source& source) {
  CellReader reader(table, options, source);
  RawTimes times{
      .columns = columns.width, .names = {columns.row_names, columns.column_names}, .copies = columns.copies};
  times.matrix.reserve(table.most_rows(columns.width) * columns.width);
  const auto read_row = [&](const Record& record) {
    for (std::size_t at = 0; at < columns.width; ++at) {
      times.matrix.push_back(reader.time(record, at, [&] {
        return describe_cell(columns.row_names, times.rows, columns.column_names, at, options.transpose);
      }));
    }
    ++times.rows;
    return true;
  };
  table.scan(read_row);
  if (reader.must_read_again()) {
    times.rows = 0;
    times.matrix.clear();
    table.scan(read_row);
  }
  return times;
}

}  // namespace loadstone
