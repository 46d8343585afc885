#pragma once

// Today's jobs, and which jobs of the history speak for each.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/text/source.h"

namespace loadstone {

bool has_job_list(const ReadOptions& options);

/// The names, each once. Nothing if the options give no list.
std::optional<std::vector<std::string>> read_job_list(const ReadOptions& options);

/// A listed job takes the sum of these jobs' times, over `sharers`. None if it is new.
struct Ancestry {
  std::vector<int> jobs{};
  int sharers = 1;               // Above 1 where the history has one time for a whole file or class.
  bool is_container = false;     // It holds these jobs, and so takes its own time where a report has one.
  std::optional<int> same_as{};  // An earlier listed job, whose times this one has too.
};

/// `files` has the file of each job of the history, or an empty name.
std::vector<Ancestry> match_job_list(std::span<const std::string> listed, std::span<const std::string> history,
                                     std::span<const std::string> files);

}  // namespace loadstone
