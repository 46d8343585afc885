#pragma once

#include <loadstone/instance.h>
#include <loadstone/proof.h>

#include <cstdint>
#include <string_view>

namespace loadstone {

inline constexpr std::string_view kProofFormat = "loadstone-proof/1";
inline constexpr std::string_view kRuledProofFormat = "loadstone-proof/2";
/// The prices of jobs and setups add up to less, so that any JSON reader holds them exactly.
inline constexpr std::int64_t kPriceSumLimit = std::int64_t{1} << 53U;

/// Throws InputError unless the bound is a time, and the prices are one a job, from 0, and within their limit. Rates
/// and the prices of setups must match the rules.
void require_well_formed(const Instance& instance, const Proof& proof);

}  // namespace loadstone
