#include <algorithm>
#include <numeric>

#include "engine/engine.h"

namespace loadstone {
namespace {

// It is over in a few dozen probes, so it may have a large share of the time.
constexpr int kMostMatchingProbes = 64;
constexpr double kMatchingPrior = 2;

/// A job is *large* if it takes more than half of the room wherever it goes. No two share a machine, so at any
/// target the large jobs must have a matching with the machines. Bisection finds the least such target: a lower
/// bound, and the optimum where machines take one job each.
class Matching final : public Engine {
 public:
  explicit Matching(const Problem& problem)
      : problem_(problem),
        fleet_(problem.fleet),
        machine_at_(problem.num_machines()),
        reached_from_(machine_at_.size()) {
    // With a type's copies in order of base load, those that can take a job come first, and so do those in use.
    std::iota(machine_at_.begin(), machine_at_.end(), 0);
    std::ranges::stable_sort(
        machine_at_, {}, [&](int machine) { return std::pair(fleet_.type_of(machine), problem.base_load[machine]); });
    for (const int machine : machine_at_) base_.push_back(problem.base_load[machine]);
    for (int type = 0; type < fleet_.num_types(); ++type) first_.push_back(fleet_.begin(type));
  }

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& /*whole*/) override {
    while (!incumbent.is_good_enough() && !slice.exhausted()) {
      if (waiting_.empty()) {
        has_retired_ = problem_.grid.meets(incumbent.bound(), feasible_) || probes_ == kMostMatchingProbes;
        if (has_retired_) return;
        start(incumbent, slice);
      }
      if (!waiting_.empty() && !augment(waiting_.back(), slice)) {
        Proof proof{next_threshold(), std::vector<std::int64_t>(problem_.num_jobs())};
        for (const int job : reached_) proof.prices[job] = 1;
        incumbent.certify(std::move(proof));
        waiting_.clear();
        continue;
      }
      if (!waiting_.empty()) waiting_.pop_back();
      if (waiting_.empty()) finish(incumbent, slice);
    }
  }

  [[nodiscard]] bool has_retired() const override { return has_retired_; }

 private:
  static constexpr int kNone = -1;

  void start(const LocalIncumbent& incumbent, Limits& limits) {
    feasible_ = std::min(feasible_, incumbent.makespan());
    target_ = probes_++ == 0 ? incumbent.bound() : problem_.grid.halfway(incumbent.bound(), feasible_);
    job_at_.assign(base_.size(), kNone);
    place_of_.assign(problem_.num_jobs(), kNone);
    first_free_ = first_;
    for (int job = 0; job < problem_.num_jobs(); ++job) {
      if (least_to_be_small(job, target_) > target_ * (1 + kFitTolerance)) waiting_.push_back(job);
    }
    limits.spend(problem_.times.num_entries());
    std::ranges::stable_sort(waiting_, {}, [&](int job) { return problem_.shortest[job]; });
  }

  /// The least target at which the job is not large, or any such target up to `enough`.
  [[nodiscard]] double least_to_be_small(int job, double enough) const {
    const Row row = problem_.times.row(job);
    double least = kCannotRun;
    for (int at = 0; at < row.size && least > enough; ++at)
      least = std::min(least, base_[first_[row.type[at]]] + (2 * row.time[at]));
    return least;
  }

  [[nodiscard]] bool fits(int place, int type, double time) const {
    return place < fleet_.end(type) && base_[place] + time <= target_ * (1 + kFitTolerance);
  }

  /// Searches breadth first for a path of large jobs that each take the next one's machine, up to a free machine.
  bool augment(int root, Limits& limits) {
    first_unseen_ = first_;
    reached_.assign(1, root);
    limits.spend(first_.size() / 4);
    for (std::size_t next = 0; next < reached_.size(); ++next) {
      const int job = reached_[next];
      const Row row = problem_.times.row(job);
      limits.spend(row.size + 8);
      int best = kNone;
      for (int at = 0; at < row.size; ++at) {
        const int type = row.type[at];
        if (row.time[at] > target_ || !fits(first_free_[type], type, row.time[at])) continue;
        // The slowest machine that will do is the one that others want least.
        if (best == kNone || row.time[at] > row.time[best]) best = at;
      }
      if (best != kNone) {
        shift_along_path(job, first_free_[row.type[best]]++);
        return true;
      }
      for (int at = 0; at < row.size; ++at) {
        if (row.time[at] > target_) continue;
        for (int& place = first_unseen_[row.type[at]]; fits(place, row.type[at], row.time[at]); ++place) {
          reached_from_[place] = job;
          reached_.push_back(job_at_[place]);
        }
      }
    }
    return false;
  }

  void shift_along_path(int job, int place) {
    while (true) {
      job_at_[place] = job;
      place = std::exchange(place_of_[job], place);
      if (place == kNone) return;
      job = reached_from_[place];
    }
  }

  /// The jobs that a failed search reached outnumber their machines (Hall's condition). That stays so until one of
  /// them gains a machine or ceases to be large.
  [[nodiscard]] double next_threshold() const {
    double least = kCannotRun;
    for (const int job : reached_) {
      least = std::min(least, least_to_be_small(job, 0));
      const Row row = problem_.times.row(job);
      for (int at = 0; at < row.size; ++at) {
        if (const int place = first_unseen_[row.type[at]]; place < fleet_.end(row.type[at]))
          least = std::min(least, base_[place] + row.time[at]);
      }
    }
    return least / (1 + kFitTolerance);
  }

  void finish(LocalIncumbent& incumbent, Limits& limits) {
    feasible_ = target_;
    Assignment schedule(problem_.num_jobs(), kNoMachine);
    for (int job = 0; job < problem_.num_jobs(); ++job) {
      if (place_of_[job] != kNone) schedule[job] = machine_at_[place_of_[job]];
    }
    complete_greedily(problem_, schedule);
    limits.spend(problem_.times.num_entries());
    incumbent.offer(schedule);
  }

  const Problem& problem_;
  const Fleet& fleet_;
  // A place is a machine's number in the sorted order.
  std::vector<int> machine_at_;
  std::vector<int> reached_from_;
  std::vector<double> base_;
  std::vector<int> job_at_;
  std::vector<int> place_of_;
  std::vector<int> first_;  // Places by type, as are the next two.
  std::vector<int> first_free_;
  std::vector<int> first_unseen_;
  std::vector<int> waiting_;
  std::vector<int> reached_;
  double target_ = 0;
  double feasible_ = kCannotRun;
  int probes_ = 0;
  bool has_retired_ = false;
};

bool may_have_large_jobs(const Setting& setting) {
  const double least_room = setting.best.bound() - std::ranges::max(setting.problem.base_load);
  return std::ranges::count_if(setting.problem.shortest, [&](double time) { return 2 * time > least_room; }) > 1;
}

}  // namespace

extern const EngineKind kMatching{
    .name = "matching",
    .suits = may_have_large_jobs,
    .make = [](const Setting& setting,
               int) { return PortfolioEntry{std::make_unique<Matching>(setting.problem), kMatchingPrior}; },
    .certifies = true};

}  // namespace loadstone
