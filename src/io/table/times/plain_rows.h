#pragma once

#include <optional>

#include "io/table/times/raw_times.h"

namespace loadstone {

/// The fast path of large wide tables in text, on several threads. It takes only rows about which there is nothing to
/// say, and gives nothing if it meets another; the general reader then starts again, and makes every message.
std::optional<RawTimes> read_plain_rows(const Table& table, const Columns& columns, const ReadOptions& options);

}  // namespace loadstone
