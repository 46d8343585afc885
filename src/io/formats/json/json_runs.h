#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/json/json_outline.h"
#include "io/formats/table.h"

namespace loadstone {

/// Of the record's statuses, the one that tells least of its time.
std::string_view status_of(const JsonOutline::Entry& record);

/// One run of a job in a tool's JSON report, or one piece of a run.
struct JsonRun {
  std::string job{};
  std::string mark{};  // Differs between a run and a rerun, if the report tells them apart.
  std::size_t line = 0;
  std::optional<double> time{};
  std::optional<long double> start{};
  std::string_view status{};
  std::string_view file{};
  std::string_view scope{};  // What its name leaves out, such as its class.
  std::string_view group{};
  std::string_view machine{};
  std::string_view statistic{};
  bool is_phase = false;
  bool adds_to_namesake = false;  // Of the same name and mark, it is more work, and not the same work again.
};

/// A row a run, oldest first. Either heading may be empty: the machine then has no name, or the runs no groups.
std::unique_ptr<Table> table_of_runs(std::vector<JsonRun> runs, const std::string& time_heading,
                                     const std::string& group_heading);

}  // namespace loadstone
