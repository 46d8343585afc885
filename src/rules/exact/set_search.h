#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "base/limits.h"
#include "rules/problem/ruled_schedule.h"

namespace loadstone {

/// The knapsack problem under rules: the sets of jobs that one machine can take, by their price.
///
/// It is a depth-first search. The dimensions are merged into one by a rate for each (a surrogate constraint), which
/// gives Dantzig's bound, and each node keeps only the jobs that still fit and could still reach the price wanted.
/// Unpaid setups cancel the gains of their jobs, up to their cost, in a Lagrangian bound.
class SetSearch {
 public:
  static constexpr int kAnyJob = -1;
  /// Gets a set and its price, and returns the least price that is wanted from now on.
  using Visitor = std::function<double(std::span<const int>, double)>;

  explicit SetSearch(const RuledProblem& problem);

  /// Prices are whole numbers, by job. `rates` is a first guess at those of time and the limits, in any scale, and
  /// is improved. Jobs with no price are left out unless `lists_all`.
  void prepare(int machine, double target, std::span<const double> prices, std::span<double> rates, bool lists_all);
  /// No set is worth more.
  [[nodiscard]] double upper_bound() const { return upper_bound_; }
  [[nodiscard]] int num_candidates() const { return static_cast<int>(items_.size()); }

  /// Visits the sets that are worth `wanted` and hold the candidate `lead`. Returns false if the work ran out first.
  bool search(int lead, double wanted, std::int64_t work, const Visitor& visit, Limits& limits);

 private:
  struct Item {
    int job;
    double price;
    double time;
    double weight;  // By the rates, without setups.
  };
  struct Fill {
    double price = 0;
    double ratio = 0;  // Of the first item that is not taken whole.
    std::size_t end = 0;
    double share = 0;
  };

  void weigh(std::span<const double> rates);
  [[nodiscard]] static Fill fill(std::span<const Item> items, double room);
  [[nodiscard]] double weighted_room(std::size_t depth) const;
  [[nodiscard]] double bound_with_setups(std::span<const Item> items, double room, double ratio);
  [[nodiscard]] double unpaid_time(int job) const;
  bool take(const Item& item, std::span<const Item> others, std::size_t depth, double price, double least_gain,
            double ratio);
  bool descend(std::size_t depth, double price);

  const RuledProblem& problem_;
  RuledSchedule pinned_;
  std::size_t width_;
  int machine_ = 0;
  int type_ = 0;
  std::vector<double> rates_;
  std::vector<Item> items_;  // The best ratio first.
  double upper_bound_ = 0;

  std::vector<std::vector<Item>> candidates_;  // By depth, as is the next.
  std::vector<double> room_;
  std::vector<int> paid_;     // By setup.
  std::vector<int> held_;     // By apart set.
  std::vector<double> debt_;  // By setup.
  std::vector<int> path_;
  double wanted_ = 0;
  std::int64_t work_left_ = 0;
  const Visitor* visit_ = nullptr;
};

}  // namespace loadstone
