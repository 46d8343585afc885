// The test reports in XML that are not JUnit's: TRX, NUnit, xUnit.net and TestNG.
#include <algorithm>
#include <array>
#include <vector>

#include "io/formats/logs/xml_report.h"

namespace loadstone {
namespace {

struct XmlDialect {
  std::string_view format;
  std::string_view root;
  std::string_view test;   // The element. Those within it are its own rows or retries.
  std::string_view suite;  // The element round a class's tests.
  bool is_in_milliseconds = false;
};

constexpr std::array kXmlDialects{XmlDialect{"TRX", "TestRun", "UnitTestResult", ""},
                                  XmlDialect{"NUnit XML", "test-run", "test-case", "test-suite"},
                                  XmlDialect{"NUnit XML", "test-results", "test-case", "test-suite"},
                                  XmlDialect{"xUnit.net XML", "assemblies", "test", "collection"},
                                  XmlDialect{"TestNG XML", "testng-results", "test-method", "class", true}};

const XmlDialect* xml_dialect_of(const InputFile& file) {
  const auto* found = std::ranges::find(kXmlDialects, xml_root_name(file.data), &XmlDialect::root);
  return found == kXmlDialects.end() ? nullptr : found;
}

class DialectReader {
 public:
  DialectReader(const InputFile& file, const XmlDialect& dialect)
      : dialect_(dialect), report_(file, std::string(dialect.format)) {
    for (const pugi::xml_node test : report_.document().child("TestRun").child("TestDefinitions")) {
      const pugi::xml_node method = test.child("TestMethod");
      const std::string_view group = attribute_among(method, {"className"});
      methods_[attribute_among(test, {"id"})] = {.group = group.substr(0, group.find(',')),
                                                 .file = base_name(attribute_among(method, {"codeBase"}))};
    }
  }

  std::unique_ptr<Table> read() {
    std::vector<TestCase> cases;
    read_children(report_.document(), {}, 0, cases);
    report_.add(cases, {});
    return report_.finish();
  }

 private:
  /// The folder of an assembly differs from one build to the next.
  static std::string_view base_name(std::string_view path) { return path.substr(path.find_last_of("/\\") + 1); }

  void read_children(pugi::xml_node parent, const TestCase& outer, std::size_t depth, std::vector<TestCase>& cases) {
    for (const pugi::xml_node node : parent) {
      if (node.type() != pugi::node_element) continue;
      TestCase inner = outer;
      inner.line = report_.line_of(node, depth);
      const std::string_view type = attribute_among(node, {"type"});
      if (is_element(node, dialect_.test)) {
        cases.push_back(read_case(node, inner));
      } else if (is_element(node, dialect_.suite) && (type.empty() || type == "TestFixture")) {
        inner.suite = attribute_among(node, {"fullname", "name"});
        std::vector<TestCase> own;
        read_children(node, inner, depth + 1, own);
        const bool is_one_class =
            std::ranges::all_of(own, [&](const TestCase& test) { return test.group == own.front().group; });
        report_.add(own, is_one_class ? attribute_among(node, {"duration", "time"}) : "");
      } else {
        if (is_element(node, "assembly") || type == "Assembly") inner.file = base_name(attribute_among(node, {"name"}));
        read_children(node, inner, depth + 1, cases);
      }
    }
  }

  TestCase read_case(pugi::xml_node node, TestCase test) {
    test.name = attribute_among(node, {"testName", "name"});
    test.group = attribute_among(node, {"classname", "type"}, dialect_.suite == "class" ? test.suite : "");
    if (const auto method = methods_.find(attribute_among(node, {"testId"})); method != methods_.end()) {
      test.group = method->second.group;
      test.file = method->second.file;
    }
    // A name may be written in full, as "Shop.CartTests.Adds(1.5)".
    const std::size_t dot = test.name.substr(0, test.name.find_first_of("( ")).rfind('.');
    if (dot != std::string_view::npos && (test.group.empty() || test.name.substr(0, dot) == test.group)) {
      test.group = test.name.substr(0, dot);
      test.name.remove_prefix(dot + 1);
    }
    test.status = attribute_among(node, {"outcome", "result", "status"});
    test.time = attribute_among(node, {"duration", "time", "duration-ms"});
    if (dialect_.is_in_milliseconds && !test.time.empty()) test.time = report_.keep(fmt::format("{}ms", test.time));
    return test;
  }

  const XmlDialect& dialect_;
  XmlReport report_;
  std::unordered_map<std::string_view, TestCase> methods_;  // Of TRX, by id.
};

}  // namespace

Format xml_dialects_format() {
  return {.recognises = [](const InputFile& file) { return xml_dialect_of(file) != nullptr; },
          .open = [](InputFile& file) { return DialectReader(file, *xml_dialect_of(file)).read(); }};
}

}  // namespace loadstone
