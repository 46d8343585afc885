#include "exact/configuration/master.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/random.h"
#include "lp/kernels.h"

#include "problem/tolerances.h"

namespace loadstone {
namespace {

// The simplex takes a smaller gain, pivot, shortfall or entry of the inverse for rounding noise.
constexpr double kLeastGain = 1e-8;
constexpr double kLeastPivot = 1e-7;
constexpr double kFeasibility = 1e-10;
constexpr double kLeastEntry = 1e-13;
// Ties stall the simplex, so each sort has up to this much less than its jobs.
constexpr double kDemandJitter = 1e-7;
// The inverse is made afresh after this many pivots a row, before rounding errors add up.
constexpr int kPivotsToRefactor = 20;
// Pivots choose among the columns that looked best at the last full scan: this many, and one a row.
constexpr int kShortlisted = 30;
constexpr int kNoColumn = -1;

}  // namespace

Master::Master(std::span<const double> amounts, std::span<const double> penalties, std::span<const double> rewards,
               std::vector<bool> holds_previous)
    : rows_(static_cast<int>(amounts.size())),
      sorts_(static_cast<int>(penalties.size())),
      stride_((amounts.size() + 7) / 8 * 8),
      amounts_(amounts.begin(), amounts.end()),
      costs_(penalties.begin(), penalties.end()),
      holds_previous_(std::move(holds_previous)),
      direction_(stride_) {
  holds_previous_.resize(sorts_);
  for (const double reward : rewards) costs_.push_back(-reward);
  for (int row = 0; row < sorts_; ++row) amounts_[row] -= kDemandJitter * (0.1 + unit_interval(scramble(row + 1)));
  start_from_slacks();
}

void Master::start_from_slacks() {
  inverse_.assign(rows_ * stride_, 0);
  basis_.resize(rows_);
  for (int row = 0; row < rows_; ++row) {
    inverse_column(row)[row] = 1;
    basis_[row] = row;
  }
  values_ = amounts_;
  values_.resize(stride_);
  duals_ = costs_;
}

void Master::add(std::span<const int> rows) {
  entries_.insert(entries_.end(), rows.begin(), rows.end());
  first_entry_.push_back(entries_.size());
}

std::span<const int> Master::rows_of(int column) const {
  const std::size_t set = column - rows_ - sorts_;
  return std::span(entries_).subspan(first_entry_[set], first_entry_[set + 1] - first_entry_[set]);
}

void Master::drop_rewards() {
  std::fill(costs_.begin() + sorts_, costs_.end(), 0);
  compute_duals();
}

void Master::compute_duals() {
  for (int row = 0; row < rows_; ++row) {
    duals_[row] = 0;
    for (int place = 0; place < rows_; ++place)
      duals_[row] += basis_[place] < rows_ ? costs_[basis_[place]] * inverse_column(row)[place] : 0;
  }
}

double Master::reduced_cost(int column) const {
  if (column < rows_) return costs_[column] - duals_[column];
  if (const int row = column - rows_; row < sorts_) return duals_[row] - (holds_previous_[row] ? duals_[row - 1] : 0);
  double cost = 0;
  for (const int row : rows_of(column)) cost -= duals_[row];
  return cost;
}

/// Devex pricing (Harris, 1973) over the shortlist.
int Master::choose_entering(Limits& limits) {
  for (bool is_fresh = false;; is_fresh = true) {
    int best = kNoColumn;
    double best_score = 0;
    for (const auto& [length, column] : shortlist_) {
      const double cost = reduced_cost(column);
      if (cost < -kLeastGain && cost * cost > best_score * length) {
        best_score = cost * cost / length;
        best = column;
      }
    }
    limits.spend(8 * shortlist_.size());
    if (best != kNoColumn || is_fresh) return best;
    shortlist_.clear();
    const int columns = rows_ + sorts_ + static_cast<int>(first_entry_.size()) - 1;
    for (int column = 0; column < columns; ++column) {
      if (const double cost = reduced_cost(column); cost < -kLeastGain) shortlist_.emplace_back(cost, column);
    }
    limits.spend(entries_.size() + rows_);
    if (const int most = kShortlisted + rows_; std::ssize(shortlist_) > most) {
      std::ranges::partial_sort(shortlist_, shortlist_.begin() + most);
      shortlist_.resize(most);
    }
    for (auto& [length, column] : shortlist_) length = 1;
  }
}

void Master::find_direction(int column) {
  std::ranges::fill(direction_, 0);
  const auto add_row = [&](int row, double sign) {
    add_scaled(inverse_column(row), static_cast<int>(stride_), sign, direction_.data());
  };
  if (column >= rows_ + sorts_) {
    for (const int row : rows_of(column)) add_row(row, 1);
  } else {
    add_row(column % rows_, column < rows_ ? 1 : -1);
    if (column >= rows_ && holds_previous_[column - rows_]) add_row(column - rows_ - 1, 1);
  }
}

/// Of the places that nearly tie in the ratio test, the one with the largest pivot.
int Master::choose_leaving() const {
  double longest_step = std::numeric_limits<double>::infinity();
  for (int place = 0; place < rows_; ++place) {
    if (direction_[place] > kLeastPivot)
      longest_step = std::min(longest_step, (std::max(values_[place], 0.0) + kFeasibility) / direction_[place]);
  }
  int best = kNoColumn;
  double largest = kLeastPivot;
  for (int place = 0; place < rows_; ++place) {
    if (direction_[place] > largest && values_[place] <= longest_step * direction_[place]) {
      largest = direction_[place];
      best = place;
    }
  }
  return best;
}

/// Returns the work.
std::size_t Master::exchange(int place, int column) {
  const double cost = reduced_cost(column);
  const double pivot = direction_[place];
  const auto size = static_cast<int>(stride_);
  const auto eliminate = [&](double* vector) {
    const double factor = vector[place] / pivot;
    add_scaled(direction_.data(), size, -factor, vector);
    return vector[place] = factor;
  };
  std::size_t work = 16 * stride_;
  eliminate(values_.data());
  pivot_row_.assign(rows_, 0);
  for (int row = 0; row < rows_; ++row) {
    if (std::abs(inverse_column(row)[place]) < kLeastEntry) continue;
    pivot_row_[row] = eliminate(inverse_column(row));
    duals_[row] += cost * pivot_row_[row];
    work += 4 + (stride_ / 8);
  }
  basis_[place] = column;
  return work;
}

void Master::update_lengths(int entering) {
  const double entered = std::ranges::find(shortlist_, entering, &std::pair<double, int>::second)->first;
  for (auto& [length, column] : shortlist_) {
    double entry = 0;
    if (column < rows_ + sorts_) {
      entry = pivot_row_[column % rows_];
      if (column >= rows_ && holds_previous_[column - rows_]) entry -= pivot_row_[column - rows_ - 1];
    } else {
      for (const int row : rows_of(column)) entry += pivot_row_[row];
    }
    length = std::clamp(entry * entry * entered, length, 1e12);
  }
}

/// Brings the basis's columns in again, from the slacks. If that ends infeasible, the slacks stay.
void Master::refactor(Limits& limits) {
  const std::vector<int> wanted = basis_;
  std::vector<bool> is_kept(rows_);
  for (const int column : wanted) {
    if (column < rows_) is_kept[column] = true;
  }
  start_from_slacks();
  for (const int column : wanted) {
    if (column < rows_) continue;
    find_direction(column);
    int best = kNoColumn;
    for (int place = 0; place < rows_; ++place) {
      if (!is_kept[place] &&
          std::abs(direction_[place]) > (best == kNoColumn ? kLeastPivot : std::abs(direction_[best])))
        best = place;
    }
    if (best == kNoColumn) continue;
    limits.spend(exchange(best, column));
    is_kept[best] = true;
  }
  if (std::ranges::min(values_) < -kNegligible) start_from_slacks();
}

bool Master::optimise(Limits& limits) {
  while (limits.spend(1)) {
    const int column = choose_entering(limits);
    if (column == kNoColumn) return true;
    find_direction(column);
    const int place = choose_leaving();
    if (place != kNoColumn) {
      values_[place] = std::max(values_[place], 0.0);
      limits.spend(exchange(place, column));
      update_lengths(column);
    }
    // The LP is bounded, so a column that nothing stops shows rounding error.
    if (++pivots_ % (kPivotsToRefactor * rows_) == 0 || place == kNoColumn) refactor(limits);
  }
  return false;
}

double Master::value() const {
  double total = 0;
  for (int row = 0; row < rows_; ++row) total += duals_[row] * amounts_[row];
  return total;
}

double Master::left_over() const {
  double total = 0;
  for (int place = 0; place < rows_; ++place) total += basis_[place] < sorts_ ? values_[place] : 0;
  return total;
}

std::vector<std::pair<double, int>> Master::chosen() const {
  std::vector<std::pair<double, int>> sets;
  for (int place = 0; place < rows_; ++place) {
    if (basis_[place] >= rows_ + sorts_ && values_[place] > kLeastUse)
      sets.emplace_back(values_[place], basis_[place] - rows_ - sorts_);
  }
  return sets;
}

}  // namespace loadstone
