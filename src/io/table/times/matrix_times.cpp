#include "io/table/times/cells.h"
#include "io/table/times/raw_times.h"
#include "io/text/names.h"

namespace loadstone {

RawTimes read_matrix_times(const TableInput& input) {
  const Table& table = input.table;
  const Columns& columns = input.columns;
  const bool takes_all = columns.time_columns.empty();
  CellReader reader(input);
  RawTimes times{.columns = takes_all ? columns.width : columns.time_columns.size(),
                 .names = {columns.row_names, columns.column_names},
                 .copies = columns.copies};
  times.matrix.reserve(table.most_rows(columns.width) * times.columns);
  const auto read_row = [&](const Record& record) {
    reader.start_row(record);
    for (std::size_t at = 0; at < times.columns; ++at) {
      times.matrix.push_back(reader.time(record, takes_all ? at : columns.time_columns[at], [&] {
        return describe_cell(columns.row_names, times.rows, columns.column_names, at, input.options.transpose);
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
