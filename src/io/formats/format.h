#pragma once

// A format turns a file into a Table, and leaves the meaning of cells to io/table. To add one, write a file that
// defines `Format name_format()`, and give it a line in list.inc.

#include <loadstone/read.h>

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/formats/table.h"
#include "io/text/source.h"

namespace loadstone {

inline constexpr std::string_view kResultFormat = "loadstone-result/1";

/// What a file is read for. A plan is a prediction, pins or a schedule.
enum class Content : std::uint8_t { kTimes, kPlan };

/// A file in memory. It must outlive its table.
struct InputFile {
  /// Its bytes; open_table() decodes them to UTF-8 before a text format sees them.
  std::string data;
  Source source;
  Content content = Content::kTimes;
  ReadOptions options{};
};

struct Format {
  /// The values of --format that choose it.
  std::vector<std::string_view> names{};
  /// A binary format has a signature, which overrides --format. These come first in the list.
  bool is_binary = false;
  bool may_hold_a_plan = false;
  /// Whether the content is of this format.
  bool (*recognises)(const InputFile& file) = nullptr;
  /// May take the file's data for its own.
  std::unique_ptr<Table> (*open)(InputFile& file) = nullptr;
};

#define LOADSTONE_FORMAT(name) Format name();
#include "io/formats/list.inc"
#undef LOADSTONE_FORMAT

/// The values of --format, plainest first.
std::vector<std::string_view> format_names();

/// Throws InputError unless this is empty or a value of --format.
void check_format_name(std::string_view name);

/// The file's table, in the format that the options name, or else in the first that recognises it.
std::unique_ptr<Table> open_table(InputFile& file);

/// The columns of demands that the options name, each once.
std::vector<std::string> resource_names(const ReadOptions& options);

/// Every column that the options of rules need the table to have.
std::vector<std::string> rule_column_names(const ReadOptions& options);

/// Whether tests of one name in two files must be two jobs. The second is then named after its file too.
inline bool minds_files(const ReadOptions& options) {
  return options.group_by == "file" || options.setup_by == "file" || options.listed_jobs || !options.job_list.empty();
}

}  // namespace loadstone
