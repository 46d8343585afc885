#pragma once

#include <span>
#include <vector>

#include "base/limits.h"

namespace loadstone {

/// The configuration LP over the sets found so far:
///
///     least   the penalties of the jobs left over - the rewards of the machines left idle
///     where   each sort's jobs are in chosen sets or left over, and each bin's machines take a set or are idle.
///
/// It is a primal simplex with a dense inverse, which suits a few hundred rows and a column added every few pivots.
/// It is written here because Clp, in its place, took two to ten times as long to prove the same bounds.
/// Nothing rests on its accuracy: its prices are only ever proposals.
class Master {
 public:
  /// A set that is used less, or a job that is left over less, counts as not at all.
  static constexpr double kLeastUse = 1e-5;

  /// The first rows are sorts, one for each penalty, and the rest bins. Where a sort `holds_previous`, its surplus
  /// covers the row before. That keeps their prices in order, which saves many rounds (Valério de Carvalho, 2005).
  Master(std::span<const double> amounts, std::span<const double> penalties, std::span<const double> rewards,
         std::vector<bool> holds_previous = {});

  /// A set: its bin's row, and a sort's row for each of its jobs. Sets are numbered as they are added.
  void add(std::span<const int> rows);
  void drop_rewards();
  /// Returns false if it stopped at a limit, and can go on.
  bool optimise(Limits& limits);

  /// What one more of a row would cost: a job's price, or less than nothing for a machine.
  [[nodiscard]] double dual(int row) const { return duals_[row]; }
  [[nodiscard]] double value() const;
  [[nodiscard]] double left_over() const;
  /// The sets in use, each with how often it is chosen.
  [[nodiscard]] std::vector<std::pair<double, int>> chosen() const;

 private:
  // Columns: one a row for what is left of it, one a sort for its surplus, then the sets.
  [[nodiscard]] std::span<const int> rows_of(int column) const;
  [[nodiscard]] double reduced_cost(int column) const;
  int choose_entering(Limits& limits);
  void find_direction(int column);
  [[nodiscard]] int choose_leaving() const;
  std::size_t exchange(int place, int column);
  void update_lengths(int entering);
  void start_from_slacks();
  void refactor(Limits& limits);
  void compute_duals();
  double* inverse_column(int row) { return &inverse_[row * stride_]; }

  int rows_;
  int sorts_;
  std::size_t stride_;
  std::vector<double> amounts_;
  std::vector<double> costs_;  // Of the first columns; the others cost nothing.
  std::vector<bool> holds_previous_;
  std::vector<int> entries_;
  std::vector<std::size_t> first_entry_{0};
  std::vector<int> basis_;
  std::vector<double> values_;
  std::vector<double> inverse_;
  std::vector<double> duals_;
  std::vector<double> direction_;
  std::vector<double> pivot_row_;
  std::vector<std::pair<double, int>> shortlist_;  // Each column with its squared length.
  int pivots_ = 0;
};

}  // namespace loadstone
