#pragma once

// The steps from a table to an instance, for those who read one table and those who merge several.

#include <string>

#include "io/table/labels.h"
#include "io/table/rules/rule_facts.h"
#include "io/table/times/raw_times.h"

namespace loadstone {

/// A table's times with a row a job, and how they were understood. Repeats are not yet combined.
struct TableReading {
  RawTimes times;
  Repeats repeats = Repeats::kRefuse;  // The format's own rule.
  std::string format;
  std::string roles;
  bool names_machines = true;    // Else there is one time a job, under a heading such as "duration" or none.
  bool states_machines = false;  // Beyond a heading: by a column of machines, or by NAME=PATH.
  LabelsByJob labels{};
  RuleFacts rules{};
  double seconds_per_unit = 0;  // 0 if it is not known.
};

/// Throws InputError for options that no file could satisfy.
void check_read_options(const ReadOptions& options);

/// One of several files may hold no jobs, or a job that runs only on another file's machine.
TableReading read_file_times(std::string bytes, const ReadOptions& options, const Source& source,
                             bool is_one_of_several);

Instance instance_of_reading(TableReading reading, const ReadOptions& options, const Source& source);

}  // namespace loadstone
