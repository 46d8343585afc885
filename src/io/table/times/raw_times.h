#pragma once

#include <loadstone/instance.h>

#include <cstddef>
#include <limits>
#include <optional>
#include <vector>

#include "io/formats/table.h"
#include "io/text/source.h"

namespace loadstone {

/// Whether a pair with no time may yet get one. An empty cell is then read as kUnmeasured, apart from "inf".
inline bool fills_gaps(const ReadOptions& options) {
  return options.estimate || !options.speed.empty() || options.listed_jobs || !options.job_list.empty();
}

inline constexpr double kUnmeasured = std::numeric_limits<double>::quiet_NaN();

/// What is known of a pair's run: see RunColumns.
struct LoggedRun {
  Outcome outcome = Outcome::kCompleted;
  std::size_t piece = 0;      // A hash of its name.
  double with_container = 0;  // Its share of its container's time, or else its own time.
};

/// Times as a file has them, before any transposing: rows by columns, either as a full matrix or as pairs.
struct RawTimes {
  std::size_t rows = 0;
  std::size_t columns = 0;
  bool is_sparse = false;
  std::vector<double> matrix{};
  std::vector<Pair> pairs{};
  Names names{};  // Of the rows, and of the columns.
  std::optional<int> copies{};
  bool has_repeats = false;       // Among the pairs, perhaps.
  bool keeps_bans = false;        // A pair that cannot run differs from one that is not listed.
  BorrowedTimes block{};          // In place of `matrix`, if it has an owner.
  std::vector<LoggedRun> runs{};  // One a pair, or none.

  [[nodiscard]] std::span<const double> cells() const {
    return block.owner ? block.values : std::span<const double>(matrix);
  }
};

/// Judged by a wide table's first row.
inline bool is_better_sparse(std::size_t allowed, std::size_t width) {
  constexpr std::size_t kSparseBelowOneIn = 8;
  return allowed * kSparseBelowOneIn < width;
}

/// A table, and all that says how to read it.
struct TableInput {
  const Table& table;
  const Columns& columns;
  const ReadOptions& options;
  const Source& source;
  bool allows_repeats = false;
  bool is_one_of_several = false;  // So a job need not have a time here.

  [[nodiscard]] bool allows_untimed_jobs() const { return is_one_of_several || fills_gaps(options); }
  /// Whether a person may have added comments and totals to its rows.
  [[nodiscard]] bool is_free_form() const { return table.stated_columns() == nullptr && !table.traits().has_keys; }
};

// One reader for each form of table. Each reads it a second time if the decimal mark proves to be a comma.

RawTimes read_wide_times(const TableInput& input);
RawTimes read_long_times(const TableInput& input);
RawTimes read_matrix_times(const TableInput& input);

}  // namespace loadstone
