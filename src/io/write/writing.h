#pragma once

#include <loadstone/solve.h>

#include <string>
#include <string_view>
#include <vector>

namespace loadstone {

/// A JSON string that is also safe inside an HTML script element.
std::string json_string(std::string_view text);

/// Up to nine significant digits, without an exponent for everyday sizes.
std::string readable(double value);

/// "0.42%", with enough digits that a gap above zero never shows as zero.
std::string percent(double fraction);

/// The instance whose machines the result names: with a deadline, it is not the one that was given.
const Instance& solved_instance(const Instance& given, const Result& result);

struct Interval {
  double start = 0;
  double end = 0;
};

/// When each job runs, if each machine takes its jobs in input order, each group together. Throws InputError if the
/// result does not belong to the instance.
std::vector<Interval> timetable(const Instance& instance, const Result& result);

/// How many jobs each machine has. Throws as timetable() does.
std::vector<std::size_t> jobs_per_machine(const Instance& instance, const Result& result);

}  // namespace loadstone
