// Lines of a name and a time with no header, where splitting at spaces would not give a table: the names hold spaces,
// or the time comes first.
#include "io/formats/format.h"
#include "io/formats/text_grid.h"
#include "io/text/headings.h"
#include "io/text/lines.h"
#include "io/text/text.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

struct NamedTime {
  std::string_view name;
  std::string_view time;
};

/// The time is the most words at that end of the line that make one, as in "1h 5m". Empty if there is none.
NamedTime split_named_time(std::string_view line, bool time_is_first) {
  constexpr int kMostWords = 8;
  NamedTime best;
  std::size_t cut = time_is_first ? 0 : line.size();
  for (int words = 0; words < kMostWords; ++words) {
    cut = time_is_first ? line.find_first_of(" \t", line.find_first_not_of(" \t", cut))
                        : line.find_last_of(" \t", line.find_last_not_of(" \t", cut));
    if (cut == std::string_view::npos) break;
    NamedTime split{trim(line.substr(0, cut)), trim(line.substr(cut))};
    if (time_is_first) std::swap(split.name, split.time);
    if (words == 0 ? is_number(split.time) : has_unit(split.time)) best = split;
  }
  return best;
}

bool is_name_list(std::string_view text, bool time_is_first) {
  std::optional<std::ptrdiff_t> last_words;
  bool is_ragged = false;
  for (TextLines lines = TextLines::head_of(text); lines.next_uncommented();) {
    const auto [name, time] = split_named_time(lines.text(), time_is_first);
    if (time.empty() || is_number(lines.text()) || name.find_first_of(";|\t\"") != std::string_view::npos ||
        is_time_like(split_at_last(name, " ,").second) || name.starts_with(','))
      return false;
    if (!time_is_first && (heading_of(name) == Heading::kTotal || lines.text().find('\t') != std::string_view::npos))
      return false;
    std::ptrdiff_t words = 0;
    for (std::string_view rest = lines.text(); !rest.empty(); rest = split_at_last(rest, " ").first) ++words;
    is_ragged = is_ragged || words != last_words.value_or(words) || time.find(' ') != std::string_view::npos;
    last_words = words;
  }
  return last_words && (time_is_first || is_ragged);
}

std::unique_ptr<Table> open_name_list(InputFile& file) {
  const bool time_is_first = is_name_list(file.data, true);
  auto table = std::make_unique<TextGrid>(TableTraits{"list of names and times"});
  table->state_jobs({time_is_first ? "time" : "name", time_is_first ? "name" : "time"}, time_is_first ? 1 : 0,
                    time_is_first ? 0 : 1);
  for (TextLines lines(file.data); lines.next_uncommented();) {
    const auto [name, time] = split_named_time(lines.text(), time_is_first);
    if (time.empty()) file.source.fail(lines.number(), "expected a name and a time");
    table->add_row({time_is_first ? time : name, time_is_first ? name : time}, lines.number());
  }
  return table;
}

}  // namespace

Format name_list_format() {
  return {.names = {"list"},
          .recognises =
              [](const InputFile& file) { return is_name_list(file.data, true) || is_name_list(file.data, false); },
          .open = open_name_list};
}

}  // namespace loadstone
