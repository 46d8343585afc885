#include <algorithm>
#include <bit>
#include <map>

#include "exact/tree/prover.h"
#include "lp/kernels.h"
#include "problem/ticks.h"

namespace loadstone {
namespace {

// A set of jobs is one word. Lists past these sizes take too long to make or to search, and a lower target is tried.
constexpr int kMostCoverJobs = 64;
constexpr std::size_t kMostHalfSets = 1100000;
constexpr std::size_t kMostCoverSets = 400000;
constexpr std::size_t kMostPairings = 8'000'000;
// It retires after so many targets in a row that were too much. The rest is its claim on the threads.
constexpr int kMostRefusals = 10;
constexpr double kCoverPrior = 1.5;
constexpr double kCoverHeadStart = 3e5;

using JobSet = std::uint64_t;

/// A complete search for a few dozen jobs, at a cost that does not depend on how fine the times are.
///
/// Under the LP's weights, all machines together may waste only the slack, so each must be nearly full. The sets
/// that are so are listed by meeting in the middle (Horowitz and Sahni, 1974), and the search covers the jobs with
/// them, largest job first, as in Schreiber and Korf's cached iterative weakening (2014).
class CoverSearch final : public Decider {
 public:
  CoverSearch(const Problem& problem, std::span<const double> weights, double target)
      : problem_(problem), weights_(weights.begin(), weights.end()), target_(target), ticks_(problem.grid, target) {}

  /// Returns false if the sets are too many.
  bool list_sets(Limits& limits) {
    if (!describe()) return true;
    for (int bin = 0; bin < std::ssize(bins_); ++bin) {
      if (!list_sets_of(bin, limits)) return false;
    }
    std::ranges::sort(sets_, {}, [](const Set& set) { return std::tuple(set.waste, set.jobs, set.bin); });
    limits.spend(32 * sets_.size());
    const JobSet all = ~JobSet{0} >> static_cast<unsigned>(kMostCoverJobs - problem_.num_jobs());
    path_.push_back({all, slack_, 0, sets_.size(), 0});
    return true;
  }

  bool run(LocalIncumbent& incumbent, Limits& slice, Limits& /*whole*/) override {
    if (incumbent.makespan() <= target_ || incumbent.bound() > target_) return true;
    while (!path_.empty()) {
      if (!slice.spend(8)) return false;
      Node& level = path_.back();
      const JobSet largest = level.open & -level.open;
      while (level.next < level.end && (sets_[level.next].jobs & largest) == 0) ++level.next;
      if (level.next == level.end) {
        sets_.resize(level.begin);
        path_.pop_back();
        if (!path_.empty()) ++bins_[sets_[path_.back().next - 1].bin].free;
        continue;
      }
      const Set set = sets_[level.next++];
      if (set.jobs == level.open) {
        if (incumbent.offer(schedule())) return true;
        // Off the grid, rounding let a schedule through that is no better.
        is_complete_ = false;
      } else if (!is_dominated(set, level.open & ~set.jobs)) {
        descend(set, slice);
      }
    }
    if (is_complete_) incumbent.raise_bound(ticks_.bound_past(target_));
    return true;
  }

  [[nodiscard]] double target() const override { return target_; }

 private:
  /// Machines of one type and base load.
  struct Bin {
    int type;
    std::int64_t room;
    std::vector<int> machines;
    std::vector<std::int64_t> sizes;  // By rank.
    int free;
  };
  struct Set {
    JobSet jobs = 0;  // Bit 0 is the largest job.
    std::int64_t size = 0;
    double waste = 0;
    int bin = 0;
  };
  /// The sets from `begin` to `end` are those that still fit in.
  struct Node {
    JobSet open;
    double slack;
    std::size_t begin;
    std::size_t end;
    std::size_t next;
  };

  /// Returns false if it is plain that nothing fits.
  bool describe() {
    std::vector<std::pair<double, int>> by_cost;
    by_cost.reserve(problem_.num_jobs());
    for (int job = 0; job < problem_.num_jobs(); ++job)
      by_cost.emplace_back(least_cost(problem_.times.row(job), problem_.num_types(), weights_.data(), target_), job);
    std::ranges::sort(by_cost, std::greater{});
    if (by_cost.front().first == kCannotRun || std::ranges::max(problem_.base_load) > target_) return false;
    for (const auto& [cost, job] : by_cost) {
      job_of_rank_.push_back(job);
      least_.push_back(cost);
      slack_ -= cost;
    }
    std::map<std::pair<int, double>, std::vector<int>> alike;
    for (int machine = 0; machine < problem_.num_machines(); ++machine)
      alike[{problem_.fleet.type_of(machine), problem_.base_load[machine]}].push_back(machine);
    for (const auto& [key, machines] : alike) {
      Bin& bin = bins_.emplace_back(Bin{key.first,
                                        ticks_.whole(target_) - ticks_.whole(key.second),
                                        machines,
                                        {},
                                        static_cast<int>(machines.size())});
      for (const int job : job_of_rank_) {
        const double time = problem_.times.time(job, bin.type);
        bin.sizes.push_back(time <= target_ ? ticks_.whole(time) : bin.room + 1);
      }
      slack_ += bin.free * weights_[bin.type] * ticks_.time_of(static_cast<double>(bin.room));
    }
    slack_ += kProofMargin * target_;
    for (std::size_t rank = 0; rank < least_.size(); ++rank) {
      JobSet larger = 0;
      for (std::size_t other = 0; other < rank; ++other) {
        if (std::ranges::all_of(bins_, [&](const Bin& bin) { return bin.sizes[other] >= bin.sizes[rank]; }))
          larger |= JobSet{1} << other;
      }
      larger_.push_back(larger);
    }
    return slack_ >= 0;
  }

