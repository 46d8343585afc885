#include "paper/classical.h"

#include <algorithm>
#include <deque>
#include <vector>

#include "lp/load_lp.h"
#include "lp/rounding.h"
#include "paper/lst.h"

namespace loadstone {
namespace {

/// Decides one target: finds a schedule within (1 + epsilon) x target, or shows that none is within the target.
class HeavyGuessing {
 public:
  enum class Answer { kFound, kNone, kStopped };

  HeavyGuessing(const Problem& problem, ClassicalScheme scheme)
      : problem_(problem),
        scheme_(scheme),
        lp_(problem.times, problem.fleet),
        rounding_(problem.times, problem.fleet) {}

  Answer decide(double target, double heavy_threshold, Limits& limits) {
    target *= 1 + kPerturbation;  // Sums of decimals may come out a hair high.
    list_heavy_pairs(target, heavy_threshold, limits);
    fixed_.assign(problem_.num_jobs(), kNoMachine);
    load_ = problem_.base_load;
    // Subsets in lexicographic order, less those that place a job twice or pass the target.
    std::vector<std::pair<std::size_t, double>> chosen;
    std::size_t next = 0;
    while (true) {
      const Residual residual{.fixed_load = load_, .fixed = fixed_, .threshold = heavy_threshold};
      const LpStatus status =
          limits.spend(load_.size() + 16) ? lp_.solve(residual, limits, target) : LpStatus::kStopped;
      if (status == LpStatus::kStopped) return Answer::kStopped;
      if (status == LpStatus::kOptimal) {
        rounding_.round(lp_, residual);
        return Answer::kFound;
      }
      while ((next = first_that_fits(next, target, limits)) == pairs_.size()) {
        if (chosen.empty()) return Answer::kNone;
        const auto [last, load_before] = chosen.back();
        chosen.pop_back();
        fixed_[pairs_[last].job] = kNoMachine;
        load_[pairs_[last].machine] = load_before;
        next = last + 1;
      }
      const Pair& pair = pairs_[next];
      chosen.emplace_back(next++, load_[pair.machine]);
      fixed_[pair.job] = pair.machine;
      load_[pair.machine] += pair.time;
    }
  }

  [[nodiscard]] const Assignment& schedule() const { return rounding_.assignment(); }

 private:
  void list_heavy_pairs(double target, double heavy_threshold, Limits& limits) {
    pairs_.clear();
    const bool by_machine = scheme_ == ClassicalScheme::kLenstraShmoysTardos;
    const int groups = by_machine ? problem_.num_machines() : problem_.num_jobs();
    const int members = by_machine ? problem_.num_jobs() : problem_.num_machines();
    for (int group = 0; group < groups && limits.spend(members); ++group) {
      for (int member = 0; member < members; ++member) {
        const int job = by_machine ? member : group;
        const int machine = by_machine ? group : member;
        if (const double time = problem_.time(job, machine); time > heavy_threshold && time <= target)
          pairs_.push_back({job, machine, time});
      }
    }
  }

  std::size_t first_that_fits(std::size_t from, double target, Limits& limits) const {
    const auto fits = [&](const Pair& pair) {
      return fixed_[pair.job] == kNoMachine && load_[pair.machine] + pair.time <= target;
    };
    const auto first = pairs_.begin() + static_cast<std::ptrdiff_t>(from);
    const auto skipped = static_cast<std::size_t>(std::find_if(first, pairs_.end(), fits) - first);
    limits.spend(skipped);
    return from + skipped;
  }

  const Problem& problem_;
  ClassicalScheme scheme_;
  LoadLp lp_;
  Rounding rounding_;
  std::deque<Pair> pairs_;  // Regrowing a vector of a gigabyte would overrun the time limit.
  Assignment fixed_;
  std::vector<double> load_;
};

}  // namespace

bool run_classical_scheme(const Problem& problem, ClassicalScheme scheme, double epsilon, Incumbent& best,
                          Limits& limits) {
  if (!run_lst(problem, best, limits)) return false;
  HeavyGuessing guessing(problem, scheme);
  const char* method = scheme == ClassicalScheme::kMordechai ? "mordechai" : "lst-ptas";
  // The optimum is at least `low`, and the incumbent at most (1 + epsilon) x `high`. On a grid the two meet.
  double low = best.bound();
  double high = best.makespan();
  while (!problem.grid.meets(low, high) && !best.is_optimal()) {
    const Grid& grid = problem.grid;
    const double middle = (low + high) / 2;
    const double target = grid.is_exact() ? std::min(grid.round_up(middle), grid.just_below(high)) : middle;
    switch (guessing.decide(target, epsilon * target, limits)) {
      case HeavyGuessing::Answer::kStopped:
        return false;
      case HeavyGuessing::Answer::kFound:
        best.offer(guessing.schedule(), method);
        high = std::min(target, best.makespan());
        break;
      case HeavyGuessing::Answer::kNone:
        low = grid.is_exact() ? grid.time_of(grid.steps_in(target) + 1) : target;
        break;
    }
  }
  return true;
}

}  // namespace loadstone
