// JUnit XML, as Ant, Surefire, pytest and many others write it. A job is a test case; a suite only holds cases.
#include <algorithm>
#include <array>
#include <functional>
#include <vector>

#include "history/job_list.h"
#include "history/test_names.h"
#include "io/formats/logs/go_test.h"
#include "io/formats/logs/xml_report.h"
#include "io/text/names.h"
#include "io/text/text.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

/// pytest leaves the file out, but starts the class with its module: "tests.test_db.TestPool" is in tests/test_db.py.
std::string python_file_of(std::string_view group, std::string_view suite) {
  const auto last_part = [&] { return group.substr(group.rfind('.') + 1); };
  const auto is_class = [](std::string_view part) { return !part.empty() && part[0] >= 'A' && part[0] <= 'Z'; };
  while (is_class(last_part()) && group.find('.') != std::string_view::npos) group = group.substr(0, group.rfind('.'));
  const bool is_module = suite == "pytest" || last_part().starts_with("test_");
  if (!is_module || group.empty() || group.find_first_of("/ :") != std::string_view::npos) return {};
  std::string file(group);
  std::ranges::replace(file, '.', '/');
  return file + ".py";
}

/// pytest gives an inherited test the file of its base class, which is not the one that runs it.
bool is_file_of_base_class(const TestCase& test) {
  if (!test.file.ends_with(".py")) return false;
  const std::string module = dotted_name(test.file);
  const std::string group = fmt::format(".{}.", test.group);
  const std::string sought = test.suite == "pytest" ? module : module.substr(module.rfind('.') + 1);
  return group.find(fmt::format(".{}.", sought)) == std::string::npos;
}

std::string_view status_of_case(pugi::xml_node node) {
  for (const pugi::xml_node child : node) {
    if (is_element(child, "failure") || is_element(child, "error")) return "failed";
    // A test that is expected to fail has run.
    if (is_element(child, "skipped") && attribute_among(child, {"type"}) != "pytest.xfail") return "skipped";
  }
  return attribute_among(node, {"result", "status"});
}

double seconds_in(std::string_view time) {
  const double seconds = TimeReader('.').read(time, 0).value_or(0);
  return seconds < kCannotRun ? seconds : 0;
}

/// The test that this one may be a subtest of: Go's "TestA/one", or Python's "test_a (i=1)".
std::string_view parent_test(std::string_view name) {
  constexpr std::array<std::string_view, 4> kGoOpenings{"Test", "Fuzz", "Example", "Benchmark"};
  if (std::ranges::any_of(kGoOpenings, [&](std::string_view opening) { return name.starts_with(opening); }))
    return name.substr(0, name.find('/'));
  return name.starts_with("test_") ? name.substr(0, std::min(name.find(" ("), name.find(" ["))) : name;
}

/// Playwright writes its project where others write the host, and there a second one means a rerun.
std::string_view project_of(pugi::xml_node suite) {
  constexpr std::array<std::string_view, 7> kBrowsers{"chromium", "firefox",       "webkit",       "chrome",
                                                      "msedge",   "mobile chrome", "mobile safari"};
  const std::string_view host = attribute_among(suite, {"hostname"});
  if (!starts_with_file(attribute_among(suite, {"name"}))) return {};
  const bool is_playwright = !suite.parent().attribute("id").empty() && suite.attribute("id").empty();
  return is_playwright || std::ranges::find(kBrowsers, lowercase(host)) != kBrowsers.end() ? host : std::string_view();
}

class JunitReader {
 public:
  explicit JunitReader(const InputFile& file) : file_(file), report_(file, "JUnit XML") {}

  std::unique_ptr<Table> read() {
    read_children(report_.document(), {}, 0);
    return report_.finish();
  }

 private:
  /// `outer` has what the cases take from the suites round them.
  void read_children(pugi::xml_node parent, TestCase outer, std::size_t depth) {
    std::vector<TestCase> cases;
    bool holds_suites = false;
    std::string_view sibling_file;  // Mocha names the file on an empty suite, ahead of the file's others.
    for (const pugi::xml_node node : parent) {
      if (node.type() != pugi::node_element) continue;
      TestCase inner = outer;
      inner.line = report_.line_of(node, depth);
      const std::string_view file = attribute_among(node, {"file", "filepath", "filename"});
      if (!file.empty() || outer.file.empty()) inner.file = file.empty() ? sibling_file : file;
      if (is_element(node, "testcase")) {
        cases.push_back(read_case(node, inner));
        continue;
      }
      if (is_element(node, "testsuite")) {
        // Rows stay in the order of the file.
        add_cases(std::exchange(cases, {}), {});
        holds_suites = true;
        inner.suite = attribute_among(node, {"name"}, outer.suite);
        inner.project = project_of(node);
        if (!file.empty()) sibling_file = node.child("testcase").empty() && node.child("testsuite").empty() ? file : "";
        if (inner.file.empty() && is_test_file(inner.suite)) inner.file = inner.suite;
      }
      read_children(node, inner, depth + 1);
    }
    const bool is_whole_suite = is_element(parent, "testsuite") && !holds_suites;
    if (is_whole_suite && cases.empty() && has_job_list(file_.options) &&
        !parent.child("properties").find_child_by_attribute("name", "go.version").empty())
      cases.push_back({.group = outer.suite, .name = kNoGoTests, .time = "0", .line = outer.line});
    add_cases(std::move(cases), is_whole_suite ? parent : pugi::xml_node());
  }

