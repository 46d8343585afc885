#pragma once

// Allowances for rounding error, each a share of the value that it guards. Grid::kTolerance, which says when a bound
// meets a makespan, is the only one that a user sees. A simplex keeps its own beside its other constants.

namespace loadstone {

/// A sum of decimals may come out this much too high, so a load this far past a target still fits.
inline constexpr double kFitTolerance = 1e-13;
/// Two loads or costs this close are the same, summed in another order.
inline constexpr double kTieTolerance = 1e-12;
/// A proof gives this much away, so that rounding can only weaken it.
inline constexpr double kProofMargin = 1e-11;
/// The same, for a sum over all jobs, or one whose terms may cancel.
inline constexpr double kLongSumMargin = 1e-10;
/// A difference that floats or an LP cannot be trusted to show. It steers searches, and never a proof.
inline constexpr double kNegligible = 1e-6;

}  // namespace loadstone
