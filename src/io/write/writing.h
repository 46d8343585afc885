#pragma once

#include <loadstone/solve.h>

#include <string>
#include <string_view>
#include <vector>

#include "base/lists.h"

namespace loadstone {

/// A JSON string that is also safe inside an HTML script element.
std::string json_string(std::string_view text);

/// JSON has no infinity, so that is null.
std::string json_number(double value);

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

/// A setup, on the machine of the job that it comes just before.
struct SetupRun {
  int setup = 0;
  int job = 0;
  Interval when{};
};

struct Timetable {
  std::vector<int> order{};  // Each machine takes its jobs in this order.
  std::vector<Interval> jobs{};
  std::vector<SetupRun> setups{};
  /// By job: its setups, those that more jobs need first.
  Lists needs{};
};

/// Each machine takes its jobs in input order, but keeps together each group, or else jobs with the same setups. Throws
/// InputError if the result does not belong to the instance.
Timetable timetable(const Instance& instance, const Result& result);

/// How many jobs each machine has. Throws as timetable() does.
std::vector<std::size_t> jobs_per_machine(const Instance& instance, const Result& result);

}  // namespace loadstone
