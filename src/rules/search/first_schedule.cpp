#include "rules/search/first_schedule.h"

#include <algorithm>

#include "lp/kernels.h"
#include "lp/residual.h"
#include "rules/problem/ruled_schedule.h"

namespace loadstone {
namespace {

// Pairs of a job and a machine that a pass looks at; but each job gets a few machines, and more while none has room.
constexpr int kGreedyPairs = 3'000'000;
constexpr int kLeastMachinesTried = 16;
constexpr int kMostRetries = 32;
// Breaking a limit, and leaving the predicted type, count as this many full machines.
constexpr double kGreedyBreach = 1e6;
constexpr double kGreedyMove = 1e3;

class GreedyUnderRules {
 public:
  GreedyUnderRules(const RuledProblem& problem, const Rates& rates)
      : problem_(problem), rates_(rates), schedule_(problem), totals_(1 + problem.num_limits()) {}

  Assignment complete(const Assignment& partial, Limits& limits) {
    if (!partial.empty()) schedule_.assign(partial);
    const int tries = machines_to_try(problem_);
    for (const int job : largest_first()) {
      std::pair best(kCannotRun, kNoMachine);
      const auto consider = [&](int machine) { best = std::min(best, {score(job, machine), machine}); };
      // Past the limit the schedule is still owed, but no great care.
      const bool has_time = limits.spend(std::size_t{2} * tries * totals_.size());
      if (tries == problem_.num_machines()) {
        for (int machine = 0; machine < tries; ++machine) consider(machine);
      } else {
        for (int round = 0; round == 0 || (best.first >= kGreedyBreach && has_time && round < kMostRetries); ++round) {
          for (const int machine : draw_machines(job, has_time ? tries : kLeastMachinesTried)) consider(machine);
        }
        consider(problem_.random_copy(cheapest_type_[job], random_));
        for (int tried = 0; tried < kLeastMachinesTried && problem_.moves && problem_.moves->home[job] != kNoMachine;
             ++tried)
          consider(problem_.random_copy(problem_.fleet.type_of(problem_.moves->home[job]), random_));
      }
      schedule_.add(job, best.first < kCannotRun ? best.second : problem_.random_machine(job, random_));
    }
    return schedule_.assignment();
  }

 private:
  /// Their times are asked for all at once, since a large table is far beyond the caches.
  std::span<const int> draw_machines(int job, int count) {
    drawn_.resize(count);
    for (int& machine : drawn_) {
      machine = problem_.random_machine(job, random_);
      if (problem_.times.is_dense()) __builtin_prefetch(problem_.times.row(job).time + problem_.fleet.type_of(machine));
    }
    return drawn_;
  }

  std::vector<int> largest_first() {
    std::vector<double> sizes(problem_.num_jobs());
    cheapest_type_.resize(problem_.num_jobs());
    std::vector<int> positions(problem_.num_types());
    std::vector<double> time_rates(problem_.num_types());
    for (int type = 0; type < problem_.num_types(); ++type) time_rates[type] = rates_.of(type)[0];
    for (int job = 0; job < problem_.num_jobs(); ++job) {
      const Row row = problem_.times.row(job);
      const int ties =
          positions_near_least(row, problem_.num_types(), time_rates.data(), kNoThreshold, 1, positions.data());
      cheapest_type_[job] = row.type[ties == 0 ? 0 : positions[job % ties]];
      totals_[0] += sizes[job] = rates_.of(cheapest_type_[job])[0] * problem_.time_alone(job, cheapest_type_[job]);
      for (int at = 0; at < problem_.num_limits(); ++at) totals_[1 + at] += problem_.demand(job)[at];
    }
    double rate = 0;
    std::vector<double> room(problem_.num_limits());
    for (int machine = 0; machine < problem_.num_machines(); ++machine) {
      const int type = problem_.fleet.type_of(machine);
      rate += rates_.of(type)[0];
      totals_[0] += rates_.of(type)[0] * problem_.busy[machine];
      for (int at = 0; at < problem_.num_limits(); ++at) room[at] += problem_.capacity(type)[at];
    }
    totals_[0] = std::max(totals_[0], 1e-100);
    mean_load_ = totals_[0] / rate;
    // A limit matters as far as the fleet is full in it.
    for (int at = 0; at < problem_.num_limits(); ++at) {
      const double fullness = std::min(totals_[1 + at] / std::max(room[at], 1.0), 1.0);
      weights_.push_back(fullness * fullness * fullness / totals_[1 + at]);
    }
    std::vector<int> order;
    for (const int job : problem_.free_jobs) {
      if (schedule_.machine_of(job) == kNoMachine) order.push_back(job);
      sizes[job] /= totals_[0];
      for (int at = 0; at < problem_.num_limits(); ++at) sizes[job] += weights_[at] * problem_.demand(job)[at];
    }
    std::ranges::stable_sort(order, std::greater{}, [&](int job) { return sizes[job]; });
    return order;
  }

  /// The rise in a sum of squares of the machine's fullness.
  [[nodiscard]] double score(int job, int machine) const {
    const int type = problem_.fleet.type_of(machine);
    const double time = schedule_.extra_time(job, machine);
    if (time == kCannotRun) return kCannotRun;
    const double* use = schedule_.use(machine);
    double total = rates_.of(type)[0] * time / totals_[0] * (use[0] + time) / mean_load_;
    if (use[0] + time > problem_.ceiling) total += kGreedyBreach * (use[0] + time) / std::max(problem_.ceiling, 1e-100);
    for (int at = 0; at < problem_.num_limits(); ++at) {
      const double demand = problem_.demand(job)[at];
      const double full = (use[1 + at] + demand) / std::max(problem_.capacity(type)[at], 0.5);
      total += (weights_[at] * demand * full) + (full > 1 && demand > 0 ? kGreedyBreach * full : 0);
    }
    if (problem_.moves && problem_.moves->is_move(job, machine)) total += kGreedyMove;
    // Jobs of no size go where there are fewest.
    return total + (kGreedyBreach * schedule_.clashes(job, machine)) +
           (1e-30 * static_cast<double>(schedule_.jobs_on(machine).size()));
  }

  const RuledProblem& problem_;
  const Rates& rates_;
  RuledSchedule schedule_;
  Random random_{1};
  std::vector<double> totals_;   // By dimension.
  std::vector<double> weights_;  // By limit.
  std::vector<int> cheapest_type_;
  std::vector<int> drawn_;
  double mean_load_ = 0;
};

}  // namespace

int machines_to_try(const RuledProblem& problem) {
  return std::min(problem.num_machines(), std::max(kGreedyPairs / problem.num_jobs(), kLeastMachinesTried));
}

Assignment complete_under_rules(const RuledProblem& problem, const Rates& rates, const Assignment& partial,
                                Limits& limits) {
  return GreedyUnderRules(problem, rates).complete(partial, limits);
}

}  // namespace loadstone
