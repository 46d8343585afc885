#pragma once

#include <cfloat>
#include <span>
#include <vector>

#include "check/rules/whole_problem.h"

namespace loadstone::checker {

/// A rate times an amount, summed over all dimensions, is off by less than this share in doubles.
inline double rounding_margin(std::size_t dimensions) { return static_cast<double>(dimensions + 8) * DBL_EPSILON; }

struct Prices {
  std::vector<Price> of_job{};
  std::vector<Price> of_setup{};
};

/// A machine with its busy time and its pinned jobs. Its *dimensions* are time, and then WholeProblem::limits.
struct Start {
  int type = 0;
  std::vector<Wide> room{};  // By dimension.
  std::vector<int> pinned{};
  Price worth = 0;  // Of the pinned jobs and their setups.
};

/// Finds the greatest worth of a set of jobs on one machine, depth first. What fits is decided in whole numbers.
/// A branch is cut by a Lagrangian bound, which holds at any rates, and is raised by more than its rounding errors.
class WorthSearch {
 public:
  /// `jobs` holds all that are not pinned to a machine, fit the type alone and are worth something. `rates` is a guess
  /// at what a unit of each dimension is worth, and is improved.
  WorthSearch(const WholeProblem& problem, const Prices& prices, const Start& start, std::span<const int> jobs,
              std::vector<double>& rates);

  /// Narrows the range until it is no wider than `tolerance`, or the work is spent.
  void narrow(Range& range, Price tolerance, Work& work);
  /// More work would not help: the sets hold too many jobs.
  [[nodiscard]] bool is_too_deep() const { return is_too_deep_; }

 private:
  struct Candidate {
    Wide time = 0;
    double price = 0;
    double weight = 0;  // What it uses at the rates, without setups, rounded down.
    int job = 0;
  };
  using Candidates = std::span<const Candidate>;

  [[nodiscard]] Wide amount(const Candidate& one, std::size_t dimension) const;
  [[nodiscard]] bool fits(const Candidate& one) const;
  /// Puts a job on the machine, or with a sign of -1 takes it off.
  void place(const Candidate& one, int sign);

  void weigh();
  void tune_rates(Work& work);
  [[nodiscard]] double weighted_room() const;
  /// The price for its weight of the first that overfills the room, or 0.
  [[nodiscard]] double split_ratio(Candidates open) const;
  [[nodiscard]] double gain_bound(Candidates open, double ratio, bool charges_setups);
  [[nodiscard]] double least_gain_bound(Candidates open, double ratio, double enough);
  [[nodiscard]] Price greedy_worth();
  bool descend(Candidates open, std::size_t depth, std::size_t stored);

  const WholeProblem& problem_;
  const Prices& prices_;
  int type_;
  std::vector<double>& rates_;
  double margin_;
  std::vector<Candidate> candidates_;  // The most price for its weight first.
  bool has_setup_prices_;

  std::vector<Wide> room_;
  Price worth_;
  std::vector<int> users_;    // By setup: the jobs on the machine that need it.
  std::vector<int> holders_;  // By label.

  std::vector<double> setup_times_;
  std::vector<double> debt_;  // By setup, as is the next.
  std::vector<std::uint64_t> seen_in_;
  std::uint64_t bounds_made_ = 0;
  std::vector<std::vector<Candidate>> open_at_;  // By depth.
  Price best_ = 0;
  Price tolerance_ = 0;
  Work* work_ = nullptr;
  bool is_too_deep_ = false;
};

}  // namespace loadstone::checker
