#pragma once

#include <span>
#include <string>
#include <vector>

#include "history/history.h"
#include "history/job_list.h"

namespace loadstone {

/// A listed job's times from those of the jobs that speak for it. A type must be able to run them all, if any is.
std::vector<KnownTime> inherited_times(const History& history, const Ancestry& ancestry);

/// Gives each job of `today` that has no time the median of its group, or else of today's jobs, or else of the
/// `earlier` ones, or else 1. Returns those jobs.
std::vector<int> give_typical_times(History& today, std::span<const std::string> groups, const History& earlier);

}  // namespace loadstone
