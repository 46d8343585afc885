#pragma once

#include <loadstone/instance.h>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

namespace loadstone {

/// A job's times, by ascending type. An entry may be kCannotRun.
struct Row {
  const double* time = nullptr;
  const int* type = nullptr;
  int size = 0;

  /// The row must not be empty.
  [[nodiscard]] double shortest() const { return *std::min_element(time, time + size); }
};

/// Rows under construction, one after another.
struct SparseRows {
  std::vector<std::size_t> start{0};
  std::vector<int> type;
  std::vector<double> time;

  void add(int pair_type, double pair_time) {
    type.push_back(pair_type);
    time.push_back(pair_time);
  }
  void end_row() { start.push_back(type.size()); }
};

/// Times by job and machine type, dense or sparse. Copies share their storage.
class TimeTable {
 public:
  TimeTable() = default;
  TimeTable(int jobs, int types, const double* dense, std::shared_ptr<const void> owner);
  TimeTable(int types, const std::shared_ptr<const SparseRows>& rows);

  /// The table of these jobs only, in this order.
  [[nodiscard]] TimeTable select(std::vector<int> jobs) const;

  [[nodiscard]] int num_jobs() const { return jobs_; }
  [[nodiscard]] int num_types() const { return types_; }
  [[nodiscard]] bool is_dense() const { return start_ == nullptr; }
  [[nodiscard]] std::size_t num_entries() const { return entries_; }

  [[nodiscard]] Row row(int job) const {
    const auto stored = static_cast<std::size_t>(selection_ ? (*selection_)[job] : job);
    if (is_dense()) return {time_ + (stored * types_), type_, types_};
    return {time_ + start_[stored], type_ + start_[stored], static_cast<int>(start_[stored + 1] - start_[stored])};
  }

  [[nodiscard]] double time(int job, int type) const {
    const Row pairs = row(job);
    if (is_dense()) return pairs.time[type];
    const int* found = std::lower_bound(pairs.type, pairs.type + pairs.size, type);
    if (found == pairs.type + pairs.size || *found != type) return kCannotRun;
    return pairs.time[found - pairs.type];
  }

 private:
  int jobs_ = 0;
  int types_ = 0;
  std::size_t entries_ = 0;
  const double* time_ = nullptr;
  const int* type_ = nullptr;
  const std::size_t* start_ = nullptr;
  std::shared_ptr<const void> owner_;
  std::shared_ptr<const std::vector<int>> every_type_;
  std::shared_ptr<const std::vector<int>> selection_;
};

/// The sum over jobs of the longest time that can run.
double sum_of_longest(const TimeTable& times);

}  // namespace loadstone
