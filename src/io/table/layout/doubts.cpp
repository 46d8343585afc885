#include "io/table/layout/doubts.h"

#include <algorithm>
#include <cmath>

#include "io/table/layout/column_roles.h"
#include "io/text/headings.h"
#include "io/text/lines.h"
#include "io/text/text.h"
#include "io/text/values/moments.h"
#include "io/text/values/quantities.h"
#include "model/size_limits.h"

namespace loadstone {

void judge_empty_table(const Table& table, const Columns& columns, const Source& source) {
  if (table.stated_columns() != nullptr) {
    if (table.traits().repeats == Repeats::kRefuse) return;
    source.fail(0, fmt::format("this was read as {}, but no job in it has a time", table.traits().format));
  }
  const Heading heading = heading_of(heading_at(columns, columns.job_column.value_or(0)));
  const bool is_headed = heading == Heading::kJob || heading == Heading::kLabel || heading == Heading::kBlank;
  if (columns.is_chosen || (is_headed && table.separator() != kWhitespace && table.head().size() == 1)) return;
  source.fail(0,
              "no jobs were found: no row has both a name and a time. If it is a table, give ⟦--job-column C⟧ "
              "⟦--time-column C⟧, with a heading or a number from 1; else see ⟦--format⟧ in --help");
}

void judge_bare_list(RawTimes& times, const ReadOptions& options, const Source& source) {
  if (times.columns != 1 || times.rows < 2 || times.is_sparse || !options.format.empty() || options.transpose) return;
  const std::span<const double> list = times.cells();
  const auto rest = static_cast<double>(times.rows - 2);
  const double machines = list[1] == rest ? list[0] : list[1];
  const bool has_sizes = (list[0] == rest || list[1] == rest) && machines == std::floor(machines) && machines >= 2 &&
                         machines < rest && machines <= kMaxMachines;
  const bool has_count = options.fleet.count || !options.fleet.counts.empty();
  if (has_sizes && (!has_count || options.fleet.count == static_cast<int>(machines))) {
    source.warn(0, fmt::format("the first two numbers are read as the sizes, {} machines and {} jobs; if they are "
                               "times, give ⟦--format matrix⟧",
                               machines, rest));
    times = {.rows = times.rows - 2,
             .columns = 1,
             .matrix = {list.begin() + 2, list.end()},
             .copies = static_cast<int>(machines)};
  } else if (!has_count) {
    source.fail(
        0, fmt::format("{} times in one column could be a matrix, job by job, or jobs for identical machines; give "
                       "⟦--shape JOBSxMACHINES⟧ for the first, or ⟦--count MACHINES⟧ for the second",
                       times.rows));
  } else if (constexpr double kTooManyForChance = 10; has_sizes || (list[0] == rest + 1 && rest >= kTooManyForChance)) {
    source.warn(0,
                "the list starts with what may be its own size, which is read as a time; delete it if it is not "
                "one, or give ⟦--format matrix⟧ if it is");
  }
}

void judge_zeros(const RawTimes& times, const Source& source) {
  constexpr std::size_t kRowsToJudge = 1000;
  struct Tally {
    std::size_t zeros = 0;
    double longest = 0;
  };
  std::vector<Tally> rows(std::min(times.rows, kRowsToJudge));
  std::size_t cells = 0;
  const auto note = [&](std::size_t row, double time) {
    if (row >= rows.size() || !(time < kCannotRun)) return;
    ++cells;
    rows[row].zeros += time == 0 ? 1 : 0;
    rows[row].longest = std::max(rows[row].longest, time);
  };
  for (const Pair& pair : times.pairs) note(pair.job, pair.time);
  for (std::size_t at = 0; !times.is_sparse && at < rows.size() * times.columns; ++at)
    note(at / times.columns, times.cells()[at]);
  // A table that leaves cells empty has its own way to say "cannot run". Beside a time of 1, a zero may be rounding.
  if (cells < rows.size() * times.columns) return;
  std::erase_if(rows, [](const Tally& row) { return row.zeros == 0 || row.longest < 2; });
  std::size_t zeros = 0;
  for (const Tally& row : rows) zeros += row.zeros;
  constexpr std::size_t kCellsPerZero = 7;
  if (rows.size() < 2 || zeros * kCellsPerZero < cells) return;
  source.warn(0,
              "many times are 0, so those jobs take no time at all; if 0 means that a job cannot run there, give "
              "⟦--cannot-run 0⟧");
}

void judge_moments(const RawTimes& times, const Source& source) {
  constexpr std::size_t kRowsToJudge = 20;
  if (times.is_sparse || times.rows < 2) return;
  for (std::size_t column = 0; column < times.columns; ++column) {
    std::vector<long double> moments;
    for (std::size_t row = 0; row < std::min(times.rows, kRowsToJudge); ++row) {
      const std::optional<long double> moment = epoch_seconds(times.cells()[(row * times.columns) + column]);
      if (!moment) break;
      moments.push_back(*moment);
    }
    if (moments.size() < std::min(times.rows, kRowsToJudge) || !are_close_moments(moments)) continue;
    source.warn(0,
                fmt::format("{} and the numbers under it look like moments, but are read as times; if two columns hold "
                            "a start and an end, give ⟦--time-column START..END⟧",
                            times.cells()[column]));
    return;
  }
}

void judge_sizes(const Columns& columns, const Source& source) {
  const auto is_of_size = [](const std::string& word) {
    return is_listed(" mem memory vram ram disk bytes kb mb gb tb kib mib gib tib ", word);
  };
  if (columns.headings.empty() || columns.time_columns.size() < 2) return;
  for (const std::size_t column : columns.time_columns) {
    const std::string_view heading = heading_at(columns, column);
    // With any other word, as in "high memory" or "A100 80 GB", it is a machine's name. Ram alone may be a person.
    std::string bare = lowercase(heading);
    std::ranges::replace_if(
        bare, [](char letter) { return std::string_view("()[]").find(letter) != std::string_view::npos; }, ' ');
    const std::vector<std::string> words = words_of_heading(bare);
    if (words.empty() || bare == "ram" || !std::ranges::all_of(words, is_of_size)) continue;
    source.warn(
        columns.header_line,
        fmt::format(
            "{} is read as a machine; if it holds what each job takes up, name it in ⟦--capacity⟧ or ⟦--must-fit⟧",
            quote(heading)));
  }
}

void judge_machine_column(const RawTimes& times, const Columns& columns, const Source& source) {
  if (!columns.machine_column || columns.headings.empty()) return;
  const std::string_view heading = heading_at(columns, *columns.machine_column);
  if (times.columns < 2 || lowercase(heading) == "machine") return;
  const std::vector<std::string>& names = times.names.machines;
  // Machines are numbered from 0 or 1 without gaps, and counts of them tend to double.
  const auto count_in = [](const std::string& name) { return parse_count(name).value_or(0); };
  const bool is_each_once = times.pairs.size() == times.rows;
  if (is_listed(" gpu gpus nodes workers processors devices ", lowercase(heading)) && !names.empty() &&
      std::ranges::all_of(names, count_in) &&
      (is_each_once || heading.ends_with('s') || count_in(std::ranges::max(names, {}, count_in)) > names.size())) {
    source.warn(
        columns.header_line,
        fmt::format("the numbers under {} are read as names of machines; if they are counts, give ⟦--format wide⟧ "
                    "{}{} ⟦--count MACHINES⟧, or else {}",
                    quote(heading), time_options(columns), is_each_once ? "" : " ⟦--repeats latest⟧",
                    column_options("--machine-column", columns, {*columns.machine_column})));
    return;
  }
  if (times.rows < 2 * times.columns || !is_each_once) return;
  source.warn(columns.header_line,
              fmt::format("each job has a time on one machine only, so none can move; if {} only says where it ran, "
                          "give ⟦--format wide⟧ {} ⟦--count MACHINES⟧",
                          quote(heading), time_options(columns)));
}

}  // namespace loadstone
