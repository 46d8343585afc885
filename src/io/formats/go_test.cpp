// The events of `go test -json`, as `go doc test2json` describes them. A job is a top-level test of a package.
#include <algorithm>
#include <array>

#include "io/formats/format.h"
#include "io/formats/json_tree.h"
#include "io/formats/text_grid.h"
#include "io/text/from_chars.h"
#include "io/text/lines.h"
#include "io/text/text.h"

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

bool looks_like_go_test(const InputFile& file) {
  constexpr std::array<std::string_view, 7> kOpenings{"start", "run", "output", "pass", "fail", "skip", "build-output"};
  TextLines lines = TextLines::head_of(file.data);
  while (lines.next() && !lines.text().starts_with('[')) {
    if (lines.text().starts_with('{')) return std::ranges::find(kOpenings, go_action(lines.text())) != kOpenings.end();
  }
  return false;
}

class GoTestReader {
 public:
  explicit GoTestReader(const Source& source) : source_(source) {
    table_->state_jobs({"job", "Elapsed", "Package", "Test", "class"});
  }

  std::unique_ptr<Table> read(std::string_view text) {
    RowTally strays;
    for (TextLines lines(text); lines.next();) {
      const std::string_view action = go_action(lines.text());
      if (action.empty()) strays.add(lines.text(), lines.number());
      if (action == "run" || action == "pass" || action == "fail" || action == "skip")
        read_event(JsonTree(std::string(lines.text()), source_, JsonTree::Keys::kTrimmed, lines.number()), action);
    }
    if (table_->empty()) source_.fail(0, "no test ends in this output of go test; did the packages build?");
    RowTally unended;
    for (int job = 0; job < jobs_.size(); ++job) {
      if (tests_[job].running_since != 0) unended.add(jobs_.name(job), tests_[job].running_since);
    }
    strays.warn(source_, "line", "not from go test -json", "skipped");
    unended.warn(source_, "test", "that never ended", "such a run is left out");
    outlasted_.warn(source_, "test", "with a subtest longer than the whole",
                    "Go leaves parallel subtests out of a test's time, so that time is too short");
    return std::move(table_);
  }

 private:
  struct Progress {
    std::size_t running_since = 0;  // A line.
    double longest_subtest = 0;
  };

  void read_event(const JsonTree& event, std::string_view action) {
    const auto field = [&](std::string_view key) {
      return event.member(event.root(), key).value_or(JsonTree::Value{}).text;
    };
    const std::string_view package = field("Package");
    const std::string_view test = field("Test");
    if (test.empty()) return;
    const std::string_view top = test.substr(0, test.find('/'));
    const std::string job = fmt::format("{}{}{}", package, package.empty() ? "" : "::", top);
    const int index = jobs_.find_or_add(job);
    tests_.resize(jobs_.size());
    Progress& progress = tests_[index];
    const std::string elapsed(field("Elapsed").empty() ? "0" : field("Elapsed"));
    double seconds = 0;
    number_from_chars(elapsed, seconds);
    const std::size_t line = event.root().line;
    if (top != test) {
      progress.longest_subtest = std::max(progress.longest_subtest, seconds);
    } else if (action == "run") {
      progress = {.running_since = line};
    } else {
      if (progress.longest_subtest > seconds) outlasted_.add(job, line);
      progress = {};
      table_->add_row({job, elapsed, package, test, package}, line);
    }
  }

  const Source& source_;
  std::unique_ptr<TextGrid> table_ = std::make_unique<TextGrid>(TableTraits{"go test -json", Repeats::kLatest});
  NameIndex jobs_;
  std::vector<Progress> tests_;
  RowTally outlasted_;
};

}  // namespace

Format go_test_format() {
  return {.names = {"go-test"}, .recognises = looks_like_go_test, .open = [](InputFile& file) {
            return GoTestReader(file.source).read(file.data);
          }};
}

}  // namespace loadstone