  /// The subsets of every second job that fit, by size. Their waste is that of their pairs alone.
  [[nodiscard]] std::vector<Set> half_sets(const Bin& bin, std::size_t parity) const {
    std::vector<Set> sets(1);
    std::vector<Set> grown;
    std::vector<Set> merged;
    for (std::size_t rank = parity; rank < least_.size() && sets.size() <= kMostHalfSets; rank += 2) {
      const double waste = (weights_[bin.type] * ticks_.time_of(static_cast<double>(bin.sizes[rank]))) - least_[rank];
      grown.clear();
      for (const Set& set : sets) {
        if (set.size + bin.sizes[rank] > bin.room) break;
        if (set.waste + waste <= slack_)
          grown.push_back({set.jobs | (JobSet{1} << rank), set.size + bin.sizes[rank], set.waste + waste});
      }
      merged.resize(sets.size() + grown.size());
      std::ranges::merge(sets, grown, merged.begin(), {}, &Set::size, &Set::size);
      std::swap(sets, merged);
    }
    return sets;
  }

  bool list_sets_of(int index, Limits& limits) {
    const Bin& bin = bins_[index];
    const std::vector<Set> evens = half_sets(bin, 0);
    if (!limits.spend(16 * evens.size()) || evens.size() > kMostHalfSets) return false;
    const std::vector<Set> odds = half_sets(bin, 1);
    if (!limits.spend(16 * odds.size()) || odds.size() > kMostHalfSets) return false;
    const double tick_weight = weights_[bin.type] * ticks_.time_of(1);
    std::size_t fitting = odds.size();
    for (const Set& even : evens) {
      while (fitting > 0 && even.size + odds[fitting - 1].size > bin.room) --fitting;
      for (std::size_t at = fitting; at-- > 0;) {
        const Set& odd = odds[at];
        const double waste = even.waste + (tick_weight * static_cast<double>(bin.room - even.size - odd.size));
        if (waste > slack_ + (kProofMargin * target_)) break;
        if (++pairings_ > kMostPairings || sets_.size() > kMostCoverSets || !limits.spend(2)) return false;
        if (waste + odd.waste <= slack_ && (even.jobs | odd.jobs) != 0)
          sets_.push_back({even.jobs | odd.jobs, even.size + odd.size, waste + odd.waste, index});
      }
    }
    return true;
  }

  /// If another job could join the set, or replace one that is nowhere longer, some other set does at least as well
  /// (Martello and Toth, 1990).
  [[nodiscard]] bool is_dominated(const Set& set, JobSet others) const {
    const Bin& bin = bins_[set.bin];
    const std::int64_t idle = bin.room - set.size;
    for (JobSet left = others; left != 0; left &= left - 1) {
      if (bin.sizes[std::countr_zero(left)] <= idle) return true;
    }
    for (JobSet members = set.jobs; members != 0; members &= members - 1) {
      const int rank = std::countr_zero(members);
      for (JobSet left = others & larger_[rank]; left != 0; left &= left - 1) {
        if (bin.sizes[std::countr_zero(left)] - bin.sizes[rank] <= idle) return true;
      }
    }
    return false;
  }

  void descend(const Set& set, Limits& limits) {
    const Node level = path_.back();
    Node below{level.open & ~set.jobs, level.slack - set.waste, sets_.size(), 0, sets_.size()};
    const int full_bin = --bins_[set.bin].free == 0 ? set.bin : -1;
    const double most_waste = below.slack + (kProofMargin * target_);
    JobSet covered = 0;
    std::size_t at = level.begin;
    for (; at < level.end && sets_[at].waste <= most_waste; ++at) {
      if ((sets_[at].jobs & set.jobs) != 0 || sets_[at].bin == full_bin) continue;
      covered |= sets_[at].jobs;
      sets_.push_back(sets_[at]);
    }
    limits.spend(32 + at - level.begin);
    below.end = covered == below.open ? sets_.size() : below.begin;
    path_.push_back(below);
  }

  [[nodiscard]] Assignment schedule() const {
    Assignment machine_of(problem_.num_jobs());
    std::vector<std::size_t> used(bins_.size());
    for (const Node& level : path_) {
      const Set& set = sets_[level.next - 1];
      const int machine = bins_[set.bin].machines[used[set.bin]++];
      for (JobSet members = set.jobs; members != 0; members &= members - 1)
        machine_of[job_of_rank_[std::countr_zero(members)]] = machine;
    }
    return machine_of;
  }

  const Problem& problem_;
  std::vector<double> weights_;
  double target_;
  Ticks ticks_;
  std::vector<int> job_of_rank_;
  std::vector<double> least_;   // By rank, as is the next.
  std::vector<JobSet> larger_;  // The earlier jobs that are at least as long on every machine.
  std::vector<Bin> bins_;
  double slack_ = 0;
  std::size_t pairings_ = 0;
  std::vector<Set> sets_;
  std::vector<Node> path_;
  bool is_complete_ = true;
};

PortfolioEntry make_cover_search(const Setting& setting, int /*copy*/) {
  const auto make = [&problem = setting.problem, weights = setting.weights()](
                        double target, Limits& limits) -> std::unique_ptr<Decider> {
    auto search = std::make_unique<CoverSearch>(problem, weights, target);
    return search->list_sets(limits) ? std::move(search) : nullptr;
  };
  return {make_prover(setting.problem.grid, make, kMostRefusals), kCoverPrior, kCoverHeadStart};
}

}  // namespace

extern const EngineKind kCoverSearch{
    .name = "cover search",
    .suits = [](const Setting& setting) { return setting.problem.num_jobs() <= kMostCoverJobs; },
    .make = make_cover_search};

}  // namespace loadstone
