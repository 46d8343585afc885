#include "exact/domains.h"

#include <algorithm>
#include <cmath>

#include "base/checks.h"
#include "lp/kernels.h"
#include "lp/residual.h"

namespace loadstone {
namespace {
// Some 200 MB with the LP's lists. Past this, the search waits until a better schedule rules more pairs out.
constexpr std::size_t kMostPairs = 3'000'000;
}  // namespace

Domains::Domains(const Problem& problem, std::span<const double> weights, double target, Limits& limits)
    : problem_(problem), settled_(problem.num_jobs(), kNoMachine), most_room_(problem.num_types()) {
  if (!problem.grid.is_exact()) tick_ = std::ldexp(1.0, std::ilogb(target) - 50);
  capacity_ = ticks_of(target);
  for (const double load : problem.base_load) load_.push_back(ticks_of(load));

  const double bound = weighted_bound(problem.times, problem.fleet,
                                      {.fixed_load = problem.base_load, .threshold = target}, weights, limits);
  hopeless_ = bound > target;
  const double slack = target - bound + (kCostMargin * target);
  std::vector<int> positions(problem.num_types());
  for (int job = 0; job < problem.num_jobs() && !hopeless_; ++job) {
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
    const double ticks = ticks_of(row.time[at]);
    if (ticks > 0 && (positions.size() > 1 || fleet().copies(row.type[at]) > 1)) continue;
    settled_[job] = fleet().begin(row.type[at]);
    load_[settled_[job]] += ticks;
    return;
  }
  for (const int at : positions) rows_->add(row.type[at], ticks_of(row.time[at]));
  rows_->end_row();
  problem_job_.push_back(job);
  choices_.push_back(static_cast<int>(positions.size()));
}

double Domains::ticks_of(double time) const {
  return problem_.grid.is_exact() ? problem_.grid.steps_in(time) : std::floor(time / tick_);
}

double Domains::time_of(double ticks) const {
  return ticks * (problem_.grid.is_exact() ? problem_.grid.step() : tick_);
}

void Domains::lower_target(double target) { capacity_ = std::min(capacity_, ticks_of(target)); }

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
  for (bool placed_any = true; placed_any;) {
    placed_any = false;
    limits.spend(times_.num_entries() + load_.size());
    for (int job = 0; job < num_jobs(); ++job) {
      if (is_placed(job)) continue;
      int last_open = 0;
      for (int pair = first_pair(job); pair < first_pair(job + 1); ++pair) {
        if (time(pair) <= most_room_[type(pair)]) {
          last_open = pair;
        } else if (is_open(pair)) {
          rule_out(job, pair);
        }
      }
      if (choices(job) == 0) return false;
      if (choices(job) > 1 || fleet().copies(type(last_open)) > 1) continue;
      place(job, fleet().begin(type(last_open)));
      most_room_[type(last_open)] -= time(last_open);
      placed_any = true;
    }
  }
  if (checks_are_on()) check_counts();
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
