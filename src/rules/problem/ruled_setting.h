#pragma once

#include "engine/engine.h"
#include "rules/problem/prices.h"
#include "rules/problem/ruled_problem.h"

namespace loadstone {

/// What engines under rules are chosen by and made from. All of it outlives them, and changes only between rounds.
/// Their incumbent is in the instance's terms.
struct RuledSetting {
  const RuledProblem& problem;
  /// The best so far. `rates_version` counts its changes.
  Rates rates;
  int rates_version = 0;
  /// Where searches begin if there is no valid schedule. Every job has a machine.
  Assignment start{};
  /// The schedule that came nearest to keeping the rules, and by how much it missed.
  Assignment nearest{};
  double nearest_excess = kCannotRun;
  std::uint64_t seed = 0;
  /// Only bounds that come with prices are wanted.
  bool prices_only = false;
};

using RuledEngineKind = RosterLine<RuledSetting>;

inline bool is_settled(const RuledProblem& problem, const LocalIncumbent& incumbent) {
  return incumbent.is_good_enough() || problem.settles(incumbent.makespan(), incumbent.bound());
}

}  // namespace loadstone
