#include "exact/tree/capped_prover.h"

#include <algorithm>
#include <functional>

namespace loadstone {
namespace {

/// In any better schedule, some job that is now on the fullest machine is elsewhere. So the search branches on that
/// machine's longest undecided job: it goes to each other machine for good, or it stays for good.
class CappedProver final : public Engine {
 public:
  CappedProver(const Problem& problem, const MoveRule& rule, const Assignment& predicted, std::size_t cap)
      : problem_(problem),
        rule_(rule),
        predicted_(predicted),
        schedule_(predicted),
        moves_left_(cap),
        machines_(problem.num_machines()) {
    for (int job = 0; job < problem.num_jobs(); ++job)
      machines_[predicted[job]].jobs.emplace_back(scaled_time(job, predicted[job]), job);
    for (int at = 0; at < problem.num_machines(); ++at) {
      Machine& machine = machines_[at];
      std::ranges::sort(machine.jobs, std::greater{});
      machine.decided_load = problem.grid.scaled(problem.base_load[at]);
      machine.time_from.resize(machine.jobs.size() + 1);
      for (std::size_t k = machine.jobs.size(); k-- > 0;)
        machine.time_from[k] = machine.time_from[k + 1] + machine.jobs[k].first;
    }
  }

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& /*whole*/) override {
    while (!incumbent.is_good_enough() && slice.spend(4 * machines_.size())) {
      const double ceiling = problem_.grid.just_below(incumbent.makespan());
      const double target = problem_.grid.scaled(ceiling);
      const auto fullest = std::ranges::max_element(machines_, {}, &Machine::load);
      if (fullest->load() <= target) {
        slice.spend(schedule_.size());
        if (incumbent.offer(schedule_)) continue;
      }
      if (fullest->decided < fullest->jobs.size() && can_still_fit(target, slice))
        branch_on(static_cast<int>(fullest - machines_.begin()));
      if (!take_next_branch()) {
        incumbent.raise_bound(problem_.grid.is_exact() ? incumbent.makespan() : ceiling * (1 - kProofMargin));
        return;
      }
    }
  }

 private:
  /// A load is only ever a sum: taking a time far above the makespan back out would leave too few good digits.
  struct Machine {
    std::vector<std::pair<double, int>> jobs;  // Those predicted here, longest first.
    std::vector<double> time_from;             // Of the jobs from each place on.
    std::size_t decided = 0;
    double decided_load = 0;

    [[nodiscard]] double load() const { return decided_load + time_from[decided]; }
  };

  struct Branch {
    int job;
    std::vector<int> machines;  // Still to try, the next last.
    int taken = kNoMachine;
    double load_before = 0;
  };

  [[nodiscard]] double scaled_time(int job, int machine) const {
    return problem_.grid.scaled(problem_.time(job, machine));
  }
  [[nodiscard]] bool may_leave_free(int job) const { return rule_.home[job] == kNoMachine || rule_.any_copy[job]; }

  /// Each overloaded machine must shed at least so many jobs, even if all that are free to leave do.
  bool can_still_fit(double target, Limits& limits) const {
    std::size_t needed = 0;
    for (const Machine& machine : machines_) {
      if (machine.load() <= target) continue;
      const auto undecided = std::span(machine.jobs).subspan(machine.decided);
      limits.spend(undecided.size());
      double excess = machine.load() - target - (problem_.grid.is_exact() ? 0 : kProofMargin * machine.load());
      for (const auto& [time, job] : undecided) excess -= may_leave_free(job) ? time : 0;
      for (const auto& [time, job] : undecided) {
        if (excess <= 0) break;
        if (may_leave_free(job)) continue;
        excess -= time;
        ++needed;
      }
      if (machine.decided_load > target || excess > 0 || needed > moves_left_) return false;
    }
    return true;
  }

  void branch_on(int home) {
    const int job = machines_[home].jobs[machines_[home].decided++].second;
    std::vector<int> machines{home};
    for (int machine = 0; machine < problem_.num_machines(); ++machine) {
      if (machine != home && problem_.time(job, machine) < kCannotRun &&
          (moves_left_ > 0 || !rule_.is_move(job, machine)))
        machines.push_back(machine);
    }
    std::ranges::stable_sort(machines.begin() + 1, machines.end(), std::greater{},
                             [&](int machine) { return machines_[machine].load() + scaled_time(job, machine); });
    path_.push_back({job, std::move(machines)});
  }

  bool take_next_branch() {
    for (; !path_.empty(); path_.pop_back()) {
      Branch& branch = path_.back();
      const int job = branch.job;
      if (branch.taken != kNoMachine) {
        machines_[branch.taken].decided_load = branch.load_before;
        moves_left_ += rule_.is_move(job, branch.taken) ? 1 : 0;
      }
      if (branch.machines.empty()) {
        schedule_[job] = predicted_[job];
        --machines_[predicted_[job]].decided;
        continue;
      }
      schedule_[job] = branch.taken = branch.machines.back();
      branch.machines.pop_back();
      branch.load_before = machines_[branch.taken].decided_load;
      machines_[branch.taken].decided_load += scaled_time(job, branch.taken);
      moves_left_ -= rule_.is_move(job, branch.taken) ? 1 : 0;
      return true;
    }
    return false;
  }

  const Problem& problem_;
  const MoveRule& rule_;
  const Assignment& predicted_;
  Assignment schedule_;
  std::size_t moves_left_;
  std::vector<Machine> machines_;
  std::vector<Branch> path_;
};

}  // namespace

std::unique_ptr<Engine> make_capped_prover(const Problem& problem, const MoveRule& rule, const Assignment& predicted,
                                           std::size_t cap) {
  return std::make_unique<CappedProver>(problem, rule, predicted, cap);
}

}  // namespace loadstone
