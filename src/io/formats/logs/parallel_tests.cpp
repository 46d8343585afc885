// The run-time log of Ruby's parallel_tests: lines of "file:seconds". A name may hold colons of its own.
#include "io/formats/format.h"
#include "io/formats/text_grid.h"
#include "io/text/lines.h"
#include "io/text/values/moments.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

bool is_name_colon_time(std::string_view line) {
  const auto [name, time] = split_at_last(line, ":");
  // The colon may be that of a clock, in a row such as "build,0:01:30".
  const std::string_view last_cell = split_at_last(name, ",;|\t \"").second;
  const bool is_clock = last_cell.find_first_not_of("0123456789:-") == std::string_view::npos &&
                        line.find(": ", name.size()) == std::string_view::npos;
  return !is_time_like(name) && is_number(time) && !is_clock && !is_date(split_at_last(line, ",;|\t \"").second);
}

bool looks_like_parallel_tests(const InputFile& file) {
  std::size_t fitting = 0;
  for (TextLines lines = TextLines::head_of(file.data); lines.next_uncommented();) {
    // Test runners add a stray line at times. After so many that fit, it is better refused here than misread later.
    if (!is_name_colon_time(lines.text())) return fitting >= 20;
    ++fitting;
  }
  return fitting > 0;
}

std::unique_ptr<Table> open_parallel_tests(InputFile& file) {
  auto table = std::make_unique<TextGrid>(
      TableTraits{.format = "parallel_tests log", .repeats = Repeats::kLatest, .seconds_per_unit = 1});
  table->state_jobs({"file", "time"});
  for (TextLines lines(file.data); lines.next_uncommented();) {
    const auto [name, time] = split_at_last(lines.text(), ":");
    if (name.empty()) file.source.fail(lines.number(), "expected a name, a colon and a time");
    table->add_row({name, time}, lines.number());
  }
  return table;
}

}  // namespace

Format parallel_tests_format() {
  return {.names = {"parallel-tests"}, .recognises = looks_like_parallel_tests, .open = open_parallel_tests};
}

}  // namespace loadstone
