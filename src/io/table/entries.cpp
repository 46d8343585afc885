#include "io/table/entries.h"

#include <algorithm>

#include "io/formats/delimited.h"
#include "io/formats/json_records.h"
#include "io/formats/xlsx.h"
#include "io/text/decode.h"
#include "io/text/headings.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

struct Columns {
  std::size_t first_line = 0;
  std::size_t job = 0;
  std::size_t machine = 1;
};

std::optional<std::size_t> column_headed(const StoredRow& row, std::string_view word, Heading heading) {
  auto found = std::ranges::find(row.cells, word, lowercase);
  if (found == row.cells.end()) found = std::ranges::find(row.cells, heading, heading_of);
  return found == row.cells.end() ? std::nullopt : std::optional(static_cast<std::size_t>(found - row.cells.begin()));
}

Columns find_columns(const std::vector<StoredRow>& head, const Source& source) {
  for (const StoredRow& row : head) {
    std::optional<std::size_t> job = column_headed(row, "job", Heading::kJob);
    if (!job) job = column_headed(row, "name", Heading::kLabel);
    if (!job && row.cell(0).empty()) job = 0;
    const std::optional<std::size_t> machine = column_headed(row, "machine", Heading::kMachine);
    if (job && machine) return {row.line + 1, *job, *machine};
  }
  const bool has_two_columns = std::ranges::all_of(head, [](const StoredRow& row) { return row.cells.size() <= 2; }) &&
                               std::ranges::any_of(head, [](const StoredRow& row) { return row.cells.size() == 2; });
  if (!has_two_columns) source.fail(head.front().line, "expected a header with the columns 'job' and 'machine'");
  source.warn(head.front().line, "no header 'job,machine' found; the two columns are read as those");
  return {};
}

Entries entries_of(const Table& table, const Source& source) {
  Entries entries{source.name};
  const std::vector<StoredRow> head = table.head();
  if (head.empty()) source.fail(0, "the file is empty; expected the columns 'job' and 'machine'");
  const Columns columns = find_columns(head, source);
  table.scan([&](const Record& record) {
    const bool is_comment = record.cells.size() == 1 && record.cells[0].starts_with('#');
    if (record.line < columns.first_line || is_comment) return true;
    if (record.cell(columns.job).empty()) source.fail(record.line, "the job has no name");
    entries.rows.push_back({std::string(without_formula_guard(record.cell(columns.job))),
                            std::string(without_formula_guard(record.cell(columns.machine))), record.line});
    return true;
  });
  return entries;
}

Entries entries_of(const JsonTree& tree, const Source& source) {
  JsonTree::Value jobs = tree.root();
  if (const auto format = tree.member(jobs, "format");
      format && format->text.starts_with("loadstone-result/") && format->text != kResultFormat) {
    source.fail(format->line, fmt::format("the format {} is from a later Loadstone; this one reads '{}'",
                                          quote(format->text), kResultFormat));
  }
  if (const auto assignment = tree.member(jobs, "assignment"); assignment && !assignment->is_scalar())
    jobs = *assignment;
  if (jobs.kind == JsonTree::Kind::kArray) return entries_of(*table_of_records(tree, jobs, source), source);
  if (jobs.is_scalar()) source.fail(jobs.line, R"(expected a result, or an object such as {"job": "machine"})");
  Entries entries{source.name};
  for (const JsonTree::Value& entry : tree.children(jobs)) {
    if (!entry.is_scalar())
      source.fail(entry.line,
                  fmt::format("job {} has a list or an object, where a machine's name should be", quote(entry.key)));
    entries.rows.push_back({std::string(entry.key), std::string(entry.text), entry.line});
  }
  return entries;
}

}  // namespace

Entries parse_entries(std::string bytes, const Source& source) {
  if (is_zip(bytes)) return entries_of(*read_sheet(bytes, "", source), source);
  std::string text = decode_text(std::move(bytes), source);
  if (looks_like_json(text)) return entries_of(JsonTree(std::move(text), source), source);
  return entries_of(*delimited_table(text, source), source);
}

Entries read_entries(const std::filesystem::path& path, const WarningHandler& on_warning) {
  return parse_entries(read_bytes(path), {source_name(path), on_warning});
}

}  // namespace loadstone
