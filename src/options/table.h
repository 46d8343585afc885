#pragma once

// Every option, declared once. The command's flags and help, Python's keywords and the range checks come from here.

#include <loadstone/generate.h>
#include <loadstone/read.h>
#include <loadstone/solve.h>

#include <variant>

namespace loadstone {

/// All that options can set. Each command reads its own part.
struct Arguments {
  std::vector<std::string> times;
  ReadOptions reading;
  Options options;
  std::filesystem::path prediction;
  std::filesystem::path pins;
  std::filesystem::path schedule;
  std::filesystem::path proof;
  std::vector<std::filesystem::path> outputs;
  Recipe recipe;
  int shard = 0;  // Of `shards`; 0 if not given.
  int shards = 0;
  std::string machine;
  bool deadline_has_unit = false;
  bool keep_order = false;
  bool json = false;
  bool quiet = false;
  bool verbose = false;
};

enum Command : std::uint8_t {
  kSolveCommand = 1,
  kReplanCommand = 2,
  kSplitCommand = 4,
  kAuditCommand = 8,
  kCheckCommand = 16,
  kBoundCommand = 32,
  kErrorsCommand = 64,
  kGenerateCommand = 128,
};

/// Where an option's value goes.
struct OptionField {
  /// kList and kPairs may be given several times. Each value of kPairs is NAME=VALUE, and Python takes a dict.
  enum class Kind : std::uint8_t { kSwitch, kText, kFile, kList, kPairs };

  Kind kind = Kind::kText;
  /// Parses one value, and names `flag` in its InputError.
  std::function<void(const std::string& text, const std::string& flag)> store{};
  /// A switch's or a number's own field. Which of the long types std::size_t is depends on the system.
  std::variant<std::monostate, bool*, int*, double*, std::uint64_t*, std::optional<int>*, std::optional<double>*,
               std::optional<unsigned long>*, std::optional<unsigned long long>*>
      target{};
};

struct OptionRange {
  bool (*holds)(double) = nullptr;
  std::string rule{};
  std::string_view subject{};  // In a message, if not the option's name.
};

struct Option {
  std::string_view name;  // The flag without its dashes. The keyword has underscores.
  std::string_view value_name;
  OptionField field;
  unsigned commands;
  std::string_view help;
  OptionRange range{};
  char letter = 0;
  bool is_required = false;
};

/// Options that --help shows together.
struct OptionGroup {
  std::string_view title;
  std::vector<Option> options;
  bool is_of_reading = false;  // Every function of Python that reads times takes these.
};

/// In the order of --help. The fields are those of `arguments`.
std::vector<OptionGroup> option_table(Arguments& arguments);

/// Throws InputError for a number that is outside its range.
void check_ranges(const Options& options);

}  // namespace loadstone