  TestCase read_case(pugi::xml_node node, TestCase test) {
    test.name = attribute_among(node, {"name"});
    if (test.suite == "pytest") test.name = without_xdist_suffix(test.name);
    // Without a class, it is the suite that keeps tests of one name apart.
    test.group = attribute_among(node, {"classname", "className", "class"}, test.suite);
    test.time = attribute_among(node, {"time", "duration"});
    test.status = status_of_case(node);
    // Checked here, since they are worked on for each case.
    if (!test.suite.empty()) check_name(test.suite, "suite", test.line, file_.source);
    if (!test.file.empty()) check_name(test.file, "file", test.line, file_.source);
    if (test.file.empty() || is_file_of_base_class(test)) {
      if (std::string file = python_file_of(test.group, test.suite); !file.empty())
        test.file = report_.keep(std::move(file));
    }
    return test;
  }

  /// `suite` holds just these cases, or is null.
  void add_cases(std::vector<TestCase> cases, pugi::xml_node suite) {
    if (cases.empty()) return;
    const TestCase first = cases.front();
    const std::size_t written = cases.size();
    fold_subtests(cases);
    if (first.suite == "pytest" && written == cases.size()) halve_doubled_times(cases, suite);
    const auto all_share = [&](std::string_view TestCase::* part) {
      return !(first.*part).empty() &&
             std::ranges::all_of(cases, [&](const TestCase& test) { return test.*part == first.*part; });
    };
    // These runners' one suite is the whole session, with its start, whatever it happened to run.
    const bool is_session = first.suite == "pytest" || first.suite.starts_with("rspec");
    const bool is_container = !is_session && (all_share(&TestCase::group) || all_share(&TestCase::file));
    report_.add(cases, is_container ? attribute_among(suite, {"time"}) : "");
  }

  void fold_subtests(std::vector<TestCase>& cases) {
    if (std::ranges::all_of(cases, [](const TestCase& test) { return parent_test(test.name) == test.name; })) return;
    const auto key = [](const TestCase& test, std::string_view name) {
      return fmt::format("{}::{}", test.group, name);
    };
    std::unordered_map<std::string, double> longest_subtest;
    for (const TestCase& test : cases) {
      if (parent_test(test.name) == test.name) longest_subtest[key(test, test.name)];
    }
    std::erase_if(cases, [&](const TestCase& test) {
      const std::string_view name = parent_test(test.name);
      const auto parent = name == test.name ? longest_subtest.end() : longest_subtest.find(key(test, name));
      if (parent == longest_subtest.end()) return false;
      parent->second = std::max(parent->second, seconds_in(test.time));
      return true;
    });
    for (TestCase& test : cases) {
      const double own = seconds_in(test.time);
      const double whole = with_subtests(own, longest_subtest[key(test, test.name)]);
      if (whole > own) test.time = report_.keep(fmt::format("{:.6f}", whole));
    }
  }

  /// pytest adds a test's subtests to a time that holds them already, and does not say which tests had any. It does
  /// count them, and the cases then outlast the session; so those are halved that best account for the excess.
  void halve_doubled_times(std::vector<TestCase>& cases, pugi::xml_node suite) {
    const std::size_t counted_tests = suite.attribute("tests").as_ullong();
    if (counted_tests <= cases.size()) return;
    const double session = seconds_in(attribute_among(suite, {"time"}));
    std::vector<std::pair<double, std::size_t>> longest_first;
    double excess = -session;
    for (std::size_t at = 0; at < cases.size(); ++at)
      excess += longest_first.emplace_back(seconds_in(cases[at].time), at).first;
    // More than twice the session means that tests ran side by side, and then it tells nothing.
    constexpr double kRounding = 1.01;
    if (excess <= 0 || excess > session * kRounding) return;
    std::ranges::sort(longest_first, std::greater());
    RowTally halved;
    std::size_t subtests = counted_tests - cases.size();
    for (const auto& [time, at] : longest_first) {
      // The session's own start hides some of the excess.
      constexpr double kShareSeen = 0.9;
      constexpr double kStartSeconds = 0.1;
      if (subtests == 0 || excess <= 0 || time == 0) break;
      if (excess + kStartSeconds < kShareSeen * time / 2) continue;
      --subtests;
      excess -= time / 2;
      cases[at].time = report_.keep(fmt::format("{:.6f}", time / 2));
      halved.add(cases[at].name, cases[at].line);
    }
    halved.warn(file_.source, "test", "taken to have subtests, which pytest counts twice", "such a time is halved");
  }

  const InputFile& file_;
  XmlReport report_;
};

bool looks_like_junit(const InputFile& file) {
  constexpr std::array<std::string_view, 4> kTags{"<testsuite", "<testcase", ":testsuite ", ":testsuites"};
  const std::string_view text = trim(file.data);
  return text.starts_with('<') && !lowercase(text.substr(0, 14)).starts_with("<!doctype html") &&
         std::ranges::any_of(kTags, [&](std::string_view tag) { return text.find(tag) != std::string_view::npos; });
}

}  // namespace

Format junit_format() {
  return {.names = {"junit"}, .recognises = looks_like_junit, .open = [](InputFile& file) {
            return JunitReader(file).read();
          }};
}

}  // namespace loadstone
