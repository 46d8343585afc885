#pragma once

#include <string_view>
#include <vector>

#include "io/table/times/raw_times.h"
#include "model/name_index.h"

namespace loadstone {

/// Collects times that come as (job, machine, time), and finds repeated pairs and jobs that can run nowhere.
class PairList {
 public:
  explicit PairList(const TableInput& input)
      : input_(input), source_(input.source), transposed_(input.options.transpose) {}

  /// Returns the job's number; a new name gets the next one.
  int add_job(std::string_view name, std::size_t line);
  void add(int job, std::string_view machine, double time, std::size_t line);

  RawTimes finish();

 private:
  void reject_repeats() const;
  void judge_totals() const;

  const TableInput& input_;
  const Source& source_;
  bool transposed_;
  NameIndex jobs_;
  NameIndex machines_;
  std::vector<std::size_t> job_lines_;
  std::vector<Pair> pairs_;
  std::vector<std::size_t> lines_;
  int last_job_ = NameIndex::kAbsent;
};

}  // namespace loadstone
