// CTestCostData.txt: lines of a test's name, its number of runs and its mean time; then "---" and the tests that
// failed.
#include "io/formats/format.h"
#include "io/formats/text_grid.h"
#include "io/text/lines.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

struct CtestCost {
  std::string_view name;
  std::string_view runs;
  std::string_view time;
};

/// From the right, since a name may hold spaces.
std::optional<CtestCost> parse_ctest_line(std::string_view line) {
  const auto [rest, time] = split_at_last(line, " \t");
  const auto [name, runs] = split_at_last(rest, " \t");
  if (name.empty() || !parse_count(runs) || !is_number(time)) return std::nullopt;
  return CtestCost{name, runs, time};
}

/// Only the rule tells it from a table of two machines.
bool looks_like_ctest(const InputFile& file) {
  TextLines head = TextLines::head_of(file.data);
  if (!head.next_uncommented() || !parse_ctest_line(head.text()) || file.data.find("---") == std::string::npos)
    return false;
  TextLines lines(file.data);
  while (lines.next_uncommented()) {
    if (!parse_ctest_line(lines.text())) break;
  }
  return lines.text() == "---";
}

std::unique_ptr<Table> open_ctest(InputFile& file) {
  auto table = std::make_unique<TextGrid>(
      TableTraits{.format = "CTest cost data", .repeats = Repeats::kLatest, .seconds_per_unit = 1});
  table->state_jobs({"name", "runs", "time", "status"}, 0, 2, {.status = 3});
  for (TextLines lines(file.data); lines.next_uncommented() && lines.text() != "---";) {
    const std::optional<CtestCost> cost = parse_ctest_line(lines.text());
    if (!cost) file.source.fail(lines.number(), "expected a test's name, its number of runs and its mean time");
    // CTest times only the runs that pass.
    const bool is_timed = cost->runs != "0" || cost->time != "0";
    table->add_row({cost->name, cost->runs, is_timed ? cost->time : "", is_timed ? "passed" : "failed"},
                   lines.number());
  }
  return table;
}

}  // namespace

Format ctest_format() { return {.names = {"ctest"}, .recognises = looks_like_ctest, .open = open_ctest}; }

}  // namespace loadstone
