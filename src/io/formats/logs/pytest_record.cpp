#include "io/formats/logs/pytest_record.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>

#include "io/formats/format.h"
#include "io/formats/json/json_tree.h"
#include "io/formats/text_grid.h"
#include "io/text/names.h"
#include "io/text/text.h"
#include "io/text/values/from_chars.h"
#include "model/name_index.h"

namespace loadstone {
namespace {

constexpr std::string_view kRecordFormat = "loadstone-record/1";
constexpr std::size_t kRecordHeadBytes = 4096;
constexpr double kMostRecordedNumber = 1e12;
/// In the order of TestOutcome.
constexpr std::array<std::string_view, 4> kOutcomeWords{"not run", "skipped", "failed", "passed"};

/// What follows `"key":` near the start of a JSON object, which may be cut short.
std::string_view after_early_key(std::string_view text, std::string_view key) {
  text = trim(text.substr(0, kRecordHeadBytes));
  const std::size_t at = text.starts_with('{') ? text.find(fmt::format("\"{}\"", key)) : std::string_view::npos;
  if (at == std::string_view::npos) return {};
  text = trim(text.substr(at + key.size() + 2));
  return text.starts_with(':') ? trim(text.substr(1)) : std::string_view();
}

bool starts_as_record(std::string_view text) {
  return after_early_key(text, "format").starts_with("\"loadstone-record/");
}

std::optional<double> leading_number(std::string_view text) {
  double value = 0;
  const bool is_read = number_from_chars(text, value).ec == std::errc();
  return is_read && value >= 0 && value <= kMostRecordedNumber ? std::optional(value) : std::nullopt;
}

class RecordParser {
 public:
  RecordParser(std::string text, const Source& source) : tree_(std::move(text), source), source_(source) {}

  PytestRecord parse() {
    const Value root = tree_.root();
    if (const Value format = field(root, "format", Kind::kString); format.text != kRecordFormat) {
      source_.fail(format.line,
                   fmt::format("the format is {}, but this release reads '{}'", quote(format.text), kRecordFormat));
    }
    PytestRecord record{.shard = count(root, "shard"),
                        .shards = count(root, "shards"),
                        .selected = count(root, "selected"),
                        .owned = tree_.member(root, "owned") ? count(root, "owned") : 0,
                        .collection_errors = count(root, "collection_errors"),
                        .release = text(root, "release"),
                        .selection = text(root, "selection"),
                        .history = text(root, "history"),
                        .plan = text(root, "plan")};
    if (record.shard < 1 || record.shard > record.shards)
      source_.fail(0, fmt::format("there is no shard {} of {}", record.shard, record.shards));
    NameIndex setups;
    for (const Value& setup : tree_.children(field(root, "setups", Kind::kArray)))
      record.setups.push_back({new_name(setup, "setup", setups), seconds(setup, "time")});
    NameIndex tests;
    for (const Value& test : tree_.children(field(root, "tests", Kind::kArray)))
      record.tests.push_back(parse_test(test, tests, record.setups.size()));
    return record;
  }

 private:
  using Kind = JsonTree::Kind;
  using Value = JsonTree::Value;

  RecordedTest parse_test(const Value& object, NameIndex& names, std::size_t setups) const {
    RecordedTest test{new_name(object, "job", names), object.line};
    const std::string outcome = text(object, "outcome");
    const auto* word = std::ranges::find(kOutcomeWords, outcome);
    if (word == kOutcomeWords.end()) source_.fail(object.line, quote(outcome) + " is not an outcome of a test");
    test.outcome = static_cast<TestOutcome>(word - kOutcomeWords.begin());
    if (test.outcome != TestOutcome::kNotRun) test.time = seconds(object, "time");
    if (tree_.member(object, "earlier")) test.earlier = seconds(object, "earlier");
    for (const Value& need : tree_.children(field(object, "needs", Kind::kArray))) {
      if (test.needs.emplace_back(whole(need)) >= setups)
        source_.fail(need.line, fmt::format("a test needs setup {}, but the record has {}", need.text, setups));
    }
    return test;
  }

