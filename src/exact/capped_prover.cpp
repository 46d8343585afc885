#include "exact/capped_prover.h"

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
        load_(problem.loads(predicted)),
        longest_first_(problem.num_machines()),
        decided_(problem.num_machines()) {
    for (double& load : load_) load = problem.grid.scaled(load);
    for (int job = 0; job < problem.num_jobs(); ++job)
      longest_first_[predicted[job]].emplace_back(scaled_time(job, predicted[job]), job);
    for (auto& jobs : longest_first_) std::ranges::sort(jobs, std::greater{});
  }

  [[nodiscard]] std::string_view name() const override { return "capped proof"; }

  void run(Findings& findings, Budget& slice, Budget& /*whole*/) override {
    while (!findings.is_good_enough() && slice.spend(4 * load_.size())) {
      const double ceiling = problem_.grid.just_below(findings.makespan());
      const double target = problem_.grid.scaled(ceiling);
      const auto fullest = static_cast<int>(std::ranges::max_element(load_) - load_.begin());
      if (load_[fullest] <= target && findings.offer(schedule_)) continue;
      if (load_[fullest] > target && can_still_fit(target, slice)) branch_on(fullest);
      if (!take_next_branch()) {
        findings.raise_bound(problem_.grid.is_exact() ? findings.makespan() : ceiling * (1 - 1e-11));
        return;
      }
    }
  }

 private:
  struct Branch {
    int job;
    std::vector<int> machines;  // Still to try, the next last.
    double load_at_home;
    double load_there = 0;
  };

  [[nodiscard]] double scaled_time(int job, int machine) const {
    return problem_.grid.scaled(problem_.time(job, machine));
  }
  [[nodiscard]] bool may_leave_free(int job) const { return rule_.home[job] == kNoMachine || rule_.any_copy[job]; }

  /// Each overloaded machine must shed at least so many jobs, even if all that are free to leave do.
  bool can_still_fit(double target, Budget& budget) const {
    std::size_t needed = 0;
    for (int machine = 0; machine < problem_.num_machines(); ++machine) {
      if (load_[machine] <= target) continue;
      const auto undecided = std::span(longest_first_[machine]).subspan(decided_[machine]);
      budget.spend(undecided.size());
      double excess = load_[machine] - target - (problem_.grid.is_exact() ? 0 : 1e-11 * load_[machine]);
      for (const auto& [time, job] : undecided) excess -= may_leave_free(job) ? time : 0;
      for (const auto& [time, job] : undecided) {
        if (excess <= 0) break;
        if (may_leave_free(job)) continue;
        excess -= time;
        ++needed;
      }
      if (excess > 0 || undecided.empty() || needed > moves_left_) return false;
    }
    return true;
  }

  void branch_on(int home) {
    const int job = longest_first_[home][decided_[home]++].second;
    std::vector<int> machines{home};
    for (int machine = 0; machine < problem_.num_machines(); ++machine) {
      if (machine != home && problem_.time(job, machine) < kCannotRun &&
          (moves_left_ > 0 || !rule_.is_move(job, machine)))
        machines.push_back(machine);
    }
    std::ranges::stable_sort(machines.begin() + 1, machines.end(), std::greater{},
                             [&](int machine) { return load_[machine] + scaled_time(job, machine); });
    path_.push_back({job, std::move(machines), load_[home]});
  }

  bool take_next_branch() {
    for (; !path_.empty(); path_.pop_back()) {
      Branch& branch = path_.back();
      const int job = branch.job;
      const int home = predicted_[job];
      if (const int there = std::exchange(schedule_[job], home); there != home) {
        load_[there] = branch.load_there;
        load_[home] = branch.load_at_home;
        moves_left_ += rule_.is_move(job, there) ? 1 : 0;
      }
      if (branch.machines.empty()) {
        --decided_[home];
        continue;
      }
      const int machine = schedule_[job] = branch.machines.back();
      branch.machines.pop_back();
      if (machine == home) return true;
      branch.load_there = load_[machine];
      load_[machine] += scaled_time(job, machine);
      load_[home] -= scaled_time(job, home);
      moves_left_ -= rule_.is_move(job, machine) ? 1 : 0;
      // Taking a time far above the makespan back out of a load would leave too few good digits.
      if (load_[home] < 1e-3 * branch.load_at_home) load_[home] = problem_.grid.scaled(problem_.loads(schedule_)[home]);
      return true;
    }
    return false;
  }

  const Problem& problem_;
  const MoveRule& rule_;
  const Assignment& predicted_;
  Assignment schedule_;
  std::size_t moves_left_;
  std::vector<double> load_;
  std::vector<std::vector<std::pair<double, int>>> longest_first_;  // Each machine's predicted jobs.
  std::vector<std::size_t> decided_;                                // How many of them, from the front.
  std::vector<Branch> path_;
};

}  // namespace

std::unique_ptr<Engine> make_capped_prover(const Problem& problem, const MoveRule& rule, const Assignment& predicted,
                                           std::size_t cap) {
  return std::make_unique<CappedProver>(problem, rule, predicted, cap);
}

}  // namespace loadstone
