#pragma once

#include <loadstone/solve.h>

#include <functional>

#include "engine/arena.h"
#include "problem/reduction.h"

namespace loadstone {

/// What every method works with.
struct Run : Arena {
  const Instance& instance;
  const Options& options;
  const Reduction& reduction;
  /// In the problem's terms, with an entry for every job.
  const Assignment& prediction;

  /// Runs a stage, and enters its time and work in the ledger.
  template <typename Stage>
  void stage(std::string_view name, const Stage& step) const {
    best.ledger().measure(name, limits, step);
  }
};

/// How a method ended.
struct Outcome {
  bool finished = false;
  bool guarantee_holds = false;
  /// For a method that stops a little short of the limit, to tidy up.
  std::optional<StopReason> limit_met{};
};

/// A certificate has this share of the limit kept for it.
inline constexpr double kProofShare = 0.2;
/// If more than its share is left, a certificate may use a few seconds' work, or as much as the solve took.
inline constexpr std::uint64_t kLeastProofWork = 1'000'000'000;

/// Throws InputError for an option that breaks its rule.
void validate_options(const Instance& instance, const Options& options);
Limits limits_for(const Options& options, Clock::time_point start);
PredictionReport report_on(const Instance& instance, const PartialAssignment& prediction, const Assignment& schedule);
std::size_t count_pins(const PartialAssignment& pins);

/// Checks the options, runs the method on the reduced problem, and builds the result. It knows no groups or deadline.
Result run_method(const Instance& instance, const Options& options, const std::function<Outcome(const Run&)>& method);

}  // namespace loadstone
