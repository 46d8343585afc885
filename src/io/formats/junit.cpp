// JUnit XML, as Ant, Surefire, pytest and many others write it. A job is a test case; a suite only holds cases.
#include <algorithm>
#include <array>
#include <pugixml.hpp>
#include <unordered_map>

#include "io/formats/format.h"
#include "io/formats/text_grid.h"
#include "io/text/names.h"
#include "io/text/text.h"
#include "io/text/time_cell.h"

namespace loadstone {
namespace {

bool is_element(pugi::xml_node node, std::string_view name) {
  const std::string_view qualified = node.name();
  return qualified.substr(qualified.find(':') + 1) == name;
}

/// The first of these attributes that is not blank.
std::string_view attribute_among(pugi::xml_node node, std::initializer_list<const char*> names,
                                 std::string_view otherwise = {}) {
  for (const char* name : names) {
    if (const std::string_view value = trim(node.attribute(name).value()); !value.empty()) return value;
  }
  return otherwise;
}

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

class JunitReader {
 public:
  explicit JunitReader(const InputFile& file)
      : text_(file.data), source_(file.source), minds_files_(minds_files(file.options)) {
    table_->state_jobs({"job", "time", "file", "class", "name", "suite", "classname"});
  }

  std::unique_ptr<Table> read() {
    // pugixml passes over a DOCTYPE, so no entity but XML's own is fetched or expanded.
    pugi::xml_document document;
    const auto outcome = document.load_buffer(text_.data(), text_.size(),
                                              pugi::parse_escapes | pugi::parse_wconv_attribute, pugi::encoding_utf8);
    if (outcome.status == pugi::status_out_of_memory) throw std::bad_alloc();
    if (!outcome)
      source_.fail(line_at(outcome.offset), fmt::format("not valid XML: {}; is it whole?", outcome.description()));
    read_children(document, {}, 0);
    untimed_.warn(source_, "test case", "with no time", "counted as 0");
    return std::move(table_);
  }

 private:
  struct Suite {
    std::string_view name;
    std::string_view file;
  };

  void read_children(pugi::xml_node parent, const Suite& suite, std::size_t depth) {
    for (const pugi::xml_node node : parent) {
      if (node.type() != pugi::node_element) continue;
      const std::size_t line = line_at(node.offset_debug());
      if (depth == kMaxXmlDepth)
        source_.fail(line, fmt::format("XML is nested past the limit of {} levels", kMaxXmlDepth));
      const std::string_view file = attribute_among(node, {"file", "filepath", "filename"}, suite.file);
      if (is_element(node, "testcase")) {
        read_case(node, {suite.name, file}, line);
      } else if (is_element(node, "testsuite")) {
        read_children(node, {attribute_among(node, {"name"}, suite.name), file}, depth + 1);
      } else {
        read_children(node, suite, depth + 1);
      }
    }
  }

  void read_case(pugi::xml_node node, const Suite& suite, std::size_t line) {
    const std::string_view name = attribute_among(node, {"name"});
    // Without a class, it is the suite that keeps tests of one name apart.
    const std::string_view group = attribute_among(node, {"classname", "className", "class"}, suite.name);
    const std::string job = fmt::format("{}{}{}", group, group.empty() || name.empty() ? "" : "::", name);
    check_name(job, "test case", line, source_);
    // Every case repeats these.
    if (!suite.name.empty()) check_name(suite.name, "suite", line, source_);
    if (!suite.file.empty()) check_name(suite.file, "file", line, source_);
    std::string_view time = attribute_among(node, {"time", "duration"});
    // Reporters write NaN, undefined or -1 for a case that did not run.
    if (means_cannot_run(time) || time == "undefined" || time.starts_with('-')) {
      untimed_.add(job, line);
      time = "0";
    }
    const std::string file = suite.file.empty() ? python_file_of(group, suite.name) : std::string(suite.file);
    const bool is_namesake = minds_files_ && !file.empty() && first_file_.try_emplace(job, file).first->second != file;
    table_->add_row({is_namesake ? file + "::" + job : job, time, file, group, name, suite.name, group}, line);
  }

  /// Offsets must not fall.
  std::size_t line_at(std::ptrdiff_t offset) {
    const auto end = static_cast<std::size_t>(std::clamp(offset, std::ptrdiff_t{0}, std::ssize(text_)));
    for (; counted_ < end; ++counted_) line_ += text_[counted_] == '\n' ? 1 : 0;
    return line_;
  }

  std::string_view text_;
  const Source& source_;
  bool minds_files_;
  std::unordered_map<std::string, std::string> first_file_;  // By job.
  std::unique_ptr<TextGrid> table_ = std::make_unique<TextGrid>(TableTraits{"JUnit XML", Repeats::kSum});
  RowTally untimed_;
  std::size_t counted_ = 0;
  std::size_t line_ = 1;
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
