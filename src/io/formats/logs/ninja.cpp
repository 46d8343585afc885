// .ninja_log: a line for each output of each command run, with its start and end in ms, the output's mtime, its path
// and a hash of the command. A job is a command, so several outputs of one count once.
#include <array>

#include "io/formats/format.h"
#include "io/formats/text_grid.h"
#include "io/text/lines.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

struct NinjaRun {
  std::string_view output;
  std::size_t start = 0;
  std::size_t end = 0;
  std::string_view command;
  std::size_t line = 0;
};

std::optional<NinjaRun> parse_ninja_line(std::string_view text, std::size_t line) {
  std::array<std::string_view, 4> fields;
  for (std::string_view& field : fields) {
    const std::size_t tab = text.find('\t');
    if (tab == std::string_view::npos) return std::nullopt;
    field = trim(text.substr(0, tab));
    text.remove_prefix(tab + 1);
  }
  const auto start = parse_count(fields[0]);
  const auto end = parse_count(fields[1]);
  if (!start || !end || *end < *start) return std::nullopt;
  return NinjaRun{fields[3], *start, *end, text, line};
}

std::unique_ptr<Table> open_ninja_log(InputFile& file) {
  NameIndex seen;
  std::vector<NinjaRun> runs;
  for (TextLines lines(file.data); lines.next_uncommented();) {
    const std::size_t line = lines.number();
    const std::optional<NinjaRun> run = parse_ninja_line(lines.text(), line);
    if (!run) {
      if (lines.next()) file.source.fail(line, "expected a start, an end, an mtime, an output and a hash, with tabs");
      file.source.warn(line, "the last line is cut short, and is skipped");
      break;
    }
    const int index = seen.find_or_add(fmt::format("{} {} {}", run->start, run->end, run->command));
    if (index == std::ssize(runs)) runs.push_back(*run);
    // Ninja reorders a log when it compacts it, so the name must not depend on the order.
    std::string_view& name = runs[index].output;
    if (std::pair(run->output.size(), run->output) < std::pair(name.size(), name)) name = run->output;
  }
  auto table = std::make_unique<TextGrid>(
      TableTraits{.format = "Ninja log, in ms", .repeats = Repeats::kLatest, .seconds_per_unit = 1e-3});
  table->state_jobs({"output", "time"});
  for (const NinjaRun& run : runs) table->add_row({run.output, fmt::to_string(run.end - run.start)}, run.line);
  return table;
}

}  // namespace

Format ninja_format() {
  return {.names = {"ninja"},
          .recognises = [](const InputFile& file) { return trim(file.data).starts_with("# ninja log v"); },
          .open = open_ninja_log};
}

}  // namespace loadstone
