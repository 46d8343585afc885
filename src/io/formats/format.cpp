#include "io/formats/format.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "io/text/decode.h"
#include "io/text/text.h"
#include "io/text/xml_encoding.h"

namespace loadstone {
namespace {

std::vector<Format> all_formats() {
  return {
#define LOADSTONE_FORMAT(name) name(),
#include "io/formats/list.inc"
#undef LOADSTONE_FORMAT
  };
}

bool is_format_of(const InputFile& file, const Format& format) {
  if (file.content == Content::kPlan && !format.may_hold_a_plan) return false;
  if (std::ranges::find(format.names, file.options.format) != format.names.end()) return true;
  return (format.is_binary || file.options.format.empty()) && format.recognises(file);
}

}  // namespace

std::vector<std::string_view> format_names() {
  std::vector<std::string_view> names;
  // Backwards, so that the plainest formats are offered first.
  for (const Format& format : all_formats()) names.insert(names.begin(), format.names.begin(), format.names.end());
  return names;
}

std::vector<std::string> resource_names(const ReadOptions& options) {
  NameIndex names;
  for (const auto* limits : {&options.capacity, &options.must_fit}) {
    for (const ResourceLimit& limit : *limits) names.find_or_add(limit.resource);
  }
  return names.names();
}

std::vector<std::string> rule_column_names(const ReadOptions& options) {
  std::vector<std::string> names = resource_names(options);
  names.insert(names.end(), options.apart.begin(), options.apart.end());
  if (!options.setup_by.empty() && options.setup_by != "file" && options.setup_by != "class")
    names.push_back(options.setup_by);
  return names;
}

void check_format_name(std::string_view name) {
  const std::vector<std::string_view> names = format_names();
  if (!name.empty() && std::ranges::find(names, name) == names.end())
    throw InputError(fmt::format("there is no format {}; choose from {}", quote(name), fmt::join(names, ", ")));
}

std::unique_ptr<Table> open_table(InputFile& file) {
  bool is_decoded = false;
  for (const Format& format : all_formats()) {
    if (!format.is_binary && !std::exchange(is_decoded, true)) {
      if (!file.options.sheet.empty()) file.source.fail(0, "⟦--sheet⟧ is for xlsx workbooks, and this is not one");
      const std::string encoding = file.options.encoding.empty() ? declared_encoding(file.data) : file.options.encoding;
      file.data = decode_text(std::move(file.data), file.source, encoding);
    }
    if (!is_format_of(file, format)) continue;
    std::unique_ptr<Table> table = format.open(file);
    if (TableTraits traits = table->traits(); traits.format.empty() && !format.names.empty()) {
      traits.format = fmt::to_string(fmt::join(format.names, " or "));
      table->set_traits(std::move(traits));
    }
    return table;
  }
  file.source.fail(0, fmt::format("this cannot be read as {}", quote(file.options.format)));
}

}  // namespace loadstone
