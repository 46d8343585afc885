#pragma once

#include "rules/problem/prices.h"

namespace loadstone {

/// Places the jobs that `partial` leaves out, the largest first, each where it fills the machine's dimensions least.
/// A job that fits nowhere goes where it breaks least, so the schedule is whole, and may be invalid.
Assignment complete_under_rules(const RuledProblem& problem, const Rates& rates, const Assignment& partial,
                                Limits& limits);

/// A whole schedule in which jobs that share setups stay together unless they must be split, for the least target,
/// from `low` to `high`, at which that is found to work. Empty if there is none.
Assignment pack_families(const RuledProblem& problem, const Rates& rates, double low, double high, Limits& limits);

/// How many machines a greedy pass can afford to look at for each job.
int machines_to_try(const RuledProblem& problem);

}  // namespace loadstone
