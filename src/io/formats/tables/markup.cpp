// Other XML and HTML are refused by name, since they would otherwise be misread as a table of one column.
#include <algorithm>
#include <array>

#include "io/formats/format.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

/// Stricter than a leading '<', with which a job's name may start.
bool looks_like_markup(const InputFile& file) {
  constexpr std::array<std::string_view, 4> kOpenings{"<?xml", "<testsuite", "<!doctype", "<html"};
  const std::string start = lowercase(trim(std::string_view(file.data).substr(0, 100)));
  return std::ranges::any_of(kOpenings, [&](std::string_view opening) { return start.starts_with(opening); });
}

std::unique_ptr<Table> refuse_markup(InputFile& file) {
  file.source.fail(0,
                   "this is HTML, or XML that is not a JUnit report or one of TRX, NUnit, xUnit.net or TestNG; save "
                   "the times as CSV, xlsx or JSON");
}

}  // namespace

Format markup_format() { return {.recognises = looks_like_markup, .open = refuse_markup}; }

}  // namespace loadstone
