#pragma once

#include <span>
#include <string>

#include "engine/shared_state.h"
#include "rules/problem/ruled_setting.h"

namespace loadstone {

/// Every engine under rules, but for those that LOADSTONE_WITHOUT names.
std::vector<const RuledEngineKind*> ruled_roster();
/// Those that only find the LP's rates and bound, and soon end.
std::vector<const RuledEngineKind*> rate_roster();
/// Those whose course, under a work limit, is the same on every system.
std::vector<const RuledEngineKind*> portable_roster();

/// The stages of a solve once the rules bind. The incumbent is in the instance's terms.
class RuledRun {
 public:
  RuledRun(const SharedState& shared, const RuledProblem& problem, std::uint64_t seed, bool prices_only = false);

  /// Bounds by counting, which may show that there is no schedule.
  void count();
  /// Tries briefly to make a schedule keep the rules without ending later.
  void mend(const Assignment& schedule, double makespan);
  /// Greedy schedules, of which the searches start from the best. `hint` may be empty, or leave jobs out.
  void start(const Assignment& hint);
  /// Until the question is settled, the bound reaches `enough`, or the limits end.
  void play(std::span<const RuledEngineKind* const> kinds, Limits& limits, double enough = kCannotRun);
  /// Replaces the best schedule with one that ends by the target and has fewer moves, if it finds one. It gives up
  /// after so much work without a gain.
  void save_moves(double target, std::uint64_t patience, Limits& limits);

  [[nodiscard]] bool is_settled() const;
  /// Why there is no schedule, or none within the ceiling, as far as is known.
  [[nodiscard]] std::string failure() const;

 private:
  void consider(const Assignment& schedule, std::string_view method);
  [[nodiscard]] Assignment predicted() const;

  SharedState shared_;
  const RuledProblem& problem_;
  RuledSetting setting_;
  std::string obstacle_;
};

}  // namespace loadstone
