#pragma once

// Which listed job a reported test belongs to. Unlike the rules that find a time in a history, these never guess:
// they only undo the spellings that runners are known to use in their reports.

#include <cstddef>
#include <string>
#include <string_view>

#include "history/list_grammars.h"
#include "history/unique_names.h"

namespace loadstone {

struct ReportedTest {
  std::string_view name;  // "class::title", or a job's whole name.
  std::string_view file{};
  std::size_t piece = 0;  // As in Run.
};

class StrictNames {
 public:
  static constexpr int kNoJob = NameIndex::kAbsent;

  explicit StrictNames(const JobList& list);

  /// The job that is this test, or else the nearest that holds it.
  [[nodiscard]] int job_of(const ReportedTest& test) const;

 private:
  void add_path_or_name(std::string_view id, int job);
  void add_files_under_root(const JobList& list);
  void add_playwright_test(std::string_view line, int job);
  [[nodiscard]] std::string_view relative(std::string_view path) const;
  [[nodiscard]] int same_test(std::string_view name, std::string_view file) const;
  [[nodiscard]] int holder_of(std::string_view name, std::string_view file) const;
  [[nodiscard]] int holder_of_file(std::string_view file) const;

  ListWriter writer_;
  std::string here_;  // The working folder, with a final slash.
  UniqueNames exact_;
  UniqueNames under_root_;  // Listed files, without folders that hold them all.
  UniqueNames dotted_;      // As a JUnit report has it: the class, a dot and the title.
};

}  // namespace loadstone
