#pragma once

#include <loadstone/solve.h>

#include <functional>

#include "base/limits.h"
#include "problem/ledger.h"

namespace loadstone {

using Solver = std::function<Result(const Instance&, const Options&)>;

/// Several solves that share the limits of one, and answer as one.
class Phases {
 public:
  explicit Phases(const Options& options);

  /// Runs `solver` with this share of what is left. It ends early, as completed, once `is_enough` says so.
  Result run(const Solver& solver, const Instance& instance, Options options, double share,
             const std::function<bool(const Progress&)>& is_enough = {});

  [[nodiscard]] bool exhausted() { return limits_.exhausted(); }

  /// Gives a result the seconds, the engines and any fault of all the phases.
  [[nodiscard]] Result finish(Result result) const;

 private:
  Clock::time_point start_;
  std::stop_token stop_;
  Limits limits_;
  Ledger ledger_;
  std::string fault_;
};

/// The options for a solve that the user does not see: no progress, no certificate, and only `auto`.
Options behind_the_scenes(Options options);

/// Gives a result another schedule, and brings all that follows from it and from the lower bound up to date.
void adopt_schedule(const Instance& instance, const Options& options, Assignment schedule, Result& result);

}  // namespace loadstone
