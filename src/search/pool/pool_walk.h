#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/limits.h"
#include "base/random.h"
#include "problem/schedule.h"
#include "search/cheapest_types.h"
#include "search/pool/ejections.h"

namespace loadstone {

/// A walk over packings that never overload a machine: jobs that do not fit wait in a *pool*. One or two pooled
/// jobs go where the jobs that they push out are worth the least, if that is less than they are worth themselves.
/// A job that finds no such place becomes worth more.
///
/// On like machines this is the consistent neighbourhood search of Buljubašić and Vasquez (2016) for bin packing.
/// With one job a machine it is Bertsekas's auction, and where jobs have few machines, the prices lead along
/// augmenting paths. A step looks at a bounded window of machines, so it costs the same on any fleet.
class PoolWalk {
 public:
  /// The machines that a job bids for.
  enum class Reach { kAny, kCheapestTypes };

  PoolWalk(const Problem& problem, Random& random, Reach reach = Reach::kAny)
      : problem_(problem), random_(random), reach_(reach), schedule_(problem) {}

  /// Prices start as each job's least weighted time within the ceiling. Returns false if a limit was met.
  bool start(std::span<const double> weights, double ceiling, const Assignment& schedule, Limits& limits);
  /// Pushes jobs out of the machines that are above it.
  void set_target(double target);
  /// A job that finds no place gains this share of its price. More is quicker, and packs less tightly.
  void set_rise(double rise) { rise_ = rise; }

  /// The pool must not be empty.
  void step(Limits& limits);

  [[nodiscard]] bool is_complete() const { return pool_.empty(); }
  /// The weighted time in the pool.
  [[nodiscard]] double unplaced() const { return unplaced_; }
  /// Pooled jobs have no machine.
  [[nodiscard]] const Assignment& schedule() const { return schedule_.assignment(); }

 private:
  void list_near_pairs(double ceiling, Limits& limits);
  void collect_bids(int job, int partner);
  bool push_in(int machine, std::uint32_t way, int job, int partner);
  void take_out(int machine, std::uint32_t places, std::size_t first = 0);
  void list_ways(int machine);
  [[nodiscard]] double room(int machine) const { return target_ - schedule_.loads()[machine]; }

  const Problem& problem_;
  Random& random_;
  Reach reach_;
  std::vector<double> weights_;
  std::optional<CheapestTypes> cheapest_;
  std::vector<std::vector<int>> near_;  // By job: positions in its row.
  std::vector<double> least_;           // By job: its least weighted time.
  std::vector<double> price_;
  double target_ = 0;
  double time_unit_ = 1;  // These two bring figures into the range of floats.
  double price_unit_ = 1;
  double rise_ = 0;
  double waste_weight_ = 0;

  Schedule schedule_;
  std::vector<std::array<std::uint32_t, Ejections::kWays>> ways_;  // By machine. A way has a bit for each place.
  std::vector<Ejections> ejections_;
  std::vector<int> pool_;
  double unplaced_ = 0;
  std::vector<Bid> bids_;
  std::size_t num_bids_ = 0;
};

}  // namespace loadstone
