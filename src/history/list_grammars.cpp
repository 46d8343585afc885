#include "history/list_grammars.h"

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <utility>

#include "io/text/lines.h"
#include "io/text/names.h"
#include "io/text/text.h"
#include "model/size_limits.h"
#include "model/test_ids.h"

namespace loadstone {
namespace {

struct ListLine {
  std::string_view text;
  std::size_t number = 0;
  bool is_indented = false;
};

using ListLines = std::span<const ListLine>;
using ListedJobs = std::vector<ListedJob>;

bool mentions(std::string_view text, std::string_view words) { return text.find(words) != std::string_view::npos; }

bool is_one_word(std::string_view text) { return !text.empty() && text.find_first_of(" \t") == std::string_view::npos; }

/// The number that follows these opening words.
std::optional<std::size_t> count_after(std::string_view text, std::string_view opening) {
  if (!text.starts_with(opening)) return std::nullopt;
  text = trim(text.substr(opening.size()));
  return parse_count(text.substr(0, text.find_first_not_of("0123456789")));
}

[[noreturn]] void fail_as_cut_short(std::string_view runner, std::size_t line, const Source& source) {
  source.fail(line, fmt::format("this list of {}'s lacks its closing line, so tests may be missing; give all that {} "
                                "prints",
                                runner, runner));
}

void check_total(std::string_view runner, std::size_t total, std::size_t found, std::size_t line,
                 const Source& source) {
  if (total == found) return;
  source.fail(line, fmt::format("{} counts {}, but the list names {}; give all that it prints, and nothing else",
                                runner, counted(total, "test"), found));
}

/// For runners that give no count: a line that is left out might have been a job.
void warn_of_strays(ListLines strays, std::string_view runner, const Source& source) {
  if (strays.empty()) return;
  source.warn(strays.front().number, fmt::format("{} skipped, as no part of {}'s list (first: {})",
                                                 counted(strays.size(), "line"), runner, quote(strays.front().text)));
}

// pytest --collect-only --verbosity=-1

constexpr std::string_view kPytestAdvice =
    "make it with pytest --collect-only --verbosity=-1 -o verbosity_test_cases=-1";

std::string_view without_rules(std::string_view text) {
  while (text.starts_with('=')) text.remove_prefix(1);
  while (text.ends_with('=')) text.remove_suffix(1);
  return trim(text);
}

bool is_node_id(const ListLine& line) {
  const std::size_t colons = line.text.find("::");
  const std::string_view path = line.text.substr(0, colons);
  // A line of a log may end in an id, but has a colon before it.
  const bool is_path = has_extension(path) && path.find(':', 2) == std::string_view::npos;
  return !line.is_indented && colons != std::string_view::npos && is_path;
}

/// "12 tests collected in 1s", "2/5 tests collected (3 deselected) in 1s", "no tests ran in 1s", "1 error in 1s".
bool is_pytest_summary(const ListLine& line) {
  const std::string_view text = without_rules(line.text);
  if (!count_after(text, "") && !text.starts_with("no tests ")) return false;
  const std::string_view rest = text.substr(text.find(' ') + 1);
  const std::size_t in = rest.find(" in ");
  if (in == std::string_view::npos || !count_after(rest.substr(in), " in ") || mentions(text, "::")) return false;
  if (rest.starts_with("test collected") || rest.starts_with("tests collected")) return true;
  return (text.ends_with('s') || text.ends_with(')')) &&
         (rest.starts_with("tests ran") || rest.starts_with("error") || mentions(rest, " error"));
}

bool is_pytest_banner(const ListLine& line, std::string_view title) {
  return line.text.starts_with("==") && without_rules(line.text).starts_with(title);
}

/// A line of the tree, or of the counts by file, that other verbosities give.
bool is_other_pytest_form(const ListLine& line) {
  const auto [file, count] = split_at_last(line.text, " ");
  return (file.ends_with(".py:") && parse_count(count)) ||
         (line.text.ends_with('>') && (line.text.starts_with("<Module ") || line.text.starts_with("<Dir ")));
}

bool is_of_pytest(const ListLine& line) {
  return is_pytest_summary(line) || is_other_pytest_form(line) || is_pytest_banner(line, "test session starts") ||
         is_pytest_banner(line, "warnings summary") ||
         (line.text.starts_with("--") && mentions(line.text, "- live log collection -"));
}

/// Other output may look like an id, and a plugin's id may be a bare file. The count tells which reading is right.
std::vector<ListLine> node_ids_among(ListLines lines, std::optional<std::size_t> total) {
  std::vector<ListLine> ids;
  std::ranges::copy_if(lines, std::back_inserter(ids), is_node_id);
  if (!total || ids.size() == total) return ids;
  if (ids.size() > total) {
    // pytest prints its ids last, in one block.
    std::size_t first = ids.size() - 1;
    while (first > 0 && ids[first - 1].number + 1 == ids[first].number) --first;
    if (ids.size() - first == total) ids.erase(ids.begin(), ids.begin() + static_cast<std::ptrdiff_t>(first));
    return ids;
  }
  std::vector<ListLine> with_files;
  std::ranges::copy_if(lines, std::back_inserter(with_files), [](const ListLine& line) {
    return is_node_id(line) || (is_one_word(line.text) && line.text.ends_with(".py") && !line.is_indented);
  });
  return with_files.size() == total ? with_files : ids;
}

void read_pytest_run(ListLines lines, const ListLine& summary, ListedJobs& jobs, const Source& source) {
  const std::string_view words = without_rules(summary.text);
  const bool was_stopped = std::ranges::any_of(lines, [](const ListLine& line) {
    return line.text.starts_with("!!!") && (mentions(line.text, "Interrupt") || mentions(line.text, "Exit: "));
  });
  if (was_stopped || mentions(words, " error"))
    source.fail(summary.number, fmt::format("pytest could not collect every test: {}", quote(words)));
  std::optional<std::size_t> total;  // Before release 6.2, pytest gave none.
  if (mentions(words, " collected")) total = count_after(words, "").value_or(0);
  const auto warnings =
      std::ranges::find_if(lines, [](const ListLine& line) { return is_pytest_banner(line, "warnings summary"); });
  const std::vector<ListLine> ids = node_ids_among({lines.begin(), warnings}, total);
  // Such a line is only other output if the ids come after it.
  if (const auto other = std::find_if(std::make_reverse_iterator(warnings), lines.rend(), is_other_pytest_form);
      other != lines.rend() && (ids.empty() || ids.front().number < other->number))
    source.fail(other->number, fmt::format("this is not pytest's plain list of tests; {}", kPytestAdvice));
  check_total("pytest", total.value_or(ids.size()), ids.size(), summary.number, source);
  for (const ListLine& id : ids) jobs.push_back({std::string(id.text), id.number});
}

ListedJobs read_pytest_list(ListLines lines, const Source& source) {
  ListedJobs jobs;
  auto start = lines.begin();
  for (auto line = start; line != lines.end(); ++line) {
    if (!is_pytest_summary(*line)) continue;
    read_pytest_run({start, line}, *line, jobs, source);
    start = line + 1;
  }
  const auto uncounted =
      std::find_if(start, lines.end(), [](const ListLine& line) { return is_node_id(line) || is_of_pytest(line); });
  if (uncounted != lines.end()) {
    source.fail(uncounted->number,
                fmt::format("this is not pytest's plain list of tests, closed by their count; {}", kPytestAdvice));
  }
  return jobs;
}

// go test -list .

bool is_go_failure(const ListLine& line) { return line.text.starts_with("FAIL\t"); }

bool is_of_go(const ListLine& line) {
  return line.text.starts_with("ok  \t") || line.text.starts_with("?   \t") || is_go_failure(line);
}

ListedJobs read_go_list(ListLines lines, const Source& source) {
  constexpr std::array<std::string_view, 4> kKinds{"Test", "Example", "Fuzz", "Benchmark"};
  ListedJobs jobs;
  std::vector<ListLine> strays;
  std::size_t closed = 0;
  for (const ListLine& line : lines) {
    if (is_go_failure(line))
      source.fail(line.number, fmt::format("go could not list every test: {}", quote(line.text)));
    if (is_of_go(line)) {
      const std::string_view rest = line.text.substr(line.text.find('\t') + 1);
      const std::string_view package = rest.substr(0, rest.find_first_of(" \t"));
      check_name(package, "package", line.number, source);
      for (; closed < jobs.size(); ++closed) jobs[closed].package = package;
    } else if (line.text.find_first_of(" \t:.") == std::string_view::npos &&
               std::ranges::any_of(kKinds, [&](std::string_view kind) { return line.text.starts_with(kind); })) {
      jobs.push_back({std::string(line.text), line.number});
    } else {
      strays.push_back(line);
    }
  }
  if (closed < jobs.size()) fail_as_cut_short("go", jobs.back().line, source);
  warn_of_strays(strays, "go", source);
  return jobs;
}

// --gtest_list_tests

/// Without the remark on its parameter.
std::string_view gtest_word(const ListLine& line) { return line.text.substr(0, line.text.find("  # ")); }

bool is_gtest_case(const ListLine& line) {
  return line.is_indented && is_one_word(gtest_word(line)) && !mentions(gtest_word(line), ".");
}

bool opens_gtest_suite(const ListLine& line, const ListLine& next) {
  return !line.is_indented && is_one_word(gtest_word(line)) && gtest_word(line).ends_with('.') && is_gtest_case(next);
}

ListedJobs read_gtest_list(ListLines lines, const Source& source) {
  ListedJobs jobs;
  std::vector<ListLine> strays;
  std::string_view suite;
  for (std::size_t at = 0; at < lines.size(); ++at) {
    const ListLine& line = lines[at];
    if (at + 1 < lines.size() && opens_gtest_suite(line, lines[at + 1])) {
      suite = gtest_word(line);
      check_name(suite, "suite", line.number, source);
    } else if (is_gtest_case(line) && !suite.empty()) {
      jobs.push_back({std::string(suite).append(gtest_word(line)), line.number});
    } else if (!suite.empty() && !line.is_indented && is_one_word(gtest_word(line)) &&
               gtest_word(line).ends_with('.')) {
      source.fail(line.number, fmt::format("the suite {} has no tests; is the list whole?", quote(gtest_word(line))));
    } else if (!line.text.starts_with("Running main() from ")) {
      strays.push_back(line);
    }
  }
  warn_of_strays(strays, "GoogleTest", source);
  return jobs;
}

// ctest -N and playwright test --list

/// Lists of which each run is closed by a total.
struct TotalledGrammar {
  std::string_view runner;
  std::string_view total;
  std::string_view (*name_in)(const ListLine& line);  // Empty if the line names no test.
};

ListedJobs read_totalled_list(ListLines lines, const TotalledGrammar& grammar, const Source& source) {
  ListedJobs jobs;
  std::optional<std::size_t> closed;
  for (const ListLine& line : lines) {
    if (const std::string_view name = grammar.name_in(line); !name.empty()) {
      jobs.push_back({std::string(name), line.number});
    } else if (const auto total = count_after(line.text, grammar.total)) {
      check_total(grammar.runner, *total, jobs.size() - closed.value_or(0), line.number, source);
      closed = jobs.size();
    }
  }
  if (closed != jobs.size()) fail_as_cut_short(grammar.runner, lines.back().number, source);
  return jobs;
}

/// "  Test  #7: name (Disabled)"
std::string_view ctest_name_in(const ListLine& line) {
  constexpr std::string_view kDisabled = " (Disabled)";
  const std::size_t colon = line.text.find(": ");
  if (!line.text.starts_with("Test ") || colon == std::string_view::npos) return {};
  const std::string_view number = trim(line.text.substr(0, colon).substr(4));
  if (!number.starts_with('#') || !parse_count(number.substr(1))) return {};
  const std::string_view name = line.text.substr(colon + 2);
  return name.substr(0, name.size() - (name.ends_with(kDisabled) ? kDisabled.size() : 0));
}

bool is_of_ctest(const ListLine& line) {
  return count_after(line.text, "Total Tests:") || (line.is_indented && !ctest_name_in(line).empty()) ||
         line.text.starts_with("Test project /");
}

/// "  [chromium] › chat.spec.ts:3:5 › sends"
std::string_view playwright_name_in(const ListLine& line) {
  return line.is_indented && mentions(line.text, " › ") ? line.text : std::string_view();
}

bool is_of_playwright(const ListLine& line) {
  return line.text == "Listing tests:" ||
         (count_after(line.text, "Total:") && mentions(line.text, " test") && mentions(line.text, " file"));
}

ListedJobs read_plain_list(ListLines lines, const Source& source) {
  ListedJobs jobs;
  bool has_warned = false;
  for (const ListLine& line : lines) {
    if (line.text.starts_with("go: downloading ")) continue;  // Among the packages of `go list`.
    if (!line.text.starts_with("# ")) {
      jobs.push_back({std::string(line.text), line.number});
    } else if (is_node_id(line) && !std::exchange(has_warned, true)) {
      source.warn(line.number,
                  fmt::format("{} is skipped as a comment; if it is a test, put ./ in front of it", quote(line.text)));
    }
  }
  return jobs;
}

}  // namespace

JobList parse_job_list(std::string_view text, const Source& source) {
  std::vector<ListLine> lines;
  for (TextLines line(text); line.next();) {
    if (lines.size() == kMaxJobs) source.fail(line.number(), fmt::format("past the limit of {} lines", kMaxJobs));
    lines.push_back({line.text(), line.number(), line.untrimmed().starts_with("  ")});
  }
  const auto any = [&](bool (*is_of_runner)(const ListLine&)) { return std::ranges::any_of(lines, is_of_runner); };
  if (any(is_of_pytest)) return {ListWriter::kPytest, read_pytest_list(lines, source)};
  if (any(is_of_go)) return {ListWriter::kGo, read_go_list(lines, source)};
  if (any(is_of_ctest))
    return {ListWriter::kCtest, read_totalled_list(lines, {"ctest", "Total Tests:", ctest_name_in}, source)};
  if (any(is_of_playwright))
    return {ListWriter::kPlaywright, read_totalled_list(lines, {"Playwright", "Total:", playwright_name_in}, source)};
  if (std::ranges::adjacent_find(lines, opens_gtest_suite) != lines.end())
    return {ListWriter::kGtest, read_gtest_list(lines, source)};
  return {ListWriter::kPerson, read_plain_list(lines, source)};
}

}  // namespace loadstone
