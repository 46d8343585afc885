#include "search/chain/repair.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "search/chain/chain_walk.h"

namespace loadstone {
namespace {

// The first charge for a move, as a share of the slack, and what is left of it after each failed attempt. A high
// charge moves few jobs, but leaves wasteful ones where they are.
constexpr double kFirstCharge = 0.005;
constexpr double kChargeAfterFailure = 0.2;
constexpr int kAttempts = 5;
// The first attempt looks at this many large jobs a machine, and each later one at three times more.
constexpr std::size_t kFirstJobsPerMachine = 20;
// An attempt draws its charge, and under a cap its depth, from this share of the most up to the most. A wider range
// suits more tables, and wastes more attempts.
constexpr double kLeastCappedCharge = 1e-4;
constexpr double kLeastCappedDepth = 0.01;
constexpr double kLeastUndoingCharge = 1e-3;
// Attempts in a row without fewer moves before undoing ends.
constexpr int kMostFailures = 60;
// Steps without a gain, for each machine, before an attempt ends. A repair starts with less.
constexpr int kFirstPatience = 8;
constexpr int kPatience = 40;

/// Copies with the same base load can trade all their jobs. Gives each set of jobs the copy that most were on.
Assignment relabel_copies(const Problem& problem, const MoveRule& rule, Assignment schedule, Limits& limits) {
  const auto are_alike = [&](int one, int other) {
    return problem.fleet.type_of(one) == problem.fleet.type_of(other) &&
           problem.base_load[one] == problem.base_load[other];
  };
  std::map<std::pair<int, int>, int> overlap;
  for (int job = 0; job < problem.num_jobs(); ++job) {
    if (!limits.spend(16)) return schedule;
    if (rule.home[job] != kNoMachine && are_alike(schedule[job], rule.home[job]))
      ++overlap[{schedule[job], rule.home[job]}];
  }
  std::vector<std::pair<std::pair<int, int>, int>> largest_first(overlap.begin(), overlap.end());
  std::ranges::stable_sort(largest_first, std::greater{}, [](const auto& entry) { return entry.second; });
  // Labels are only ever swapped between like copies, so they stay a valid renaming.
  std::vector<int> label(problem.num_machines());
  std::iota(label.begin(), label.end(), 0);
  std::vector<int> holder = label;
  std::vector<bool> is_final(label.size());
  for (const auto& [machines, jobs] : largest_first) {
    const auto [machine, wanted] = machines;
    const int rival = holder[wanted];
    if (is_final[machine] || is_final[rival]) continue;
    std::swap(holder[label[machine]], holder[wanted]);
    std::swap(label[machine], label[rival]);
    is_final[machine] = true;
  }
  for (int& machine : schedule) machine = label[machine];
  return schedule;
}

void send_home(const Problem& problem, const MoveRule& rule, double target, Assignment& schedule) {
  const Grid& grid = problem.grid;
  std::vector<double> loads = problem.loads(schedule);
  for (double& load : loads) load = grid.scaled(load);
  const double makespan = grid.scaled(target) * (grid.is_exact() ? 1 : 1 - kTieTolerance);
  for (int job = 0; job < problem.num_jobs(); ++job) {
    const int home = rule.home[job];
    if (!rule.is_move(job, schedule[job]) || loads[home] + grid.scaled(problem.time(job, home)) > makespan) continue;
    loads[home] += grid.scaled(problem.time(job, home));
    loads[schedule[job]] -= grid.scaled(problem.time(job, schedule[job]));
    schedule[job] = home;
  }
}

class CappedSearch final : public Engine {
 public:
  CappedSearch(const Repair& repair, const Assignment& predicted, std::size_t cap, Random random)
      : repair_(repair), predicted_(predicted), cap_(cap), random_(random), walk_(repair.problem, random_) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) override {
    while (!incumbent.is_good_enough() && slice.spend(1)) {
      if (steps_left_ == 0 && (!start(incumbent, whole) || slice.exhausted())) return;
      walk_.step(slice);
      --steps_left_;
      if (walk_.moves() <= cap_ &&
          walk_.makespan() <= repair_.problem.grid.just_below(incumbent.makespan()) * (1 + kTieTolerance) &&
          incumbent.offer(walk_.schedule())) {
        steps_left_ = kPatience * repair_.problem.num_machines();
      }
      if (walk_.is_within_target() && walk_.moves() <= cap_)
        walk_.set_target(walk_.makespan() - (depth_ * (walk_.makespan() - repair_.bound)));
      if (walk_.moves() > cap_ + (cap_ / 2) + 4) steps_left_ = 0;
    }
  }

