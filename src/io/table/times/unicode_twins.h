#pragma once

#include "io/table/times/raw_times.h"

namespace loadstone {

/// Makes one of jobs, or machines, whose names differ only in Unicode form. If both have a time for the same pair they
/// may really be two, so they are kept apart, with a warning.
void join_unicode_twins(RawTimes& times, const Source& source);

}  // namespace loadstone
