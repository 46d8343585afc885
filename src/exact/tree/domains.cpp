#include "exact/tree/domains.h"

#include <algorithm>
#include <cmath>

#include "base/checks.h"
#include "lp/kernels.h"
#include "lp/residual.h"

namespace loadstone {
namespace {
// Some 200 MB with the LP's lists. Past this, the search waits until a better schedule rules more pairs out.
constexpr std::size_t kMostPairs = 3'000'000;
// Passes over all jobs are the quickest way through the usual case, in which few are forced. A long chain of forced
// jobs could take a pass for each, and is followed type by type instead.
constexpr int kMostNarrowings = 3;
}  // namespace

Domains::Domains(const Problem& problem, std::span<const double> weights, double target, Limits& limits)
    : problem_(problem),
      ticks_(problem.grid, target),
      settled_(problem.num_jobs(), kNoMachine),
      most_room_(problem.num_types()) {
  capacity_ = ticks_.in(target);
  for (const double load : problem.base_load) load_.push_back(ticks_.in(load));

  const double bound = weighted_bound(problem.times, problem.fleet,
                                      {.fixed_load = problem.base_load, .threshold = target}, weights, limits);
  refuted_ = bound > target;
  const double slack = target - bound + (kProofMargin * target);
  std::vector<int> positions(problem.num_types());
  for (int job = 0; job < problem.num_jobs() && !refuted_; ++job) {
    const Row row = problem.times.row(job);
    if (!limits.spend(2 * static_cast<std::size_t>(row.size)) || rows_->time.size() > kMostPairs) return;
    const double limit = least_cost(row, problem.num_types(), weights.data(), target) + slack;
    add_job(job, std::span(positions).first(
                     positions_within(row, problem.num_types(), weights.data(), target, limit, positions.data())));
  }
  times_ = TimeTable(problem.num_types(), rows_);
  placed_.assign(num_jobs(), kNoMachine);
  built_ = true;
}

void Domains::add_job(int job, std::span<const int> positions) {
  const Row row = problem_.times.row(job);
  for (const int at : positions) {
    const double ticks = ticks_.in(row.time[at]);
    if (ticks > 0 && (positions.size() > 1 || fleet().copies(row.type[at]) > 1)) continue;
    settled_[job] = fleet().begin(row.type[at]);
    load_[settled_[job]] += ticks;
    return;
  }
  for (const int at : positions) rows_->add(row.type[at], ticks_.in(row.time[at]));
  rows_->end_row();
  problem_job_.push_back(job);
  choices_.push_back(static_cast<int>(positions.size()));
}

void Domains::lower_target(double target) { capacity_ = std::min(capacity_, ticks_.in(target)); }

int Domains::pair_of(int job, int pair_type) const {
  const Row row = times_.row(job);
  return first_pair(job) + static_cast<int>(std::lower_bound(row.type, row.type + row.size, pair_type) - row.type);
}

void Domains::rule_out(int job, int pair) {
  trail_.push_back({job, pair, time(pair)});
  rows_->time[pair] = kCannotRun;
  --choices_[job];
}

void Domains::keep_only(int job, int pair) {
  for (int other = first_pair(job); other < first_pair(job + 1); ++other) {
    if (other != pair && is_open(other)) rule_out(job, other);
  }
}

void Domains::place(int job, int machine) {
  trail_.push_back({job, -1, times_.time(job, fleet().type_of(machine))});
  placed_[job] = machine;
  load_[machine] += trail_.back().time;
}

void Domains::undo_to(std::size_t mark) {
  for (; trail_.size() > mark; trail_.pop_back()) {
    const auto [job, pair, ticks] = trail_.back();
    if (pair < 0) {
      load_[placed_[job]] -= ticks;
      placed_[job] = kNoMachine;
    } else {
      rows_->time[pair] = ticks;
      ++choices_[job];
    }
  }
}

bool Domains::propagate(Limits& limits) {
  std::ranges::fill(most_room_, 0);
  for (int machine = 0; machine < fleet().num_machines(); ++machine) {
    if (room(machine) < 0) return false;
    double& most = most_room_[fleet().type_of(machine)];
    most = std::max(most, room(machine));
  }
  std::vector<int> shrunk;
  for (int pass = 0; pass < kMostNarrowings && (pass == 0 || !shrunk.empty()); ++pass) {
    shrunk.clear();
    if (!limits.spend(times_.num_entries() + load_.size())) return true;
    for (int job = 0; job < num_jobs(); ++job) {
      if (!is_placed(job) && !narrow(job, shrunk)) return false;
    }
  }
  if (!shrunk.empty() && !follow_up(shrunk, limits)) return false;
  if (checks_are_on()) check_counts();
  return true;
}

/// Returns false if the job has no pair left. If it has one machine, it is placed, and the type noted.
bool Domains::narrow(int job, std::vector<int>& shrunk) {
  int last_open = 0;
  for (int pair = first_pair(job); pair < first_pair(job + 1); ++pair) {
    if (time(pair) <= most_room_[type(pair)]) {
      last_open = pair;
    } else if (is_open(pair)) {
      rule_out(job, pair);
    }
  }
  if (choices(job) == 1 && fleet().copies(type(last_open)) == 1) {
    place(job, fleet().begin(type(last_open)));
    most_room_[type(last_open)] -= time(last_open);
    shrunk.push_back(type(last_open));
  }
  return choices(job) > 0;
}

/// Looks at each pair once more at most: when its machine's room falls below its time.
bool Domains::follow_up(std::vector<int>& shrunk, Limits& limits) {
  if (longest_first_.empty()) {
    longest_first_.resize(fleet().num_types());
    for (int job = 0; job < num_jobs(); ++job) {
      for (int pair = first_pair(job); pair < first_pair(job + 1); ++pair)
        longest_first_[type(pair)].emplace_back(ticks_.in(problem_.times.time(problem_job_[job], type(pair))), job);
    }
    for (auto& pairs : longest_first_) std::ranges::sort(pairs, std::greater{});
    limits.spend(16 * times_.num_entries());
  }
  std::vector<std::size_t> seen(longest_first_.size());
  while (!shrunk.empty() && limits.spend(8)) {
    const int changed = shrunk.back();
    shrunk.pop_back();
    const auto& pairs = longest_first_[changed];
    for (std::size_t& at = seen[changed]; at < pairs.size() && pairs[at].first > most_room_[changed]; ++at) {
      const int job = pairs[at].second;
      limits.spend(choices(job));
      if (!is_placed(job) && !narrow(job, shrunk)) return false;
    }
  }
  return true;
}

void Domains::check_counts() const {
  std::vector<double> placed_load(load_.size());
  for (int job = 0; job < num_jobs(); ++job) {
    const Row row = times_.row(job);
    ensure(choices(job) == row.size - std::count(row.time, row.time + row.size, kCannotRun),
           "a job's choices are its open pairs");
    if (is_placed(job)) placed_load[placed_[job]] += times_.time(job, fleet().type_of(placed_[job]));
  }
  for (int machine = 0; machine < fleet().num_machines(); ++machine)
    ensure(placed_load[machine] <= load_[machine] && room(machine) >= 0, "placed jobs are counted, and fit");
}

Assignment Domains::schedule_for(const Assignment& machines) const {
  Assignment schedule = settled_;
  for (int job = 0; job < num_jobs(); ++job) schedule[problem_job_[job]] = machines[job];
  return schedule;
}

}  // namespace loadstone
