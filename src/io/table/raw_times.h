#pragma once

#include <loadstone/instance.h>

#include <cstddef>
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
};

// One reader for each family of formats.

RawTimes read_table_times(const Table& table, const ReadOptions& options, const Source& source);
RawTimes read_json_times(std::string text, const ReadOptions& options, const Source& source);

/// Whether the text is one of the benchmark formats, or a bare list of times for --shape.
bool is_benchmark_text(std::string_view text, const ReadOptions& options, const Source& source);
RawTimes read_benchmark_times(std::string_view text, const ReadOptions& options, const Source& source);

}  // namespace loadstone
