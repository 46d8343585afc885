#include "history/typical_times.h"

#include <algorithm>
#include <map>

namespace loadstone {
namespace {

/// The times of some jobs, by type.
class Sample {
 public:
  void add(std::span<const KnownTime> row) {
    for (const KnownTime& known : row) {
      if (known.time < kCannotRun) times_[known.type].push_back(known.time);
    }
    is_sorted_ = false;
  }

  /// Adds the median on each type that the row does not list.
  void fill(std::vector<KnownTime>& row) {
    for (auto& [type, times] : times_) {
      if (!is_sorted_) std::ranges::sort(times);
      const double median = tidy((times[(times.size() - 1) / 2] + times[times.size() / 2]) / 2);
      if (!lists_type(row, type)) row.push_back({type, median, true});
    }
    is_sorted_ = true;
  }

 private:
  std::map<int, std::vector<double>> times_;
  bool is_sorted_ = false;
};

}  // namespace

std::vector<KnownTime> inherited_times(const History& history, const Ancestry& ancestry) {
  if (ancestry.jobs.size() == 1 && ancestry.sharers == 1) return history.rows[ancestry.jobs.front()];
  struct Parts {
    std::vector<double> times;
    bool is_estimated = false;
  };
  std::map<int, Parts> by_type;
  std::size_t most = 0;
  std::size_t timed = 0;
  for (const int job : ancestry.jobs) {
    timed += has_time(history.rows[job]) ? 1 : 0;
    for (const KnownTime& known : history.rows[job]) {
      Parts& parts = by_type[known.type];
      parts.times.push_back(known.time);
      parts.is_estimated = parts.is_estimated || known.is_estimated;
      most = std::max(most, parts.times.size());
    }
  }
  std::vector<KnownTime> row;
  for (const auto& [type, parts] : by_type) {
    if (most >= timed && parts.times.size() < timed) continue;
    const double time = tidy(tidy_sum(parts.times) / ancestry.sharers);
    const bool is_guess = parts.is_estimated || ancestry.sharers > 1 || parts.times.size() < timed;
    row.push_back({type, time, is_guess && time < kCannotRun});
  }
  return row;
}

std::vector<int> give_typical_times(History& today, std::span<const std::string> groups, const History& earlier) {
  std::vector<int> untimed;
  std::map<std::string_view, Sample> of_group;
  for (int job = 0; job < std::ssize(today.rows); ++job) {
    if (has_time(today.rows[job]) || today.rows[job].size() == today.types.size()) continue;
    untimed.push_back(job);
    if (!groups[job].empty()) of_group[groups[job]];
  }
  if (untimed.empty()) return untimed;
  Sample of_today;
  for (std::size_t job = 0; job < today.rows.size(); ++job) {
    of_today.add(today.rows[job]);
    if (const auto group = of_group.find(groups[job]); group != of_group.end()) group->second.add(today.rows[job]);
  }
  Sample of_earlier;
  for (const std::vector<KnownTime>& row : earlier.rows) of_earlier.add(row);
  for (const int job : untimed) {
    std::vector<KnownTime>& row = today.rows[job];
    for (Sample* sample : {&of_group[groups[job]], &of_today, &of_earlier}) sample->fill(row);
    if (has_time(row)) continue;
    for (int type = 0; type < std::ssize(today.types); ++type) {
      if (!lists_type(row, type)) row.push_back({type, 1, true});
    }
  }
  return untimed;
}

}  // namespace loadstone
