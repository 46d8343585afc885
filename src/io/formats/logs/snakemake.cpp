// The file that Snakemake's `benchmark` directive writes for one job: a row for each repeat.
#include <algorithm>
#include <filesystem>
#include <vector>

#include "base/system.h"
#include "io/formats/format.h"
#include "io/formats/text_grid.h"
#include "io/text/lines.h"

namespace loadstone {
namespace {

std::vector<std::string_view> cells_between_tabs(std::string_view line) {
  std::vector<std::string_view> cells;
  for (std::size_t tab = 0; tab != std::string_view::npos; line.remove_prefix(tab + 1)) {
    tab = line.find('\t');
    cells.push_back(line.substr(0, tab));
  }
  return cells;
}

std::unique_ptr<Table> open_snakemake(InputFile& file) {
  auto table = std::make_unique<TextGrid>(
      TableTraits{.format = "Snakemake benchmark", .repeats = Repeats::kLatest, .seconds_per_unit = 1});
  TextLines lines(file.data);
  lines.next();
  const std::vector<std::string_view> header = cells_between_tabs(lines.text());
  std::vector<std::string> headings(header.begin(), header.end());
  headings.emplace_back("job");
  // Only the extended form names its rule.
  const std::size_t rule = std::ranges::find(header, "rule_name") - header.begin();
  table->state_jobs(std::move(headings), rule, 0);
  const std::string job = path_of(file.source.name).stem().string();
  while (lines.next()) {
    const std::vector<std::string_view> cells = cells_between_tabs(lines.untrimmed());
    if (cells.size() != header.size())
      file.source.fail(lines.number(), fmt::format("expected {} cells, as in the header", header.size()));
    for (std::size_t column = 0; column < cells.size(); ++column) table->add_cell(column, cells[column]);
    table->add_cell(cells.size(), job);
    table->end_row(lines.number());
  }
  return table;
}

}  // namespace

Format snakemake_format() {
  return {.recognises = [](const InputFile& file) { return file.data.starts_with("s\th:m:s"); },
          .open = open_snakemake};
}

}  // namespace loadstone
