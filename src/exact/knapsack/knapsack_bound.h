#pragma once

#include <optional>
#include <span>
#include <vector>

#include "exact/knapsack/counted_knapsack.h"
#include "exact/knapsack/knapsack.h"
#include "exact/tree/domains.h"

namespace loadstone {

/// Gives each job a price and lets each machine pack the most valuable jobs that fit. If all machines together are
/// worth less than all jobs, no schedule fits. This is the Lagrangian dual of the configuration LP, which Åblad,
/// Strömberg and Spensieri (2021) showed to be strong for this problem; prices come from the volume algorithm of
/// Barahona and Anbil. The test itself is in whole numbers, so poor prices can fail to prove but never prove wrongly.
///
/// A table never has more than a fixed number of cells. A larger room is measured in coarser cells, with sizes
/// rounded down, so the cost does not depend on the unit of time.
class KnapsackBound {
 public:
  explicit KnapsackBound(Domains& domains);

  static bool is_affordable(const Domains& domains);
  /// Whether a room this large is measured exactly.
  static bool is_exact_up_to(double ticks);

  /// Whether these times are so alike that tables will count jobs.
  static bool are_alike(std::span<const double> times);

  /// `slack` is the target less the LP's bound. Where it is wide and tables are coarse anyway, they are made coarser
  /// still, and the tiniest jobs get the price 0 and are left out.
  void start_from(std::span<const double> weights, double slack);

  /// After start_from(): takes the best of the LP's prices, more even ones, and those remembered from another target.
  void choose_start(std::span<const double> remembered, Limits& limits);
  /// Writes each of the problem's jobs' price, as a multiple of the LP's.
  void remember(std::vector<double>& remembered, int problem_jobs) const;

  /// Starts a round of about `iterations` on the domains as they are now. False if no priced job is open.
  bool begin(int iterations);

  enum class NodeStatus { kNothingFits, kOpen, kAllPacked, kPaused };
  /// Improves the prices, then rules out the pairs that they show to be too dear. It pauses between iterations
  /// when the slice is spent; call it again to go on.
  NodeStatus tighten(Limits& slice, Limits& limits);

  /// How much of its job a pair takes in the recent packings.
  [[nodiscard]] double share(int pair) const { return share_[pair]; }
  /// After kAllPacked: a machine for every job with a price.
  [[nodiscard]] const Assignment& packing() const { return packing_; }

  [[nodiscard]] const std::vector<double>& prices() const { return prices_; }
  void set_prices(const std::vector<double>& prices) { prices_ = prices; }

 private:
  /// Copies of a type with the same room pack alike, and are solved once.
  struct Bin {
    int type;
    int machine;
    int count;
    int capacity;
    int most_jobs;
    std::optional<CountedKnapsack::Capacity> counted;
    std::vector<Knapsack::Item> items;  // Labelled by pair.
  };

  void gather_bins();
  void measure_items(Bin& bin, double room);
  bool measure_by_count(Bin& bin, double room);
  std::size_t work_on(const Bin& bin) { return bin.counted ? counted_.take_work() : knapsack_.cells() / 8; }
  void set_profits(const std::vector<double>& at_prices);
  void price_items(Bin& bin) const;
  std::int64_t pack_all(Limits& limits);
  void step_prices(std::int64_t surplus);
  bool rule_out_dear_pairs(Limits& limits);

  Domains& domains_;
  std::vector<double> prices_;
  std::vector<double> lp_prices_;
  Knapsack knapsack_;
  CountedKnapsack counted_;
  std::vector<int> job_of_pair_;
  std::vector<int> open_jobs_;
  std::vector<std::vector<int>> pairs_of_type_;
  std::vector<Bin> bins_;
  std::size_t num_bins_ = 0;
  std::vector<std::int32_t> profit_;
  std::int64_t total_profit_ = 0;
  std::vector<int> cover_;
  std::vector<std::pair<int, int>> packed_pairs_;  // With the number of copies that took each.
  std::vector<int> labels_;
  std::vector<double> times_;
  std::vector<Knapsack::Alternatives> alternatives_;
  std::vector<double> share_;
  std::vector<double> direction_;
  std::vector<double> trial_;
  std::vector<std::int64_t> loss_if_in_;
  std::vector<std::int64_t> loss_if_out_;
  Assignment packing_;
  std::size_t places_ = 0;    // The most jobs that all machines can take.
  bool counts_jobs_ = false;  // Times are large and alike.
  double least_cell_ = 1;
  int iteration_ = 0;
  int iterations_ = 0;
  int failures_ = 0;
  double step_ = 0;
  double best_ = 0;
  double total_price_ = 0;
};

}  // namespace loadstone
