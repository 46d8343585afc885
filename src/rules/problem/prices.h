#pragma once

#include <loadstone/proof.h>

#include <span>
#include <vector>

#include "base/limits.h"
#include "rules/problem/ruled_problem.h"

namespace loadstone {

/// What a unit of time and of each limit is worth on each machine type. A job *costs* what it uses at these rates.
/// There may also be a rate for the one place that a machine has for each of the first apart sets.
class Rates {
 public:
  Rates() = default;
  Rates(int types, int limits, int sets = 0)
      : width_(1 + limits), types_(types), sets_(sets), values_(types_ * (width_ + sets)) {}

  /// Time, and then one a limit.
  [[nodiscard]] std::span<double> of(int type) { return std::span(values_).subspan(type * width_, width_); }
  [[nodiscard]] std::span<const double> of(int type) const { return std::span(values_).subspan(type * width_, width_); }
  [[nodiscard]] std::vector<double>& all() { return values_; }

  [[nodiscard]] double cost(int type, double time, const double* demand) const {
    const double* rate = &values_[type * width_];
    double total = rate[0] * time;
    for (std::size_t at = 1; at < width_; ++at) total += rate[at] * demand[at - 1];
    return total;
  }

  [[nodiscard]] int num_sets() const { return sets_; }
  /// In all(), the rate of the first type for the job's first set; 0 if it has none.
  [[nodiscard]] std::size_t places_of(std::span<const int> sets) const {
    return sets.empty() || sets.front() >= sets_ ? 0 : types_ * (width_ + sets.front());
  }
  [[nodiscard]] double place(std::size_t places, int type) const { return places == 0 ? 0 : values_[places + type]; }

 private:
  std::size_t width_ = 1;
  std::size_t types_ = 0;
  int sets_ = 0;
  std::vector<double> values_;
};

/// Rates for time alone, by which types that are slower on average are cheaper.
Rates rates_by_speed(const RuledProblem& problem);

/// For each setup, the fewest machines that must do it if no load is above the target. Its jobs, and the setups that
/// only they need, take so much time; and each machine has the target, less the setups that all its jobs need.
/// More than the fleet has, if no number is enough.
class Spills {
 public:
  explicit Spills(const RuledProblem& problem);

  [[nodiscard]] std::vector<double> machines_needed(double target) const;

 private:
  double too_many_;
  double margin_;
  std::vector<int> order_;  // Setups with few jobs first.
  Lists common_;            // By setup: those that all its jobs need, itself included.
  std::vector<double> work_;
  std::vector<double> least_time_;
  std::vector<std::size_t> users_;
};

/// The bound that any rates prove: if every job takes its cheapest pair among those no longer than a target, and each
/// setup is done as often as it must be, the fleet must have room for the cost.
class PricedBound {
 public:
  explicit PricedBound(const RuledProblem& problem) : problem_(problem), spills_(problem) {}

  /// Each job's least cost. Infinite for one that has no pair.
  [[nodiscard]] std::vector<double> job_costs(const Rates& rates, double target) const;
  /// By setup: its least cost on any type.
  [[nodiscard]] std::vector<double> setup_costs(const Rates& rates) const;
  /// Below this load, and within the target, nothing fits. It is computed with a margin for rounding, and may be
  /// infinite.
  [[nodiscard]] double least_load(const Rates& rates, double target) const;
  /// The largest target that the rates are found to refute, from `low` to `high`; below `low` if there is none.
  /// A pass over the pairs is charged to the limits, and there are up to `passes`.
  [[nodiscard]] double refuted(const Rates& rates, double low, double high, int passes, Limits& limits) const;

  [[nodiscard]] const Spills& spills() const { return spills_; }

 private:
  const RuledProblem& problem_;
  Spills spills_;
};

/// The certificate that nothing fits a target, for a problem without groups. The prices are by job, and are scaled up
/// to whole numbers, as are the rates and the setups' prices.
Proof ruled_proof(const RuledProblem& problem, double target, std::span<const double> prices, const Rates& rates,
                  std::span<const double> setup_prices = {});

/// The same for a target that the rates refute.
Proof priced_proof(const RuledProblem& problem, const PricedBound& bound, const Rates& rates, double target);

}  // namespace loadstone
