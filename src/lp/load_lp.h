#pragma once

#include <optional>
#include <span>
#include <vector>

#include "lp/basis.h"
#include "lp/candidates.h"
#include "lp/forest.h"
#include "lp/residual.h"
#include "lp/small_table.h"

namespace loadstone {

enum class LpStatus { kOptimal, kInfeasible, kCutOff, kStopped };

/// A dual simplex for the load LP. The dual has one weight a machine type: with each job on the pair of least
/// weight x time, the weighted average load is a lower bound, and the best weights make it the LP's value.
///
/// A pivot cuts the forest of split jobs where a share is negative, raises the weights of the overloaded side,
/// and moves jobs across in order of their cost ratio until the two sides are level. Copies of a machine are one
/// type with more capacity. Every time in the table must be positive.
class LoadLp {
 public:
  /// Both must outlive the solver. Times may change between solves.
  LoadLp(const TimeTable& times, const Fleet& fleet);

  /// Promises that the times will not change, which makes many solves of a small table quicker.
  void freeze_times() {
    if (SmallTable::suits(times_)) small_.emplace(times_);
  }

  /// Starts from the last basis, or cold the first time. Returns kCutOff as soon as the value is known to
  /// exceed `cutoff`.
  LpStatus solve(const Residual& residual, Limits& limits, double cutoff = kCannotRun);

  [[nodiscard]] const Basis& basis() const { return basis_; }
  void start_from(const Basis& basis) { basis_ = basis; }

  /// Dual weights by type, which sum to 1 over the machines. Whatever the status, certified_bound() may use them.
  [[nodiscard]] std::span<const double> weights() const { return weights_; }

  // The rest only after kOptimal.

  /// Too high by a relative 1e-9 at most.
  [[nodiscard]] double value() const { return value_; }
  /// The load of each machine in the first tier. A larger fixed load makes the value higher.
  [[nodiscard]] double level() const { return level_; }
  /// The type that takes a free job, less the shares that the basis's links give to others.
  [[nodiscard]] int home(int job) const { return homes_[job].index; }
  [[nodiscard]] bool is_split(int job) const { return link_count_[job] > 0; }
  /// The longest time among the pairs in the basis. The solution stays optimal for any threshold down to this.
  [[nodiscard]] double longest_pair() const;
  [[nodiscard]] std::size_t pivots() const { return pivots_; }

 private:
  enum class Side : char { kOutside, kRaised, kLowered };
  /// Where, as the raised side's weights are multiplied by `ratio`, a job becomes as cheap on the other side.
  struct Crossing {
    double ratio;
    int job;
    Candidate to;
  };

  LpStatus iterate(Limits& limits, double cutoff);
  bool relist(double width, Limits& limits);
  void restore_links();
  void sum_loads();
  void publish_weights();
  void check_optimum() const;

  bool cut_at_worst_fault(double level);
  int release_home(int job);
  void remove_link(int index);
  void move_home(int job, Candidate to);
  void add_link(int job, Candidate to);

  bool resize_list(std::size_t wanted, Limits& limits);
  bool pivot(int tier, Limits& limits);
  [[nodiscard]] double trusted_ratio() const;
  void note_crossing(int job, Candidate to, double cost_there, double& limit);
  void find_listed_crossings(double limit, Limits& limits);
  void find_crossings_in(SmallTable& table, Limits& limits);
  void note_crossings_from(int type, double& limit);
  bool find_all_crossings(Limits& limits);
  bool cross_until_level();
  void raise_weights(double ratio);
  void split_tier(int tier);
  bool promote_tier(int tier, Limits& limits);

  const TimeTable& times_;
  const Fleet& fleet_;
  std::vector<double> copies_;
  Residual residual_;
  Basis basis_;
  Forest forest_;
  Candidates candidates_;
  std::optional<SmallTable> small_;  // Stands in for a complete list of candidates.
  std::vector<int> by_side_;         // The raised members, and then the lowered.
  std::size_t fewest_candidates_ = 0;
  std::size_t wanted_candidates_ = 0;
  std::size_t scanned_ = 0;  // Work on this list so far.
  double usual_width_ = 0;   // Each solve starts with it, and widens the list only for itself.
  bool infeasible_ = false;
  std::vector<double> listed_weight_;  // The weights when the candidates were listed.

  std::vector<Candidate> homes_;
  std::vector<int> link_count_;
  std::vector<double> shed_;  // By job: the sum of its links' shares.
  std::vector<double> load_;  // By type, with each split job wholly at home.
  double largest_moved_ = 0;  // Since the loads were last summed afresh.

  std::vector<Side> side_;
  std::vector<int> members_;  // Of both sides.
  double raised_capacity_ = 0;
  double lowered_capacity_ = 0;
  double imbalance_ = 0;     // The raised side's level less the other's.
  double tipping_cost_ = 0;  // A job that costs more than this tips the balance, wherever it crosses.
  std::vector<Crossing> crossings_;
  std::vector<double> masked_weight_;

  std::vector<double> weights_;
  double value_ = 0;
  double level_ = 0;
  std::size_t pivots_ = 0;
};

}  // namespace loadstone
