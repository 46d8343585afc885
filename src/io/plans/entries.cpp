#include "io/plans/entries.h"

#include <algorithm>

#include "io/formats/format.h"
#include "io/plans/claims.h"
#include "io/text/headings.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

std::optional<std::size_t> column_headed(const StoredRow& row, std::string_view word, Heading heading) {
  auto found = std::ranges::find(row.cells, word, lowercase);
  if (found == row.cells.end()) found = std::ranges::find(row.cells, heading, heading_of);
  return found == row.cells.end() ? std::nullopt : std::optional(static_cast<std::size_t>(found - row.cells.begin()));
}

Columns guess_plan_columns(const std::vector<StoredRow>& head, const Source& source) {
  if (head.empty()) source.fail(0, "the file is empty; expected the columns 'job' and 'machine'");
  for (const StoredRow& row : head) {
    std::optional<std::size_t> job = column_headed(row, "job", Heading::kJob);
    if (!job) job = column_headed(row, "name", Heading::kLabel);
    if (!job && row.cell(0).empty()) job = 0;
    const std::optional<std::size_t> machine = column_headed(row, "machine", Heading::kMachine);
    if (job && machine)
      return {.form = Columns::Form::kLong, .first_line = row.line + 1, .job_column = job, .machine_column = machine};
  }
  const bool has_two_columns = std::ranges::all_of(head, [](const StoredRow& row) { return row.cells.size() <= 2; }) &&
                               std::ranges::any_of(head, [](const StoredRow& row) { return row.cells.size() == 2; });
  if (!has_two_columns) source.fail(head.front().line, "expected a header with the columns 'job' and 'machine'");
  source.warn(head.front().line, "no header 'job,machine' found; the two columns are read as those");
  return {.form = Columns::Form::kLong, .job_column = 0, .machine_column = 1};
}

Entries entries_of(const Table& table, const Source& source) {
  Entries entries{source.name};
  const Columns* stated = table.stated_columns();
  const Columns columns = stated != nullptr ? *stated : guess_plan_columns(table.head(), source);
  table.scan([&](const Record& record) {
    std::string_view job = record.cell(columns.job_column.value_or(0));
    std::string_view machine = record.cell(columns.machine_column.value_or(1));
    if (stated == nullptr) {
      const bool is_comment = record.cells.size() == 1 && record.cells[0].starts_with('#');
      if (record.line < columns.first_line || is_comment) return true;
      if (job.empty()) source.fail(record.line, "the job has no name");
      job = without_formula_guard(job);
      machine = without_formula_guard(machine);
    }
    entries.rows.push_back({std::string(job), std::string(machine), record.line});
    return true;
  });
  return entries;
}

}  // namespace

Entries parse_entries(std::string bytes, const Source& source) {
  std::optional<Claims> claims = claims_in(bytes, source);
  InputFile file{std::move(bytes), source, Content::kPlan};
  Entries entries = entries_of(*open_table(file), source);
  entries.claims = std::move(claims);
  return entries;
}

Entries read_entries(const std::filesystem::path& path, const WarningHandler& on_warning) {
  return parse_entries(read_bytes(path), {source_name(path), on_warning});
}

}  // namespace loadstone
