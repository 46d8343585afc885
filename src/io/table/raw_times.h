#pragma once

#include <loadstone/instance.h>

#include <cstddef>
#include <optional>
#include <vector>

#include "io/formats/table.h"
#include "io/text/source.h"

namespace loadstone {

/// Times as a file has them, before any transposing: rows by columns, either as a full matrix or as pairs.
struct RawTimes {
  std::size_t rows = 0;
  std::size_t columns = 0;
  bool is_sparse = false;
  std::vector<double> matrix{};
  std::vector<Pair> pairs{};
  Names names{};  // Of the rows, and of the columns.
  std::optional<int> copies{};
};

// One reader for each form of table. Each reads it a second time if the decimal mark proves to be a comma.

RawTimes read_wide_times(const Table& table, const Columns& columns, const ReadOptions& options, const Source& source);
RawTimes read_long_times(const Table& table, const Columns& columns, const ReadOptions& options, const Source& source);
RawTimes read_matrix_times(const Table& table, const Columns& columns, const ReadOptions& options,
                           const Source& source);

}  // namespace loadstone