 private:
  /// How deep to aim and what to charge depend on the cap in no simple way, so each attempt draws them.
  bool start(const LocalIncumbent& incumbent, Limits& limits) {
    const double gap = incumbent.makespan() - repair_.bound;
    const double ceiling = repair_.problem.grid.just_below(incumbent.makespan());
    depth_ = 0.5 * std::pow(kLeastCappedDepth, random_.fraction());
    const Aim aim{repair_.weights, ceiling, &repair_.rule, gap * std::pow(kLeastCappedCharge, random_.fraction())};
    walk_.forget_prices();
    if (!walk_.start(aim, random_.below(3) == 0 ? predicted_ : incumbent.assignment(),
                     std::min(ceiling, incumbent.makespan() - (depth_ * gap)), limits))
      return false;
    steps_left_ = kPatience * repair_.problem.num_machines();
    return true;
  }

  const Repair& repair_;
  const Assignment& predicted_;
  std::size_t cap_;
  Random random_;
  ChainWalk walk_;
  double depth_ = 0;
  int steps_left_ = 0;
};

}  // namespace

Assignment Repair::reach(const Assignment& predicted, double target, Random& random, Limits& limits) const {
  Assignment best = predicted;
  double best_makespan = problem.makespan(best);
  ChainWalk walk(problem, random);
  Aim aim{weights, target, &rule, kFirstCharge * (target - bound), kFirstJobsPerMachine};
  for (int attempt = 0; attempt < kAttempts; ++attempt, aim.move_charge *= kChargeAfterFailure) {
    walk.forget_prices();
    if (!walk.start(aim, best, target, limits)) break;
    aim.jobs_per_machine *= 3;
    for (int idle = 0; idle < kFirstPatience * (attempt + 1) * problem.num_machines() && limits.spend(1); ++idle) {
      walk.step(limits);
      if (walk.is_within_target()) return walk.schedule();
      // Only real gains are worth a copy of the schedule.
      if (best_makespan - walk.makespan() > 0.1 * (best_makespan - target)) {
        best = walk.schedule();
        best_makespan = walk.makespan();
        idle = 0;
      }
    }
  }
  return best;
}

Assignment Repair::undo_moves(Assignment schedule, const Assignment& predicted, double target, Random& random,
                              Limits& limits) const {
  if (problem.fleet.has_copies()) {
    Assignment relabelled = relabel_copies(problem, rule, schedule, limits);
    if (rule.count(relabelled) < rule.count(schedule)) schedule = std::move(relabelled);
  }
  send_home(problem, rule, target, schedule);
  std::size_t fewest = rule.count(schedule);
  ChainWalk walk(problem, random);
  for (int failures = 0; failures < kMostFailures && fewest > 1 && !limits.exhausted(); ++failures) {
    walk.forget_prices();
    // From charges that only undo what is nearly free, to ones that overload machines to bring jobs home.
    const Aim aim{weights, target, &rule,
                  target / problem.num_jobs() * std::pow(kLeastUndoingCharge, random.fraction()),
                  kFirstJobsPerMachine * (1 + random.below(2)) + (fewest / problem.num_machines())};
    if (!walk.start(aim, failures % 2 == 0 ? schedule : predicted, target, limits)) break;
    for (int idle = 0; idle < kPatience * problem.num_machines() && limits.spend(1); ++idle) {
      walk.step(limits);
      if (walk.moves() > (2 * fewest) + 4) break;
      if (!walk.is_within_target() || walk.moves() >= fewest) continue;
      limits.spend(4 * static_cast<std::size_t>(problem.num_jobs()));
      if (Assignment found = walk.schedule(); problem.makespan(found) <= target) {
        schedule = std::move(found);
        fewest = walk.moves();
        idle = failures = 0;
      }
    }
  }
  return schedule;
}

std::unique_ptr<Engine> Repair::make_capped_search(const Assignment& predicted, std::size_t cap, Random random) const {
  return std::make_unique<CappedSearch>(*this, predicted, cap, random);
}

}  // namespace loadstone
