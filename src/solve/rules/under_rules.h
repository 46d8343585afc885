#pragma once

// A solve under rules. The plain solver runs first, on the instance without them, for as long as its schedules keep
// them anyway: a rule that does not bind then costs nothing. Its bounds always hold. Once a schedule breaks a rule, the
// engines of src/rules take over. The plain engines never have an offer turned down, which could fake a proof.

#include "solve/solve_problem.h"

namespace loadstone {

/// What solve_problem() does for an instance with rules.
Solution solve_under_rules(const Instance& instance, const Request& request, Context& context);

/// A bound, or why there is no schedule, without a search. Past the ceiling it may stop short.
Solution bound_under_rules(const Instance& instance, const PartialAssignment& pins, double ceiling, Context& context);

/// A schedule that ends by the target with as few moves as can be found, and no more than `best` has.
Solution fewest_moves_under_rules(const Instance& instance, const Options& options, const Solution& best, double target,
                                  Context& context);

/// The best certificate up to the solution's bound. It needs the rules only if one without them falls short.
Proof certify_under_rules(const Instance& instance, const Options& options, const Solution& solution, Context& context);

/// Short searches from the solution's schedule, each without one rule.
std::vector<RuleCost> find_rule_costs(const Instance& instance, const Options& options, const Solution& solution,
                                      Context& context);

}  // namespace loadstone
