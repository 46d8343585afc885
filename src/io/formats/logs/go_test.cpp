// The events of `go test -json`, as `go doc test2json` describes them. A job is a top-level test of a package.
// Also the plain output of `go test`, where a job is a package.
#include "io/formats/logs/go_test.h"

#include <algorithm>
#include <array>
#include <unordered_map>

#include "history/job_list.h"
#include "io/formats/format.h"
#include "io/formats/json/json_tree.h"
#include "io/formats/text_grid.h"
#include "io/text/lines.h"
#include "io/text/text.h"
#include "io/text/values/from_chars.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

/// Found without parsing, since most of a log is output. Within a JSON string the quotes would be escaped.
std::string_view go_action(std::string_view line) {
  constexpr std::string_view kKey = "\"Action\":";
  const std::size_t key = line.find(kKey);
  if (!line.starts_with('{') || key == std::string_view::npos) return {};
  const std::string_view value = trim(line.substr(key + kKey.size()));
  return value.starts_with('"') ? value.substr(1, value.find('"', 1) - 1) : std::string_view();
}

bool looks_like_go_events(const InputFile& file) {
  constexpr std::array<std::string_view, 7> kOpenings{"start", "run", "output", "pass", "fail", "skip", "build-output"};
  TextLines lines = TextLines::head_of(file.data);
  while (lines.next() && !lines.text().starts_with('[')) {
    if (lines.text().starts_with('{')) return std::ranges::find(kOpenings, go_action(lines.text())) != kOpenings.end();
  }
  return false;
}

/// The line that ends a package's plain output: "ok  \tshop/cart\t0.5s", "FAIL\tshop [build failed]".
struct GoPackageLine {
  std::string_view package;
  std::string_view time;
  std::string_view status;
};

std::optional<GoPackageLine> parse_go_package_line(std::string_view line) {
  if (!line.starts_with("ok  ") && !line.starts_with("FAIL\t") && !line.starts_with("FAIL    ") &&
      !line.starts_with("?   "))
    return std::nullopt;
  const auto take_word = [](std::string_view& text) {
    const std::string_view word = text.substr(0, text.find_first_of(" \t"));
    text = trim(text.substr(word.size()));
    return word;
  };
  const std::string_view verdict = take_word(line);
  const std::string_view package = take_word(line);
  if (line == "[no test files]") return GoPackageLine{package, "0", "ok"};
  if (line.starts_with("(cached)")) return GoPackageLine{package, "", "cached"};
  if (line.ends_with(" failed]")) return GoPackageLine{package, "", verdict};
  const std::string_view time = take_word(line);
  if (!time.ends_with('s') || time.find('.') == std::string_view::npos || !is_number(time)) return std::nullopt;
  return GoPackageLine{package, time.substr(0, time.size() - 1),
                       line.ends_with("[no tests to run]") ? "skip" : verdict};
}

bool looks_like_plain_go(const InputFile& file) {
  for (TextLines lines = TextLines::head_of(file.data); lines.next();) {
    if (lines.untrimmed().starts_with("=== RUN   ") || parse_go_package_line(lines.untrimmed())) return true;
  }
  return false;
}

std::unique_ptr<Table> read_plain_go(const InputFile& file) {
  auto table = std::make_unique<TextGrid>(
      TableTraits{.format = "the output of go test", .repeats = Repeats::kLatest, .seconds_per_unit = 1});
  table->state_jobs({"Package", "Elapsed", "status"}, 0, 1, {.status = 2});
  RowTally damaged;
  for (TextLines lines(file.data); lines.next();) {
    if (const auto line = parse_go_package_line(lines.text())) {
      table->add_row({line->package, line->time, line->status}, lines.number());
    } else if (const std::string_view last = split_at_last(lines.text(), "\t").second;
               std::ranges::count(lines.text(), '\t') == 2 && (has_unit(last) || last == "(cached)")) {
      damaged.add(lines.text(), lines.number());
    }
  }
  damaged.warn(file.source, "line", "with a time, but not as go test writes a package's", "skipped");
  if (table->empty()) file.source.fail(0, "no package ends in this output of go test; write it with go test -json");
  return table;
}

class GoTestReader {
 public:
  explicit GoTestReader(const InputFile& file) : source_(file.source), is_listed_(has_job_list(file.options)) {}

  std::unique_ptr<Table> read(std::string_view text) {
    RowTally strays;
    for (TextLines lines(text); lines.next();) {
      const std::string_view action = go_action(lines.text());
      const auto says = [&](std::string_view words) { return lines.text().find(words) != std::string_view::npos; };
      if (action.empty()) strays.add(lines.text(), lines.number());
      if (action == "run" || action == "pass" || action == "fail" || action == "skip" ||
          (action == "output" && (says("--- ") || says("(cached)"))))
        read_event(JsonTree(std::string(lines.text()), source_, JsonTree::Keys::kTrimmed, lines.number()), action);
    }
    if (ends_.empty()) source_.fail(0, "no test ends in this output of go test; did the packages build?");
    RowTally unended;
    for (int job = 0; job < jobs_.size(); ++job) {
      if (tests_[job].running_since != 0) unended.add(jobs_.name(job), tests_[job].running_since);
    }
    strays.warn(source_, "line", "not from go test -json", "skipped");
    unended.warn(source_, "test", "that never ended", "such a run is left out");
    outlasted_.warn(source_, "test", "with a subtest longer than the whole",
                    "Go leaves parallel subtests out of a test's time, so the longest is added");
    return table();
  }

