#pragma once

#include <loadstone/instance.h>
#include <loadstone/proof.h>
#include <loadstone/read.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace loadstone {

struct Verdict {
  /// One sentence for each job that is missing, repeated, unknown, misplaced or apart from its group, for each rule
  /// that a machine breaks, and for each false claim of a stored result. Empty for a valid schedule.
  std::vector<std::string> faults{};
  /// From the entries that name a job and a machine that may run it. Loads include setups.
  double makespan = 0;
  std::vector<double> loads{};
  std::vector<int> jobs{};
};

/// Recomputes a schedule's loads from the times, with none of the solver's code.
Verdict check(const Instance& instance, const Entries& schedule);

/// As check(), and a job that is not where it is pinned is a fault too.
Verdict check_pinned(const Instance& instance, const Entries& schedule, const PartialAssignment& pins);

/// The first two are exact. kTooCostly says nothing about the claim.
enum class ProofStatus { kHolds, kDoesNotHold, kTooCostly };

/// "holds", "does_not_hold" or "too_costly".
std::string_view to_string(ProofStatus status);

struct ProofVerdict {
  ProofStatus status = ProofStatus::kTooCostly;
  /// The verdict, for a person.
  std::string message{};
};

/// A unit is about a nanosecond.
inline constexpr std::uint64_t kProofWorkLimit = 60'000'000'000;

/// Decides a certificate with none of the solver's code, in exact arithmetic on the shortest decimals of the times.
/// The claim is about schedules that keep the pins. Throws InputError if the certificate breaks the rules of Proof.
ProofVerdict check_proof(const Instance& instance, const Proof& proof, const PartialAssignment& pins = {},
                         std::uint64_t work_limit = kProofWorkLimit);

}  // namespace loadstone
