#pragma once

// What a column holds, judged by its heading and its first cells together. Being numbers does not make it times.

#include <optional>
#include <vector>

#include "io/table/layout/head_rows.h"

namespace loadstone {

/// Trues and falses under a heading such as "cached". These are statuses too.
bool holds_flags(const Columns& layout, Rows data, std::size_t column);
/// Words such as "passed", or exit codes.
bool holds_statuses(const Columns& layout, Rows data, std::size_t column);
/// Dates, or counts since 1970.
bool holds_moments(const Columns& layout, Rows data, std::size_t column);
/// Numbers under a heading such as "run_id" or "Seq".
bool holds_ids(const Columns& layout, Rows data, std::size_t column);
/// Words that could tell jobs apart: no statuses, dates or notes.
bool may_hold_names(const Columns& layout, Rows data, std::size_t column);

/// Of these columns, the one that best says how each run ended.
std::optional<std::size_t> status_column(const Columns& layout, Rows data, const std::vector<std::size_t>& columns);

/// Of these columns, the one of names that tells the most rows apart.
std::optional<std::size_t> most_telling_column(const Columns& layout, Rows data,
                                               const std::vector<std::size_t>& columns);

/// Of the time columns, one of whole numbers that is hundreds of times smaller or larger than all the others.
std::optional<std::size_t> column_out_of_scale(const Columns& layout, Rows data);

}  // namespace loadstone
