#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/formats/runs.h"

namespace loadstone {

/// Which columns of a Table are jobs, machines and times, counting from 0. A format states it, or it is guessed.
/// With --transpose, what is said here of jobs holds of machines, and the other way round.
struct Columns {
  enum class Form : std::uint8_t {
    kWide,    // A row a job, and a column a machine.
    kLong,    // A row a pair; with no machine column, a row a job. A plan is a long table without times.
    kMatrix,  // Wide, but each of the `width` cells of a row is a time: any names stand outside the table.
  };

  Form form = Form::kWide;
  std::size_t first_line = 0;  // Of the data.
  std::size_t header_line = 0;
  std::optional<std::size_t> job_column{};
  std::optional<std::size_t> machine_column{};
  std::vector<std::size_t> time_columns{};
  std::vector<std::size_t> ignored_columns{};  // May hold anything. A wide table's other columns must be empty.
  std::size_t width = 0;                       // Of a long table or a matrix.
  std::vector<std::string> row_names{};        // Of a matrix: one a row, or none.
  std::vector<std::string> column_names{};     // One a machine, or none.
  std::optional<int> copies{};                 // Of each machine, unless --count says otherwise.
  /// One a column, or none. Options choose columns by these, so a format may offer more columns than it gives roles,
  /// such as a test's "file" and "class". A long table ignores the columns that have no role.
  std::vector<std::string> headings{};
  RunColumns runs{};  // Heeded in a long table.

  // The rest come from options and guesses, and not from formats.
  std::vector<std::size_t> more_job_columns{};  // Joined to the first with "::".
  std::vector<std::size_t> more_machine_columns{};
  std::optional<std::size_t> size_column{};
  std::optional<std::size_t> group_column{};
  std::vector<std::size_t> demand_columns{};  // One for each of resource_names().
  std::vector<std::size_t> apart_columns{};
  std::optional<std::size_t> needs_column{};
  std::vector<std::string> machine_keys{};    // If there are any, a long table's rows for other machines are skipped.
  bool is_chosen = false;                     // The user named the time columns, so none is a total.
  bool rows_are_machines = false;             // The table itself asks for --transpose.
  std::optional<std::size_t> start_column{};  // The one time column then holds ends.
};

/// The first and those joined to it; none if there is no first.
std::vector<std::size_t> job_columns(const Columns& columns);
std::vector<std::size_t> machine_columns(const Columns& columns);
/// Those of demands, labels and needs.
std::vector<std::size_t> rule_columns(const Columns& columns);

/// "a", "a, b", or for many, "a, b, c and 97 more".
std::string short_list(const std::vector<std::string>& items);

/// "'big', 'small'", or "'start' to 'end'".
std::string describe_times(const Columns& columns);

/// By their headings where they have any: "jobs from 'test', times from 'big', 'small'".
std::string describe_roles(const Columns& columns, bool transposed);

/// For a person, so counting from 1: "wide: jobs in column 1, times in columns 2-4".
std::string to_string(const Columns& columns);

}  // namespace loadstone
