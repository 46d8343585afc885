#pragma once

#include <loadstone/solve.h>

#include <string>

namespace loadstone {

/// "Read 3 jobs, 2 machines, 0 pairs that cannot run", and a line end.
std::string size_line(const Instance& instance);

/// As to_summary(), with lines about the input under the first.
std::string summary_with_input(const Instance& instance, const Result& result, const std::string& about_input);

/// A line for each stage and engine: its time, its work, and how often it improved the schedule and the bound.
std::string engine_table(const Result& result);

}  // namespace loadstone
