#pragma once

#include <optional>
#include <vector>

#include "engine/engine.h"
#include "rules/problem/prices.h"
#include "rules/problem/ruled_schedule.h"

namespace loadstone {

/// What the searches under rules walk on: a whole schedule that may break rules, and a cost that leads back to them.
///
/// In each dimension, a machine pays a *price* for what it uses, from the LP's rates, and a *penalty* for what it uses
/// past its limit. The limit on time is the *target*. Each penalty has a weight of its own, which a search raises while
/// that limit stays broken. Costs are in units of an average job. A schedule is *at the goal* when it keeps every rule
/// and no load is above the goal, which is the target or more.
///
/// Only operations that IEEE 754 rounds exactly are used, here and in the searches, so `split` can rely on them.
class PenalisedSchedule {
 public:
  struct Term {
    double limit = 0;
    double price = 0;
    double unit = 0;  // Of an average job, in one of this dimension's amounts.
    double weight = 1;
  };

  /// A broken limit costs `least_breach` more than its excess, so that small ones are mended and not spread.
  PenalisedSchedule(const RuledProblem& problem, const Rates& rates, double price_weight, double least_breach);

  void assign(const Assignment& schedule);
  void set_rates(const Rates& rates);
  void set_price_weight(double weight);
  void aim(double target, double goal);
  void set_move_cap(std::size_t cap) { move_cap_ = cap; }
  void set_move_price(double price) { move_price_ = price; }
  /// Makes scatter, as RuledSchedule::preview() defines it, count beside the time that it stands for.
  void set_scatter_weight(double weight) { scatter_weight_ = weight; }
  /// Offers a schedule that is at the goal, and returns the next goal. If only rounded demands let it pass, it
  /// tightens the limits instead.
  [[nodiscard]] std::optional<double> offer_to(LocalIncumbent& incumbent);

  /// How the swap changes the cost. Infinite or NaN if a job cannot run where it would go.
  [[nodiscard]] double change(const Swap& swap);
  void apply(const Swap& swap);

  /// Multiplies the weights of the machine's broken limits.
  void raise_weights(int machine, double factor);
  /// Takes the weights of all limits that are kept, or of all, this share of the way back to 1.
  void fade_weights(double share, bool broken_too);
  void raise_move_weight(double factor) { move_weight_ = std::min(move_weight_ * factor, kMostWeight); }

  [[nodiscard]] const RuledSchedule& schedule() const { return schedule_; }
  [[nodiscard]] const Term* terms(int machine) const { return &terms_[std::size_t{1} * machine * dimensions_]; }
  [[nodiscard]] double least_breach() const { return least_breach_; }
  [[nodiscard]] double penalty(int machine) const { return penalty_of(machine, schedule_.use(machine)); }
  /// What one more move costs.
  [[nodiscard]] double move_cost() const { return move_price_ + (schedule_.moves() >= move_cap_ ? move_weight_ : 0); }
  [[nodiscard]] bool has_too_many_moves() const { return schedule_.moves() > move_cap_; }
  /// The machines that break a limit.
  [[nodiscard]] const std::vector<int>& broken() const { return broken_; }
  [[nodiscard]] bool is_at_goal() const { return short_of_goal_ == 0 && !has_too_many_moves(); }
  /// By how many average jobs the limits other than time are broken.
  [[nodiscard]] double excess() const;

  /// A machine of one of the types on which the job is cheapest.
  [[nodiscard]] int cheap_machine(int job, Random& random);

 private:
  static constexpr double kMostWeight = 1e6;

  [[nodiscard]] double penalty_of(int machine, const double* use) const {
    const Term* term = terms(machine);
    double total = 0;
    for (int at = 0; at < dimensions_; ++at) {
      const double over = use[at] - term[at].limit;
      total += over > 0 ? term[at].weight * ((over * term[at].unit) + least_breach_) : 0;
    }
    return total;
  }
  [[nodiscard]] double cost_of(int machine, const double* use) const;
  void review(int machine);
  void review_all();

  const RuledProblem& problem_;
  int dimensions_;
  double price_weight_;
  double least_breach_;
  RuledSchedule schedule_;
  Rates rates_;
  std::vector<Term> terms_;
  std::vector<double> costs_;  // By machine, as are the next two.
  std::vector<int> place_in_broken_;
  std::vector<char> is_short_;
  std::vector<int> broken_;
  int short_of_goal_ = 0;
  double goal_ = 0;
  std::size_t move_cap_;
  double scatter_weight_ = 0;
  double move_price_ = 0;
  double move_weight_ = 1;
  std::vector<double> after_;
  std::vector<int> cheap_types_;  // A few for each job, found when first asked for.
};

}  // namespace loadstone
