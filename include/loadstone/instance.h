#pragma once

#include <loadstone/rules.h>

#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace loadstone {

/// The time of a job on a machine that cannot run it. NaN is read as the same.
inline constexpr double kCannotRun = std::numeric_limits<double>::infinity();

/// In an assignment: no machine is named for this job.
inline constexpr int kNoMachine = -1;

/// For each job, the index of its machine, from 0.
using Assignment = std::vector<int>;

/// Machines for some of the jobs: a prediction, or a set of pins.
struct PartialAssignment {
  /// Empty, or one entry a job; kNoMachine is "no opinion".
  Assignment machine{};
  /// Empty, or one entry a job: true where any copy of that machine will do.
  std::vector<bool> any_copy{};
  /// Entries that a reader dropped because the job or the machine is unknown, or the pair cannot run.
  std::size_t ignored = 0;
};

/// One time of a sparse table.
struct Pair {
  int job = 0;
  int machine = 0;
  double time = 0;
};

/// Names for rows and columns. An empty list stands for J1, J2, ... or M1, M2, ...
struct Names {
  std::vector<std::string> jobs{};
  std::vector<std::string> machines{};
};

/// How well times were predicted, judged on measurements that were hidden from the model.
struct EstimateFit {
  std::size_t measured = 0;
  /// 0 if too few jobs have two measurements, and then the errors mean nothing.
  std::size_t held_out = 0;
  /// Half of the predictions were within a factor of 1 + this, and nine in ten within 1 + the next.
  double median_error = 0;
  double p90_error = 0;
};

struct InstanceData;

/// Jobs, machines, and the time of each job on each machine. Immutable, and cheap to copy.
///
///     auto instance = Instance::from_matrix(3, 2, {7, 12,  2, 1,  4, 5}).with_copies({1, 4});
///
/// A column of the table is a machine *type*. A type has one machine unless with_copies() gives it more;
/// machines are numbered type by type. The factories throw InputError for a negative time, a job that can
/// run nowhere, a repeated name, or a size past the limits in docs/formats.md.
class Instance {
 public:
  /// `times` holds one row a job.
  static Instance from_matrix(std::size_t jobs, std::size_t machines, std::vector<double> times, Names names = {});

  /// As from_matrix(), without a copy. `times` must not change while the instance lives; `owner` is kept that long.
  static Instance from_borrowed_matrix(std::size_t jobs, std::size_t machines, std::span<const double> times,
                                       std::shared_ptr<const void> owner, Names names = {});

  /// A pair that is not listed cannot run. Memory grows with the pairs, not with jobs x machines.
  static Instance from_pairs(std::size_t jobs, std::size_t machines, std::span<const Pair> pairs, Names names = {});

  /// The same table with `copies[t]` machines of type t, named "v100#1", "v100#2", ... Resets the busy times.
  [[nodiscard]] Instance with_copies(const std::vector<int>& copies) const;

  /// The same instance, where machine i is free only from `busy[i]`.
  [[nodiscard]] Instance with_busy(std::vector<double> busy) const;

  /// The same instance, where jobs with the same entry of `groups` must share a machine. A job with an empty
  /// entry is a group of its own, named after it. An empty list removes the groups.
  [[nodiscard]] Instance with_groups(const std::vector<std::string>& groups) const;

  /// The same instance under these rules, in place of any that it had. A setup that no job needs is dropped. Throws
  /// InputError for a list of the wrong length, a negative amount or a repeated name.
  [[nodiscard]] Instance with_rules(Rules rules) const;

  [[nodiscard]] bool has_rules() const;
  /// Each list by type has an entry for every type, or none if no type has a limit.
  [[nodiscard]] const Rules& rules() const;

  [[nodiscard]] int num_jobs() const;
  [[nodiscard]] int num_machines() const;
  [[nodiscard]] int num_types() const;
  /// How many (job, machine) pairs cannot run.
  [[nodiscard]] std::size_t num_missing_pairs() const;
  /// 0 without groups.
  [[nodiscard]] int num_groups() const;
  /// Whether any time is a prediction. Bounds and "optimal" then speak of the predicted times, not the true ones.
  [[nodiscard]] bool has_estimates() const;
  /// With ReadOptions::estimate, if anything was left to predict.
  [[nodiscard]] std::optional<EstimateFit> fit() const;

  // An index out of range throws std::out_of_range.
  [[nodiscard]] double time(int job, int machine) const;
  [[nodiscard]] double busy(int machine) const;
  [[nodiscard]] int type_of(int machine) const;
  [[nodiscard]] std::string job_name(int job) const;
  [[nodiscard]] std::string machine_name(int machine) const;
  [[nodiscard]] std::string type_name(int type) const;
  /// Empty without groups.
  [[nodiscard]] std::string group_name(int job) const;
  [[nodiscard]] bool is_estimated(int job, int machine) const;

 private:
  explicit Instance(std::shared_ptr<const InstanceData> data);
  friend const InstanceData& data_of(const Instance& instance);
  friend Instance instance_of(InstanceData data);

  std::shared_ptr<const InstanceData> data_;
};

}  // namespace loadstone
