#pragma once

// What tables say of their jobs for the rules: demands, labels and the setups that they need.

#include <loadstone/read.h>

#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "history/job_list.h"
#include "io/table/times/raw_times.h"
#include "io/text/values/amounts.h"

namespace loadstone {

/// A resource, and the units that its amounts have come with so far.
struct DemandedResource {
  std::string name;
  std::string sized{};  // For a message: the first amount with a unit, and the first but 0 without.
  std::string bare{};
  bool has_plain_unit = false;
  bool has_binary_unit = false;

  /// Throws InputError once there are amounts both with and without a unit. `describe()` says which this is, and where.
  template <typename Describe>
  void note(const Amount& amount, const Describe& describe) {
    std::string& first = amount.unit == SizeUnit::kNone ? bare : sized;
    if (first.empty() && (amount.value > 0 || amount.unit != SizeUnit::kNone)) first = describe();
    has_plain_unit = has_plain_unit || amount.unit == SizeUnit::kPlain;
    has_binary_unit = has_binary_unit || amount.unit == SizeUnit::kBinary;
    check_units();
  }
  void check_units() const;
};

struct JobFacts {
  std::vector<double> demands{};      // By resource; kUnmeasured if no row gave one.
  std::vector<std::string> labels{};  // By column of labels.
  std::vector<std::string> needs{};
  std::string place{};  // Of a row with an empty demand.
};

struct RuleFacts {
  std::vector<DemandedResource> resources{};
  std::vector<std::string> apart{};
  bool has_needs = false;
  /// The times that a format gave with its needs, oldest first.
  std::vector<SetupTime> setup_times{};
  std::unordered_map<std::string, JobFacts> jobs{};

  [[nodiscard]] JobFacts blank() const;
  /// Another row or file on a job: the larger demand counts, the needs add up, and labels must agree.
  void join(JobFacts& known, const JobFacts& more, std::string_view job) const;
  /// Takes in all but the jobs of one of several files, which holds the times of `machine` if that is not empty.
  void add_file(const RuleFacts& file, const std::string& machine);
};

/// With no jobs.
RuleFacts facts_wanted_by(const ReadOptions& options);

RuleFacts read_rule_facts(const TableInput& input);

/// A demand of `job`, or kUnmeasured for an empty cell.
double read_demand(std::string_view cell, std::string_view job, DemandedResource& resource, TimeReader& numbers,
                   std::size_t line, const Source& source);

/// The names in "clip; ranker".
std::vector<std::string> split_needs(std::string_view cell);

/// For each of these jobs. With --setup-by file or class, one that no column speaks for needs what its name says.
std::vector<JobFacts> facts_of_jobs(const RuleFacts& facts, std::span<const std::string> jobs,
                                    const ReadOptions& options);

/// For each listed job, from the jobs of the history that speak for it.
std::vector<JobFacts> facts_of_list(const RuleFacts& facts, std::span<const std::string> listed,
                                    std::span<const Ancestry> ancestry, std::span<const std::string> history,
                                    const ReadOptions& options);

}  // namespace loadstone
