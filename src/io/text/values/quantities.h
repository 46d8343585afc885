#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace loadstone {

/// What a column of numbers measures, by the words of its heading. A heading with a word that is not known, such as
/// "M1 Max" or "high memory", is a name. The kinds of time come last, in rising order of how well they suit a job.
enum class Quantity : std::uint8_t {
  kName,
  kPerhapsOther,  // "user", "ram", "start": no time, unless it is a machine's name.
  kOther,         // "stddev", "max_rss", "testCount": surely no time.
  kRate,          // "throughput", "ops/s".
  kPartOfTime,    // "cpu_time", "setup", "h:m:s".
  kExtreme,       // "min", "p95".
  kMedian,
  kMean,
  kTime,
};

Quantity quantity_of(std::string_view heading);

/// In lower case, without the marks between its words.
std::string plain_key(std::string_view key);
/// In lower case, split at punctuation and at the humps of camelCase.
std::vector<std::string> words_of_heading(std::string_view heading);
/// The list starts and ends with a space.
bool is_listed(std::string_view list, const std::string& word);

/// "databaseId", "run_number", "Seq".
bool heads_ids(std::string_view heading);
/// "exit_code", "Exitval".
bool heads_exit_codes(std::string_view heading);

/// The seconds in a unit of time such as "min", "(s)" or "[in hours]"; 0 for any other text.
double seconds_in_unit(std::string_view text);

/// "workflow", "dag_id": that within which a job's name is unique.
bool names_scope_of_job(std::string_view heading);

/// "class", "spec", "suite": a name that, perhaps with others, tells jobs apart.
bool names_part_of_job(std::string_view heading);

}  // namespace loadstone
