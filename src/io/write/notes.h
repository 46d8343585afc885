#pragma once

// Sentences that the summary, the JSON and the report share. Each is empty where it does not apply.

#include <loadstone/solve.h>

#include <string>
#include <vector>

namespace loadstone {

/// "keeps the 2 pins and moves at most 3 jobs": what the bound assumes of a schedule.
std::string conditions_of(const Instance& instance, const Result& result);

/// About Result::internal_fault.
std::string fault_notice(const Result& result);

/// Why the certificate's bound is below the lower bound.
std::string certificate_shortfall(const Instance& instance, const Result& result);

/// That bounds speak of the estimated times.
std::string estimate_caveat(const Instance& instance);

/// How well the model predicted measurements that it was not shown.
std::string fit_note(const Instance& instance);

/// The jobs whose time on their machine is an estimate.
std::vector<int> estimated_jobs(const Instance& instance, const Result& result);

/// What follows the deadline in a sentence: the fleet that it led to, and whether a smaller one could do.
std::string deadline_note(const Instance& instance, const Result& result);

/// Which rule costs the most makespan.
std::string rule_cost_note(const Result& result);

}  // namespace loadstone
