#pragma once

// A statistical model of the logarithm of a time:
//
//     log time(job, type) = slowness(type) + sum over the job's name traits of [size(trait) + affinity(trait, type)]
//                           + factors(job) . loadings(type) + noise
//
// The first factor is the job's own size, and its loading lets long jobs slow down otherwise than short ones. The
// others let types that are alike speak for each other. How much each kind of term matters is learnt from the data, so
// names that say nothing fade out. It is fitted by Gibbs sampling, with each job's factors integrated out and the
// variances set by MacKay's rule (Neural Computation 4, 1992). Only + - * / and sqrt are used, and the random numbers
// are seeded, so every system gives the same answer.

#include <span>
#include <vector>

#include "history/name_traits.h"
#include "history/patience.h"

namespace loadstone {

struct LogTime {
  int job = 0;
  int type = 0;
  double value = 0;
  double variance = 0;
};

/// Fills in the value and the variance of each wanted time. Both lists ascend by job, and every job has a measurement.
/// A unit of work is a few nanoseconds. Returns false if patience ran out, so that the fit is rougher.
bool predict_log_times(int jobs, int types, std::span<const NameTrait> traits, std::span<const LogTime> measured,
                       std::span<LogTime> wanted, double work, const Patience& patience);

}  // namespace loadstone
