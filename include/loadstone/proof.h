#pragma once

#include <cstdint>
#include <vector>

namespace loadstone {

/// What a unit of each thing is worth on one machine type, in the units of the prices. Rates only guide the checker's
/// search: any that are 0 or more give the same verdict, given time.
struct ProofRates {
  double time = 0;
  double slot = 0;
  /// One for each of Rules::resources, or none.
  std::vector<double> resources{};
};

/// A certificate that no schedule ends before `bound`. For each machine, take the largest total price of a set of
/// jobs that it can finish strictly before the bound. If these add up to less than the price of all jobs, some job
/// is left over in any shorter schedule.
struct Proof {
  double bound = 0;
  /// By job: whole numbers from 0, whose sum is below 2^53.
  std::vector<std::int64_t> prices{};
  /// Only sets that keep the rules count, and they take their setups' time too. It is stored as loadstone-proof/2.
  bool needs_rules = false;
  /// With `needs_rules`: by type, or none.
  std::vector<ProofRates> rates{};
  /// With `needs_rules`: by setup, or none. A set is worth these too, for the setups that it needs. In return, each
  /// counts in the total as often as machines must do that setup: see docs/proofs.md.
  std::vector<std::int64_t> setup_prices{};
};

}  // namespace loadstone
