#pragma once

// A search for a schedule at the goal, by constraint weighting (Morris's "breakout", 1993).
//
// It takes a machine that breaks a limit, and looks through some partners for the trade of a few jobs each way that
// lowers the penalised cost most. If there is none, the weights of that machine's broken limits rise, until passing
// the excess on pays. So an excess wanders until it meets room. The schedule is always whole, and only a trade whose
// exact change is a gain is made.

#include <vector>

#include "rules/search/penalised_schedule.h"
#include "rules/search/trade_kernel.h"

namespace loadstone {

class TradeSearch {
 public:
  TradeSearch(const RuledProblem& problem, const Rates& rates, Random random);

  void assign(const Assignment& schedule);
  /// Returns true at the goal, and false at the limit.
  bool reach_goal(Limits& limits);

  /// Between weights that rise gently and harshly. It starts with those that usually suit the fleet.
  void change_temper();
  [[nodiscard]] bool is_harsh() const { return is_harsh_; }

  PenalisedSchedule& state() { return state_; }

 private:
  /// A machine's lots. Each is an earlier one and one more job; the first few are single jobs.
  struct Lots {
    int count = 0;  // 0 if they must be drawn again.
    int singles = 0;
    std::array<int, kMostLots> job{};
    std::array<std::uint8_t, kMostLots> rest{};
    std::array<std::uint8_t, kMostLots> single{};  // The lot that is `job` alone.

    /// From a figure for each single job to one for each lot.
    void add_up(ByLot& values) const;
    void list(int lot, std::vector<int>& jobs) const;
  };
  /// The figures of one side that depend on its partner.
  struct Side {
    ByLot times{};
    ByLot clashes{};
    ByLot prices{};
    std::vector<TradeTerm> terms;
  };

  void draw_lots(int machine);
  TradeSide prepare(int machine, int partner, Side& side);
  [[nodiscard]] int choose_partner(int machine);
  bool improve(int machine, Limits& limits);
  void consider(int machine, int partner);
  std::uint64_t try_chain(int machine, int partner);
  ByLot* uses(int machine) { return &uses_[std::size_t{1} * machine * dimensions_]; }

  const RuledProblem& problem_;
  int dimensions_;
  int lookups_;  // Setups and apart sets of an average job, for counting work.
  PenalisedSchedule state_;
  Random random_;
  bool is_harsh_;
  std::vector<double> scales_;  // By dimension: a power of two that brings amounts into a float's range.
  std::vector<Lots> lots_;
  std::vector<ByLot> uses_;  // By machine and dimension.
  std::array<Side, 2> sides_;
  std::array<std::vector<int>, 2> traded_;
  std::array<std::vector<int>, 2> best_traded_;
  int best_partner_ = kNoMachine;
  double best_change_ = 0;
  std::vector<int> changed_;  // Machines that may have a cheaper trade, though they break nothing.
  int next_partner_ = 0;
  int raises_ = 0;
};

}  // namespace loadstone
