#include "io/text/names.h"

#include "io/text/text.h"
#include "model/size_limits.h"
#include "model/test_ids.h"

namespace loadstone {

void check_name(std::string_view name, std::string_view kind, std::size_t line, const Source& source) {
  if (name.empty()) source.fail(line, fmt::format("the {} has no name", kind));
  if (name.size() > kMaxNameBytes) {
    if ((kind == "job" || kind == "test case") && fits_job_name_limit(name)) return;
    source.fail(
        line, fmt::format("the {} name '{}' is past the limit of {} bytes", kind, printable(name, 30), kMaxNameBytes));
  }
}

std::string describe_cell(std::string_view row, std::string_view column, bool transposed) {
  return fmt::format("job {} on machine {}", quote(transposed ? column : row), quote(transposed ? row : column));
}

std::string name_or_number(std::span<const std::string> names, std::size_t at, char letter) {
  return names.empty() ? fmt::format("{}{}", letter, at + 1) : names[at];
}

std::string describe_cell(std::span<const std::string> rows, std::size_t row, std::span<const std::string> columns,
                          std::size_t column, bool transposed) {
  return describe_cell(name_or_number(rows, row, transposed ? 'M' : 'J'),
                       name_or_number(columns, column, transposed ? 'J' : 'M'), transposed);
}

}  // namespace loadstone
