#pragma once

// What a history says of today's tests, for the pytest plugin, which knows their fixtures better than any history.

#include <loadstone/read.h>

#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace loadstone {

/// The lists have an entry for each test.
struct Recollection {
  /// A test that is not `is_timed` has the typical time of its file, or else of all tests.
  std::vector<double> times{};
  std::vector<bool> is_timed{};
  /// Those of the test's latest record, in which it may have been skipped.
  std::vector<std::vector<std::string>> needs{};
  std::vector<bool> is_skipped{};
  /// The latest time of every recorded setup, since a new test may need one that no old test still does.
  std::map<std::string, double> setups{};
};

/// Throws InputError if nothing of the history can be read.
Recollection recall_tests(const std::filesystem::path& history, const std::vector<std::string>& tests,
                          const WarningHandler& on_warning);

}  // namespace loadstone
