#pragma once

#include <cstdint>
#include <memory>
#include <set>
#include <vector>

#include "exact/configuration/classes.h"
#include "exact/configuration/master.h"
#include "exact/knapsack/packer.h"

namespace loadstone {

/// A set of jobs for one machine.
struct Configuration {
  int bin = 0;
  std::vector<int> sorts;  // In order, once for each job.

  auto operator<=>(const Configuration&) const = default;
};

/// What is still to be packed, and into what.
struct Remainder {
  std::vector<int> jobs;      // By sort.
  std::vector<int> machines;  // By bin.
};

/// The configuration LP: can the machines cover every job, if each may mix fractions of sets that fit? It is solved
/// by column generation (Gilmore and Gomory, 1961), with prices smoothed towards the best so far (Wentges, 1997).
/// "No" is said only when whole-number prices prove it, so a fault in the master cannot make a false bound.
class ConfigurationLp {
 public:
  enum class CoverStatus { kRefuted, kCovered, kPaused };

  explicit ConfigurationLp(const Classes& classes);

  /// Sets found for earlier questions are used again. `capacity` is the target in ticks.
  void ask(const Remainder& remainder, std::int64_t capacity);
  /// With `to_optimum` it goes on past the first cover, to the one that leaves the most machines idle.
  CoverStatus solve(bool to_optimum, Limits& limits);

  /// By sort. After kRefuted, these are the proof.
  [[nodiscard]] const std::vector<std::int32_t>& prices() const { return prices_; }
  /// Whether the prices refute another capacity too.
  bool refutes(std::int64_t capacity, Limits& limits);

  /// After kCovered: the sets in use, the most used first.
  [[nodiscard]] std::vector<std::pair<double, Configuration>> cover() const;

  /// The sets that could hold a job of this sort in a packing of the remainder, judged by the prices, the most
  /// valuable first. Sets with room for another job are left out. Returns false if there are more than it lists.
  bool list_sets_with(int sort, const Remainder& remainder, std::span<const std::int32_t> prices,
                      std::vector<Configuration>& sets, Limits& limits);

 private:
  void load_packer(int bin, const Remainder& remainder, std::span<const std::int32_t> prices, std::int64_t room,
                   bool for_best_only);
  std::int64_t surplus(const Remainder& remainder, std::span<const std::int32_t> prices, std::int64_t capacity,
                       std::vector<std::int64_t>& worth, Limits& limits);
  void propose(std::span<const double> prices);
  bool generate(Limits& limits);
  bool offer_set(int bin, std::span<const int> sorts);
  void add_to_master(Configuration set);

  const Classes& classes_;
  Packer packer_;
  Remainder remainder_;
  std::int64_t capacity_ = 0;
  std::unique_ptr<Master> master_;
  std::vector<int> row_of_sort_;
  std::vector<int> row_of_bin_;
  std::vector<Configuration> columns_;
  std::set<Configuration> known_;  // From earlier questions.

  std::vector<double> centre_;  // The prices with the best bound on the master's value.
  double centre_bound_ = 0;
  double smoothing_ = 0;
  std::vector<std::int32_t> prices_;
  double price_scale_ = 1;
  std::int64_t surplus_ = 0;
  bool has_rewards_ = true;
  bool has_branched_ = false;
};

}  // namespace loadstone
