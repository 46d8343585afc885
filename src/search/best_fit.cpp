#include <algorithm>
#include <numeric>
#include <set>

#include "engine/engine.h"

namespace loadstone {
namespace {

// With more jobs a machine than this, any rule packs tightly.
constexpr int kMostJobsPerMachine = 64;
// Bisection ends when what is left to gain is this share of the makespan.
constexpr double kFinestBisection = 2e-5;
// It is over in a few dozen passes, and the searches gain from its start.
constexpr double kBestFitPrior = 4;

/// Bin packing's best fit decreasing, under bisection on the makespan (MULTIFIT, of Coffman, Garey and Johnson): the
/// longest job first, on the machine that it leaves the least room.
class BestFit final : public Engine {
 public:
  explicit BestFit(const Problem& problem) : problem_(problem) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& /*whole*/) override {
    while (!has_retired_ && !incumbent.is_good_enough() && !slice.exhausted()) {
      if (next_ == 0) start(incumbent);
      for (; next_ < order_.size() && place(order_[next_]); ++next_) {
        if (!slice.spend(problem_.times.row(order_[next_]).size + 32)) {
          ++next_;
          return;
        }
      }
      // A target that another engine passed meanwhile was not too low.
      if (next_ < order_.size() || (!incumbent.offer(schedule_) && incumbent.makespan() > target_)) too_low_ = target_;
      next_ = 0;
      const double low = std::max(too_low_, incumbent.bound());
      has_retired_ = too_low_ >= problem_.grid.just_below(incumbent.makespan()) ||
                     low >= incumbent.makespan() * (1 - kFinestBisection);
    }
  }

  [[nodiscard]] bool has_retired() const override { return has_retired_; }

 private:
  void start(const LocalIncumbent& incumbent) {
    const Grid& grid = problem_.grid;
    // If it cannot even beat the best schedule, one attempt shows that.
    target_ = grid.just_below(incumbent.makespan());
    if (order_.empty()) {
      order_.resize(problem_.num_jobs());
      std::iota(order_.begin(), order_.end(), 0);
      std::ranges::stable_sort(order_, std::greater{}, [&](int job) { return problem_.shortest[job]; });
      schedule_.resize(order_.size());
    } else {
      target_ = std::min(target_, grid.round_up((std::max(too_low_, incumbent.bound()) + target_) / 2));
    }
    rooms_.assign(problem_.num_types(), {});
    most_room_.assign(problem_.num_types(), -1);
    for (int machine = 0; machine < problem_.num_machines(); ++machine)
      set_room(machine, (target_ * (1 + kFitTolerance)) - problem_.base_load[machine]);
  }

  void set_room(int machine, double room) {
    const int type = problem_.fleet.type_of(machine);
    rooms_[type].emplace(room, machine);
    most_room_[type] = rooms_[type].rbegin()->first;
  }

  bool place(int job) {
    const Row row = problem_.times.row(job);
    const bool has_copies = problem_.fleet.has_copies();
    int best = -1;
    double least_left = kCannotRun;
    for (int at = 0; at < row.size; ++at) {
      const int type = row.type[at];
      double left = most_room_[type] - row.time[at];
      if (has_copies && left >= 0) left = rooms_[type].lower_bound({row.time[at], 0})->first - row.time[at];
      if (std::abs(left) < least_left && left >= 0) {
        least_left = left;
        best = at;
      }
    }
    if (best < 0) return false;
    auto& rooms = rooms_[row.type[best]];
    schedule_[job] = rooms.extract(rooms.lower_bound({row.time[best], 0})).value().second;
    set_room(schedule_[job], least_left);
    return true;
  }

  const Problem& problem_;
  std::vector<int> order_;
  std::size_t next_ = 0;
  Assignment schedule_;
  std::vector<std::set<std::pair<double, int>>> rooms_;  // By type: each copy's room.
  std::vector<double> most_room_;
  double target_ = 0;
  double too_low_ = 0;
  bool has_retired_ = false;
};

}  // namespace

extern const EngineKind kBestFit{
    .name = "best fit",
    .suits =
        [](const Setting& setting) {
          return setting.problem.num_jobs() / kMostJobsPerMachine < setting.problem.num_machines();
        },
    .make = [](const Setting& setting,
               int) { return PortfolioEntry{std::make_unique<BestFit>(setting.problem), kBestFitPrior}; }};

}  // namespace loadstone
