// A complete search that places one job at a time, always the one with the fewest machines left. A node is closed when
// some job has none, or when the machines that can still take a job lack the room, in any dimension or at the LP's
// rates. Of empty machines that are alike, only the first is tried. It is the one engine whose proofs know a cap on
// moves.
//
// The target only falls, so a closed node stays closed. A leaf is closed by lowering the target below it; one that
// evaluate() turns down, as it may where demands were rounded, ends the engine with nothing claimed.
#include <algorithm>

#include "rules/problem/ruled_schedule.h"
#include "rules/problem/ruled_setting.h"

namespace loadstone {
namespace {

// Beyond this many pairs a tree has no hope, unless a small cap on moves keeps it shallow.
constexpr std::size_t kMostTreePairs = 600;
constexpr std::size_t kMostCappedTreePairs = 20'000;
constexpr std::size_t kMostTreeMoves = 4;
constexpr double kJobTreePrior = 0.5;
constexpr double kJobTreePatience = 2e7;
constexpr double kRoomMargin = 1 + 1e-11;

class JobTree final : public Engine {
 public:
  explicit JobTree(const RuledSetting& setting)
      : setting_(setting), problem_(setting.problem), schedule_(problem_), width_(1 + problem_.num_limits()) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& /*whole*/) override {
    target_ = problem_.target_below(incumbent.makespan());
    if (!std::exchange(has_started_, true)) expand(incumbent, slice);
    while (!path_.empty() && !has_failed_ && !is_settled(problem_, incumbent) && slice.spend(1)) {
      Node& node = path_.back();
      if (const int machine = schedule_.machine_of(node.job); machine != kNoMachine) {
        schedule_.remove(node.job);
        schedule_.restore_load(machine, node.load_before);
      }
      if (node.machines.empty()) {
        path_.pop_back();
        continue;
      }
      node.load_before = schedule_.load(node.machines.back().second);
      schedule_.add(node.job, node.machines.back().second);
      node.machines.pop_back();
      expand(incumbent, slice);
    }
    if (path_.empty() && !has_failed_) incumbent.raise_bound(problem_.bound_past(target_));
  }

  [[nodiscard]] bool has_retired() const override { return has_failed_ || (has_started_ && path_.empty()); }

 private:
  struct Node {
    int job = 0;
    std::vector<std::pair<double, int>> machines;  // Still to try, the next one last.
    double load_before = 0;
  };

  [[nodiscard]] double room_in_time(int machine) const {
    return (target_ * (problem_.step > 0 ? 1 : 1 + 1e-13)) - schedule_.load(machine);
  }

  [[nodiscard]] bool is_move(int job, int machine) const {
    return problem_.move_cap != SIZE_MAX && problem_.moves && problem_.moves->is_move(job, machine);
  }

  [[nodiscard]] bool fits(int job, int machine) const {
    return schedule_.extra_time(job, machine) <= room_in_time(machine) && schedule_.has_room(job, machine) &&
           (!is_move(job, machine) || schedule_.moves() < problem_.move_cap);
  }

  void expand(LocalIncumbent& incumbent, Limits& limits) {
    for (int machine = 0; machine < problem_.num_machines(); ++machine) {
      if (room_in_time(machine) < 0) return;
    }
    if (path_.size() == problem_.free_jobs.size()) {
      has_failed_ = !problem_.is_valid(schedule_.assignment());
      if (!has_failed_) incumbent.offer(problem_.expand(schedule_.assignment()));
      target_ = problem_.target_below(incumbent.makespan());
      return;
    }
    limits.spend((problem_.free_jobs.size() - path_.size()) * problem_.num_machines() * (2 + width_));
    const int job = most_constrained_job();
    if (job < 0) return;
    Node& node = path_.emplace_back(Node{job});
    std::vector<bool> has_tried_empty(problem_.classes.size());
    for (int machine = 0; machine < problem_.num_machines(); ++machine) {
      if (!fits(job, machine)) continue;
      if (schedule_.jobs_on(machine).empty() && problem_.move_cap == SIZE_MAX) {
        if (has_tried_empty[problem_.class_of[machine]]) continue;
        has_tried_empty[problem_.class_of[machine]] = true;
      }
      const double end = schedule_.load(machine) + schedule_.extra_time(job, machine);
      node.machines.emplace_back(end + (is_move(job, machine) ? target_ : 0), machine);
    }
    std::ranges::sort(node.machines, std::greater{});
  }

  /// -1 if the node is closed.
  int most_constrained_job() {
    const Rates& rates = setting_.rates;
    is_useful_.assign(problem_.num_machines(), false);
    needed_.assign(width_ + 1, 0);  // The last is at the rates.
    std::size_t moves = schedule_.moves();
    int best = -1;
    std::pair<int, double> best_key{problem_.num_machines() + 1, 0};
    for (const int job : problem_.free_jobs) {
      if (schedule_.machine_of(job) != kNoMachine) continue;
      int places = 0;
      double shortest = kCannotRun;
      double cheapest = kCannotRun;
      bool must_move = true;
      for (int machine = 0; machine < problem_.num_machines(); ++machine) {
        if (!fits(job, machine)) continue;
        ++places;
        is_useful_[machine] = true;
        must_move = must_move && is_move(job, machine);
        shortest = std::min(shortest, problem_.time(job, machine));
        cheapest = std::min(
            cheapest, rates.cost(problem_.fleet.type_of(machine), problem_.time(job, machine), problem_.demand(job)));
      }
      moves += must_move ? 1 : 0;
      if (places == 0 || moves > problem_.move_cap) return -1;
      needed_[0] += shortest;
      double size = shortest / std::max(target_, 1e-100);
      for (int at = 1; at < width_; ++at) {
        needed_[at] += problem_.demand(job)[at - 1];
        size += problem_.demand(job)[at - 1] / std::max(problem_.capacity(0)[at - 1], 1.0);
      }
      needed_[width_] += cheapest;
      if (const std::pair key(places, -size); key < best_key) {
        best_key = key;
        best = job;
      }
    }
    for (int machine = 0; machine < problem_.num_machines(); ++machine) {
      const int type = problem_.fleet.type_of(machine);
      for (int at = 0; at < width_ && is_useful_[machine]; ++at) {
        const double room = kRoomMargin * (at == 0 ? room_in_time(machine)
                                                   : problem_.capacity(type)[at - 1] - schedule_.use(machine)[at]);
        needed_[at] -= room;
        needed_[width_] -= rates.of(type)[at] * room;
      }
    }
    return std::ranges::max(needed_) > 0 ? -1 : best;
  }

  const RuledSetting& setting_;
  const RuledProblem& problem_;
  RuledSchedule schedule_;
  int width_;
  double target_ = 0;
  std::vector<Node> path_;
  std::vector<char> is_useful_;  // By machine.
  std::vector<double> needed_;
  bool has_started_ = false;
  bool has_failed_ = false;
};

}  // namespace

extern const RuledEngineKind kJobTree{
    .name = "job tree",
    .suits =
        [](const RuledSetting& setting) {
          const RuledProblem& problem = setting.problem;
          const std::size_t pairs = problem.free_jobs.size() * problem.num_machines();
          return pairs <= (problem.move_cap <= kMostTreeMoves || problem.free_jobs.size() <= 16 ? kMostCappedTreePairs
                                                                                                : kMostTreePairs);
        },
    .make = [](RuledSetting& setting,
               int) { return PortfolioEntry{std::make_unique<JobTree>(setting), kJobTreePrior, 0, kJobTreePatience}; }};

}  // namespace loadstone