 private:
  struct Progress {
    std::size_t running_since = 0;  // A line.
    double longest_subtest = 0;
    std::string printed_time{};
  };
  struct TestEnd {
    std::string package;
    std::string test;
    std::string time;
    std::string status;
    std::size_t line = 0;
    std::size_t package_end = 0;  // A line.
    std::string package_time{};
  };
  struct PackageRun {
    std::vector<std::size_t> ends;
    bool is_cached = false;
  };

  static std::string job_of(std::string_view package, std::string_view test) {
    return fmt::format("{}{}{}", package, package.empty() ? "" : "::", test);
  }

  static double seconds_of(const std::string& time) {
    double seconds = 0;
    number_from_chars(time, seconds);
    return seconds;
  }

  /// Without -t, test2json has the time only in "--- PASS: TestA (0.60s)".
  static std::string_view printed_time(std::string_view output) {
    output = trim(output);
    if (!output.starts_with("--- ") || !output.ends_with("s)")) return {};
    output.remove_suffix(2);
    const std::string_view time = output.substr(output.rfind('(') + 1);
    return is_number(time) ? time : std::string_view();
  }

  void read_event(const JsonTree& event, std::string_view action) {
    const auto field = [&](std::string_view key) {
      return event.member(event.root(), key).value_or(JsonTree::Value{}).text;
    };
    const std::string package(field("Package"));
    const std::string_view test = field("Test");
    const std::size_t line = event.root().line;
    if (test.empty()) {
      if (action == "output" && field("Output").starts_with("ok  ")) packages_[package].is_cached = true;
      if (action != "output" && action != "run") end_package(package, action, field("Elapsed"), line);
      return;
    }
    const std::string_view top = test.substr(0, test.find('/'));
    const std::string job = job_of(package, top);
    const int index = jobs_.find_or_add(job);
    tests_.resize(jobs_.size());
    Progress& progress = tests_[index];
    std::string time(action == "output" ? printed_time(field("Output")) : field("Elapsed"));
    if (top != test) {
      progress.longest_subtest = std::max(progress.longest_subtest, seconds_of(time));
    } else if (action == "output") {
      if (!time.empty()) progress.printed_time = time;
    } else if (action == "run") {
      progress = {.running_since = line};
    } else {
      if (time.empty()) time = progress.printed_time;
      if (const double whole = with_subtests(seconds_of(time), progress.longest_subtest); whole > seconds_of(time)) {
        outlasted_.add(job, line);
        time = fmt::format("{:.6f}", whole);
      }
      progress = {};
      packages_[package].ends.push_back(ends_.size());
      ends_.push_back({package, std::string(test), time, std::string(action), line});
    }
  }

  void end_package(const std::string& package, std::string_view action, std::string_view time, std::size_t line) {
    const PackageRun run = std::exchange(packages_[package], {});
    if (run.ends.empty() && action == "skip" && is_listed_)
      ends_.push_back({package, std::string(kNoGoTests), "0", "pass", line});
    // A cached package replays its tests' times, but its own is that of the replay.
    if (run.is_cached) return;
    const std::string seconds = fmt::format("{:.10g}", seconds_of(std::string(time)));
    for (const std::size_t at : run.ends) {
      ends_[at].package_end = line;
      ends_[at].package_time = seconds;
    }
  }

  [[nodiscard]] std::unique_ptr<Table> table() const {
    auto table = std::make_unique<TextGrid>(
        TableTraits{.format = "go test -json", .repeats = Repeats::kLatest, .seconds_per_unit = 1});
    table->state_jobs({"job", "Elapsed", "Package", "Test", "class", "status", "container", "container_time"}, 0, 1,
                      {.status = 5, .container = 6, .container_time = 7});
    for (const TestEnd& end : ends_) {
      table->add_row({job_of(end.package, end.test), end.time, end.package, end.test, end.package, end.status,
                      std::to_string(end.package_end), end.package_time},
                     end.line);
    }
    return table;
  }

  const Source& source_;
  bool is_listed_;
  NameIndex jobs_;
  std::vector<Progress> tests_;
  std::vector<TestEnd> ends_;
  std::unordered_map<std::string, PackageRun> packages_;
  RowTally outlasted_;
};

}  // namespace

Format go_test_format() {
  return {.names = {"go-test"},
          .recognises = [](const InputFile& file) { return looks_like_go_events(file) || looks_like_plain_go(file); },
          .open =
              [](InputFile& file) {
                const bool is_plain = !looks_like_go_events(file) && looks_like_plain_go(file);
                return is_plain ? read_plain_go(file) : GoTestReader(file).read(file.data);
              }};
}

}  // namespace loadstone
