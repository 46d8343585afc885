#include "io/formats/logs/xml_report.h"

#include <algorithm>

#include "history/job_list.h"
#include "io/text/names.h"
#include "io/text/text.h"
#include "io/text/values/time_cell.h"

namespace loadstone {

bool is_element(pugi::xml_node node, std::string_view name) {
  const std::string_view qualified = node.name();
  return qualified.substr(qualified.find(':') + 1) == name;
}

std::string_view attribute_among(pugi::xml_node node, std::initializer_list<const char*> names,
                                 std::string_view otherwise) {
  for (const char* name : names) {
    if (const std::string_view value = trim(node.attribute(name).value()); !value.empty()) return value;
  }
  return otherwise;
}

std::string_view xml_root_name(std::string_view text) {
  for (text = trim(text); text.starts_with("<?") || text.starts_with("<!");) {
    const std::string_view closing = text.starts_with("<!--") ? "-->" : ">";
    const std::size_t end = text.find(closing);
    if (end == std::string_view::npos) return {};
    text = trim(text.substr(end + closing.size()));
  }
  return text.starts_with('<') ? text.substr(1, text.find_first_of(" \t\r\n/>") - 1) : std::string_view();
}

XmlReport::XmlReport(const InputFile& file, std::string format)
    : file_(file),
      table_(std::make_unique<TextGrid>(
          TableTraits{.format = std::move(format), .repeats = Repeats::kSum, .seconds_per_unit = 1})) {
  table_->state_jobs({"job", "time", "file", "class", "name", "suite", "classname", "status", "project", "container",
                      "container_time"},
                     0, 1, {.status = 7, .piece = 8, .container = 9, .container_time = 10});
  // pugixml passes over a DOCTYPE, so no entity but XML's own is fetched or expanded.
  const auto outcome = document_.load_buffer(file.data.data(), file.data.size(),
                                             pugi::parse_escapes | pugi::parse_wconv_attribute, pugi::encoding_utf8);
  if (outcome.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (!outcome)
    file.source.fail(line_at(outcome.offset), fmt::format("not valid XML: {}; is it whole?", outcome.description()));
}

std::size_t XmlReport::line_of(pugi::xml_node node, std::size_t depth) {
  const std::size_t line = line_at(node.offset_debug());
  if (depth >= kMaxXmlDepth)
    file_.source.fail(line, fmt::format("XML is nested past the limit of {} levels", kMaxXmlDepth));
  return line;
}

std::size_t XmlReport::line_at(std::ptrdiff_t offset) {
  const auto end = static_cast<std::size_t>(std::clamp(offset, std::ptrdiff_t{0}, std::ssize(file_.data)));
  for (; counted_ < end; ++counted_) line_ += file_.data[counted_] == '\n' ? 1 : 0;
  return line_;
}

void XmlReport::add(std::span<const TestCase> cases, std::string_view whole_time) {
  constexpr std::size_t kLongestTime = 64;
  if (whole_time.size() > kLongestTime) whole_time = {};
  const std::string container = whole_time.empty() ? "" : std::to_string(++containers_);
  for (const TestCase& test : cases) {
    std::string job = fmt::format("{}{}{}", test.group, test.group.empty() || test.name.empty() ? "" : "::", test.name);
    check_name(job, "test case", test.line, file_.source);
    // Every case repeats these.
    if (!test.suite.empty()) check_name(test.suite, "suite", test.line, file_.source);
    if (!test.file.empty()) check_name(test.file, "file", test.line, file_.source);
    if (!test.project.empty()) check_name(test.project, "project", test.line, file_.source);
    // Reporters write NaN, undefined or -1 for a case that did not run.
    const bool is_untimed = means_cannot_run(test.time) || test.time == "undefined" || test.time.starts_with('-');
    if (is_untimed) untimed_.add(job, test.line);
    // A list may name a test once for each project.
    if (!test.project.empty() && has_job_list(file_.options)) job += fmt::format("[{}]", test.project);
    if (minds_files(file_.options) && !test.file.empty() &&
        first_file_.try_emplace(job, test.file).first->second != test.file)
      job = fmt::format("{}::{}", test.file, job);
    table_->add_row({job, is_untimed ? "" : test.time, test.file, test.group, test.name, test.suite, test.group,
                     test.status.empty() ? "passed" : test.status, test.project, container, whole_time},
                    test.line);
  }
}

std::unique_ptr<Table> XmlReport::finish() {
  untimed_.warn(file_.source, "test case", "with no time", "that is no measurement");
  return std::move(table_);
}

}  // namespace loadstone
