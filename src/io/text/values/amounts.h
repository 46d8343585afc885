#pragma once

// Demands and capacities: 14, 0.5, 40G, 512Mi, 80 GB, 250m.

#include <cstdint>
#include <optional>
#include <string_view>

#include "io/text/values/time_cell.h"

namespace loadstone {

/// Every size unit is a power of 1024, as in Slurm, so the two kinds differ only in spelling: G or GB, and Gi or GiB.
enum class SizeUnit : std::uint8_t { kNone, kPlain, kBinary };

struct Amount {
  double value = 0;  // In bytes, if it has a unit.
  SizeUnit unit = SizeUnit::kNone;
};

/// Nothing unless the text is an amount, 0 or more. A small "m" alone is Kubernetes' thousandth, and no size.
/// `numbers` reads the digits, so that a column of amounts settles its decimal mark as times do.
std::optional<Amount> read_amount(std::string_view text, TimeReader& numbers, std::size_t line);

/// As read_amount(), with a decimal point.
std::optional<Amount> parse_amount(std::string_view text);

}  // namespace loadstone
