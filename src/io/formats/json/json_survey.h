#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "io/formats/format.h"
#include "io/formats/json/json_outline.h"

namespace loadstone {

/// Seconds since 1970, of a date or a count.
std::optional<long double> moment_in(std::string_view text);

/// The time of each record of a JSON file, and whether each level holds jobs, their parts or what groups them.
class JsonSurvey {
 protected:
  using Entry = JsonOutline::Entry;
  using Field = JsonOutline::Field;
  static constexpr int kNone = JsonOutline::kNone;

  struct LevelFacts {
    std::optional<Field> duration;  // The best that any record has; all are timed by it, lest units be mixed.
    bool has_names = false;
    bool has_words = false;  // Names that are no ids.
    bool names_only_files = true;
    bool has_own_times = false;
    bool has_times = false;  // Perhaps those of their parts.
    bool has_jobs_within = false;
    bool is_part = false;
    bool is_nested = false;  // The time or the name lies at another level.
    bool is_logged = false;  // It has what only a tool's log has, such as a status.
    bool is_job = false;
    bool is_outlasted = false;           // By what lies within it, so that its time is not that of the whole.
    bool has_named_jobs_within = false;  // Under a key such as "tests".
  };
  struct Parts {
    double time = 0;
    int unexplained = kNone;  // A second part with nothing to tell whether it adds to the first or repeats it.
    int count = 0;
  };

  JsonSurvey(const JsonTree& tree, const InputFile& file);

  /// A file or an id names a record only if nothing else does.
  [[nodiscard]] std::string_view name_of(int record, bool allows_id = true) const;

  const InputFile& file_;
  JsonOutline outline_;
  std::span<const Entry> records_;
  std::span<const JsonOutline::Level> levels_;
  std::vector<LevelFacts> facts_;
  std::vector<std::optional<double>> times_;
  std::map<int, Parts> parts_;  // By the record that is timed by them.

 private:
  static std::optional<double> duration_in(const Field& field);
  [[nodiscard]] std::optional<double> own_time(const Entry& entry) const;
  void survey();
  void find_parts();
  void time_records();
  void add_part(int record);
  void find_job_levels();
};

}  // namespace loadstone
