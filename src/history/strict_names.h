#pragma once

// Which listed job a reported test belongs to. Unlike the rules that find a time in a history, these never guess:
// they only undo the spellings that runners are known to use in their reports.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "history/list_grammars.h"
#include "model/name_index.h"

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
  /// A spelling that two jobs share finds neither.
  struct Spellings {
    NameIndex names = NameIndex();
    std::vector<int> jobs{};

    void add(std::string_view name, int job);
    [[nodiscard]] int find(std::string_view name) const;
  };

  void add_path_or_name(std::string_view id, int job);
  void add_playwright_test(std::string_view line, int job);
  [[nodiscard]] std::string_view relative(std::string_view path) const;
  [[nodiscard]] int same_test(std::string_view name, std::string_view file) const;
  [[nodiscard]] int holder_of(std::string_view name, std::string_view file) const;
  [[nodiscard]] int holder_of_file(std::string_view file) const;

  ListWriter writer_;
  std::string here_;  // The working folder, with a final slash.
  Spellings exact_;
  Spellings dotted_;  // As a JUnit report has it: the class, a dot and the title.
};

}  // namespace loadstone
