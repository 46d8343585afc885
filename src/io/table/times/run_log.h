#pragma once

// The one place where "not measured" is told from a time of 0, and where a container's time reaches its jobs.

#include <vector>

#include "io/table/times/raw_times.h"
#include "model/name_index.h"

namespace loadstone {

/// Collects the facts of a long table's runs, one for each of its pairs.
class RunLog {
 public:
  explicit RunLog(const TableInput& input) : input_(input), columns_(input.columns.runs) {}

  /// Returns the time to keep, which differs only where the row has none.
  double add(const Record& record, std::size_t time_column, double time);
  void finish(RawTimes& times);

 private:
  struct Container {
    double time = 0;
    std::vector<std::size_t> pairs{};
  };

  void note_container(const Record& record);
  void share_out(const Container& container, RawTimes& times) const;

  const TableInput& input_;
  const RunColumns& columns_;
  std::vector<LoggedRun> runs_;
  NameIndex container_names_;
  std::vector<Container> containers_;
};

/// After repeats are combined. Drops a pair that was not run where its job ran on another machine, and warns of the
/// jobs that no completed run has measured.
void settle_unmeasured(RawTimes& times, const ReadOptions& options, const Source& source);

/// Gives these jobs their share of their containers' times, in place of their own.
void take_container_times(RawTimes& times, const std::vector<bool>& jobs);

}  // namespace loadstone
