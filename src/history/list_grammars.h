#pragma once

// A list of jobs, read by the grammar of the runner that wrote it.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/source.h"

namespace loadstone {

enum class ListWriter : std::uint8_t { kPerson, kPytest, kGo, kGtest, kCtest, kPlaywright };

struct ListedJob {
  std::string name;  // As the runner takes it.
  std::size_t line = 0;
  std::string package{};  // In Go, where one name selects a test in every package.
};

struct JobList {
  ListWriter writer = ListWriter::kPerson;
  std::vector<ListedJob> jobs{};
};

/// Fails if the runner reports an error, if its list is cut short, or if the names do not add up to its own count.
JobList parse_job_list(std::string_view text, const Source& source);

/// The list that the options give, without the jobs that are repeated or that another listed name selects.
JobList read_distinct_jobs(const ReadOptions& options);

}  // namespace loadstone
