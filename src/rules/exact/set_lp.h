#pragma once

#include <memory>
#include <vector>

#include "exact/configuration/master.h"
#include "rules/exact/set_search.h"
#include "rules/problem/prices.h"

namespace loadstone {

/// Jobs for one machine of a class.
struct MachineSet {
  int machine_class = 0;
  std::vector<int> jobs;
  double loss = 0;  // How far its price is below the best for its class.
};

/// The configuration LP with the rules in its pricing: can the machines cover every job, if each may mix fractions of
/// sets that keep the rules and the target? It is solved as ConfigurationLp is, and likewise says "no" only when
/// whole-number prices prove it.
class SetLp {
 public:
  enum class Status { kRefuted, kCovered, kPaused };

  /// The rates give the first prices.
  SetLp(const RuledProblem& problem, const Rates& rates, double target);

  /// Sets found for earlier targets are used again.
  void ask(double target);
  /// With `to_optimum` it goes on past the first cover, to the prices that leave the least surplus.
  Status solve(bool to_optimum, Limits& limits);
  /// Makes the best prices so far the present ones.
  void take_best_prices() { propose(centre_); }

  /// How much more the machines can hold, at the present prices, than the jobs are worth. Below 0, nothing fits.
  double surplus(double target, Limits& limits);
  /// After surplus(): the sets whose loss is at most `slack`. In a schedule, losses add up to the surplus at most.
  /// Returns false if there are more than `most`, or the work ran out.
  bool list_sets(double target, double slack, std::size_t most, std::int64_t work, std::vector<MachineSet>& sets,
                 Limits& limits);

  /// After kRefuted, or a surplus below 0.
  [[nodiscard]] Proof proof(double target) const;

 private:
  void propose(std::span<const double> prices);
  void prepare(int machine_class, double target, bool lists_all, Limits& limits);
  double maximise(std::int64_t work, std::vector<int>& best, double& found, Limits& limits);
  bool generate(Limits& limits);
  bool offer(int machine_class, std::span<const int> jobs);
  void add_to_master(const MachineSet& set);
  [[nodiscard]] int class_row(int machine_class) const {
    return static_cast<int>(problem_.free_jobs.size()) + machine_class;
  }
  [[nodiscard]] double copies(int machine_class) const {
    return static_cast<double>(problem_.classes[machine_class].machines.size());
  }

  const RuledProblem& problem_;
  SetSearch search_;
  RuledSchedule scratch_;
  Rates rates_;                  // By class, not by type.
  std::vector<double> rewards_;  // By class, as is the next.
  std::vector<double> worth_;
  std::vector<double> penalties_;  // By row.
  std::vector<int> row_of_job_;
  double target_ = 0;
  std::unique_ptr<Master> master_;
  std::vector<std::pair<double, MachineSet>> known_;  // Each with its load.

  std::vector<double> centre_;  // By job: the prices with the best bound on the master's value.
  double centre_bound_ = 0;
  double smoothing_ = 0;
  std::vector<double> prices_;
  double price_scale_ = 1;
  double surplus_ = 0;
  bool has_rewards_ = true;
  Random random_{1};
};

}  // namespace loadstone
