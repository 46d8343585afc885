#include "io/table/cells.h"

#include "io/text/text.h"

namespace loadstone {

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