  [[nodiscard]] Value field(const Value& object, std::string_view key, Kind kind) const {
    const std::optional<Value> found = object.kind == Kind::kObject ? tree_.member(object, key) : std::nullopt;
    if (found && found->kind == kind) return *found;
    const std::string_view scalar = kind == Kind::kString ? "a string" : "a number";
    source_.fail(found.value_or(object).line,
                 fmt::format("a record needs {} named '{}' here", kind == Kind::kArray ? "a list" : scalar, key));
  }

  [[nodiscard]] double number(const Value& value) const {
    const std::optional<double> read = value.kind == Kind::kNumber ? leading_number(value.text) : std::nullopt;
    if (!read)
      source_.fail(value.line,
                   fmt::format("{} is not a number from 0 to {:g}", quote(value.text), kMostRecordedNumber));
    return *read;
  }

  [[nodiscard]] std::size_t whole(const Value& value) const {
    const double read = number(value);
    if (read != std::floor(read)) source_.fail(value.line, quote(value.text) + " is not a whole number");
    return static_cast<std::size_t>(read);
  }

  [[nodiscard]] std::size_t count(const Value& object, std::string_view key) const {
    return whole(field(object, key, Kind::kNumber));
  }
  [[nodiscard]] double seconds(const Value& object, std::string_view key) const {
    return number(field(object, key, Kind::kNumber));
  }
  [[nodiscard]] std::string text(const Value& object, std::string_view key) const {
    return std::string(field(object, key, Kind::kString).text);
  }

  std::string new_name(const Value& object, std::string_view kind, NameIndex& names) const {
    std::string name(trim(field(object, "name", Kind::kString).text));
    check_name(name, kind, object.line, source_);
    if (const int known = names.size(); names.find_or_add(name) < known)
      source_.fail(object.line, quote(name) + " is in the record twice");
    return name;
  }

  JsonTree tree_;
  const Source& source_;
};

std::unique_ptr<Table> open_pytest_record(InputFile& file) {
  const PytestRecord record = parse_pytest_record(std::move(file.data), file.source);
  StatedSetups setups;
  for (const RecordedSetup& setup : record.setups) setups.times.push_back({setup.name, setup.time});
  for (const RecordedTest& test : record.tests) {
    std::vector<std::string>& needs = setups.needs.emplace_back(test.name, 0).second;
    for (const std::size_t need : test.needs) needs.push_back(record.setups[need].name);
  }
  auto table = std::make_unique<TextGrid>(TableTraits{
      .format = "pytest record", .repeats = Repeats::kLatest, .setups = std::move(setups), .seconds_per_unit = 1});
  table->state_jobs({"test", "time", "outcome"}, 0, 1, {.status = 2});
  const auto add_run = [&](const RecordedTest& test, std::optional<double> time, std::string_view outcome) {
    table->add_cell(0, test.name);
    if (time) table->add_cell(1, fmt::to_string(*time), true);
    table->add_cell(2, outcome);
    table->end_row(test.line);
  };
  for (const RecordedTest& test : record.tests) {
    if (test.earlier) add_run(test, test.earlier, "passed");
    if (test.outcome != TestOutcome::kNotRun) {
      add_run(test, test.time, kOutcomeWords.at(static_cast<std::size_t>(test.outcome)));
    } else if (!test.earlier) {
      add_run(test, std::nullopt, "");
    }
  }
  return table;
}

}  // namespace

PytestRecord parse_pytest_record(std::string text, const Source& source) {
  return RecordParser(std::move(text), source).parse();
}

std::optional<double> record_finish_time(const std::filesystem::path& path) {
  // A pipe can be read only once.
  if (std::error_code unknown; !std::filesystem::is_regular_file(path, unknown)) return std::nullopt;
  std::string head(kRecordHeadBytes, '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(head.data(), std::ssize(head));
  head.resize(file.gcount());
  if (!starts_as_record(head)) return std::nullopt;
  return leading_number(after_early_key(head, "finished")).value_or(0);
}

Format pytest_record_format() {
  return {.names = {"pytest-record"},
          .recognises = [](const InputFile& file) { return starts_as_record(file.data); },
          .open = open_pytest_record};
}

}  // namespace loadstone
