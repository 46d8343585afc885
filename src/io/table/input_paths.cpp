#include "io/table/input_paths.h"

#include <algorithm>
#include <array>
#include <fstream>
#include <span>
#include <utility>

#include "base/system.h"
#include "io/formats/logs/pytest_record.h"
#include "io/text/source.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

/// Sorts as a person would, with run9 before run10: each number is written after its length.
std::string natural_order_key(std::string_view name) {
  constexpr std::string_view kFigures = "0123456789";
  std::string key;
  while (!name.empty()) {
    const std::size_t digits = std::min(name.find_first_not_of(kFigures), name.size());
    const std::size_t zeros = std::min(name.find_first_not_of('0'), digits);
    key += digits == 0 ? std::string(1, name[0])
                       : fmt::format("{:03}{}", digits - zeros, name.substr(zeros, digits - zeros));
    name.remove_prefix(std::max<std::size_t>(digits, 1));
  }
  return key;
}

bool is_test_report(const std::filesystem::path& path, std::span<const std::string_view> tags) {
  const std::string ending = lowercase(path.extension().string());
  if (ending != ".xml" && ending != ".trx") return false;
  std::array<char, 4096> start{};
  std::ifstream file(path, std::ios::binary);
  file.read(start.data(), start.size());
  std::string text(start.data(), file.gcount());
  std::erase(text, '\0');  // UTF-16.
  return std::ranges::any_of(tags, [&](std::string_view tag) { return text.find(tag) != std::string::npos; });
}

bool cannot_hold_times(const std::filesystem::path& path) {
  const std::string name = lowercase(path.filename().string());
  const std::string ending = lowercase(path.extension().string()) + " ";
  std::error_code unknown;
  return name.starts_with("readme") || name.starts_with("license") || std::filesystem::file_size(path, unknown) == 0 ||
         (ending.size() > 1 &&
          std::string_view(".html .css .js .png .jpg .svg .pdf .db .ini ").find(ending) != std::string_view::npos);
}

std::vector<std::filesystem::path> files_under(const std::filesystem::path& folder) {
  std::vector<std::pair<std::string, std::filesystem::path>> found;
  std::error_code fault;
  for (std::filesystem::recursive_directory_iterator entry(folder, fault), end; !fault && entry != end;
       entry.increment(fault)) {
    const std::string name = entry->path().filename().string();
    const bool is_hidden = (name.starts_with('.') && name != ".ninja_log" && !name.starts_with(".test_durations")) ||
                           name.starts_with("~$") || name == "__MACOSX";
    if (std::error_code unknown; is_hidden) {
      entry.disable_recursion_pending();
    } else if (entry->is_regular_file(unknown)) {
      found.emplace_back(natural_order_key(entry->path().generic_string()), entry->path());
    }
  }
  if (fault) Source{folder.string()}.fail(0, "cannot be read: " + fault.message());
  std::ranges::sort(found);
  std::vector<std::filesystem::path> files;
  files.reserve(found.size());
  for (const auto& [key, path] : found) files.emplace_back(path);
  return files;
}

/// The pytest plugin's records, oldest first, since of several times the latest counts.
std::vector<std::filesystem::path> records_among(const std::vector<std::filesystem::path>& files) {
  std::vector<std::pair<double, std::size_t>> dated;
  for (std::size_t at = 0; at < files.size(); ++at) {
    if (const std::optional<double> finished = record_finish_time(files[at])) dated.emplace_back(*finished, at);
  }
  std::ranges::sort(dated);
  std::vector<std::filesystem::path> records;
  records.reserve(dated.size());
  for (const auto& [finished, at] : dated) records.push_back(files[at]);
  return records;
}

}  // namespace

InputPath split_machine_name(const std::string& argument) {
  std::error_code unknown;
  const std::size_t equals = argument.find('=');
  if (equals == std::string::npos || equals == 0 || equals + 1 == argument.size() ||
      std::filesystem::exists(path_of(argument), unknown))
    return {path_of(argument)};
  return {path_of(argument.substr(equals + 1)), argument.substr(0, equals)};
}

bool holds_nothing(const std::filesystem::path& path) {
  std::error_code unknown;
  if (path == "-") return false;
  if (std::filesystem::is_directory(path, unknown)) return std::ranges::all_of(files_under(path), cannot_hold_times);
  return std::filesystem::status(path, unknown).type() == std::filesystem::file_type::not_found ||
         std::filesystem::file_size(path, unknown) == 0;
}

std::vector<InputPath> expand_folders(const std::vector<InputPath>& paths, const WarningHandler& on_warning) {
  std::vector<InputPath> expanded;
  for (const InputPath& input : paths) {
    if (std::error_code unknown; input.path == "-" || !std::filesystem::is_directory(input.path, unknown)) {
      expanded.push_back(input);
      continue;
    }
    const Source source{input.path.string(), on_warning};
    const std::vector<std::filesystem::path> files = files_under(input.path);
    if (const std::vector<std::filesystem::path> records = records_among(files); !records.empty()) {
      for (const std::filesystem::path& record : records) expanded.push_back({record, input.machine, input.path});
      if (const auto other = std::ranges::find_if_not(files, is_record); other != files.end()) {
        source.warn(0, fmt::format("{} left out as no record, such as {}; to read one, name it",
                                   counted(files.size() - records.size(), "file"), quote(other->filename().string())));
      }
      continue;
    }
    // Test runners put their output and their own summaries beside their reports.
    // Some write one run in two forms, of which JUnit's is read.
    static constexpr std::array<std::string_view, 2> kJunitTags{"<testsuite", "<testcase"};
    static constexpr std::array<std::string_view, 5> kOtherTags{"<TestRun", "<test-run", "<test-results", "<assemblies",
                                                                "<testng-results"};
    std::span<const std::string_view> tags = kJunitTags;
    const auto is_report = [&](const std::filesystem::path& file) { return is_test_report(file, tags); };
    if (std::ranges::none_of(files, is_report)) tags = kOtherTags;
    const bool has_reports = std::ranges::any_of(files, is_report);
    std::vector<const std::filesystem::path*> left_out;
    for (const std::filesystem::path& file : files) {
      if (has_reports ? is_report(file) : !cannot_hold_times(file)) {
        expanded.push_back({file, input.machine, input.path});
      } else {
        left_out.push_back(&file);
      }
    }
    if (left_out.size() == files.size()) source.fail(0, "the folder has no files of times");
    if (left_out.empty()) continue;
    source.warn(
        0, fmt::format("{} left out as {}, such as {}; to read one, name it", counted(left_out.size(), "file"),
                       has_reports ? "no test report" : "holding no times", quote(left_out[0]->filename().string())));
  }
  return expanded;
}

}  // namespace loadstone
