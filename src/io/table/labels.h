#pragma once

// What a table says of its jobs beside their times: their groups, and their files.

#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "history/job_list.h"
#include "io/table/times/raw_times.h"

namespace loadstone {

struct JobLabels {
  std::string group{};
  std::string file{};
  std::string scope{};  // The cluster or class within which its name is unique. Read only from one of several files.
};

/// By the job's name. Empty unless the options have a use for them.
using LabelsByJob = std::unordered_map<std::string, JobLabels>;

/// Of two groups for one job, the later counts in a log; a table that refuses repeats refuses that too.
LabelsByJob read_labels(const TableInput& input);

/// The group of each job of the history: its label, or for "file" and "class" what its name says.
std::vector<std::string> groups_of_history(std::span<const std::string> jobs, const LabelsByJob& labels,
                                           const std::string& group_by);

/// The group of each listed job, spelt as the list spells it where that can be told.
std::vector<std::string> groups_of_list(std::span<const std::string> listed, std::span<const Ancestry> ancestry,
                                        std::span<const std::string> history, std::span<const std::string> groups,
                                        const std::string& group_by);

/// Whether the groups can be told from the jobs' names, with no column.
inline bool is_part_of_name(const std::string& group_by) { return group_by == "file" || group_by == "class"; }

}  // namespace loadstone
