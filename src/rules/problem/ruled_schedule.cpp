#include "rules/problem/ruled_schedule.h"

#include <algorithm>
#include <array>
#include <utility>

#include "base/portable_math.h"

namespace loadstone {
namespace {

// A list has a count for each machine if that takes no more than this many times its own memory.
constexpr std::size_t kCountsPerEntry = 64;

const auto kLogOfOneMore = [] {
  std::array<double, 256> logs{};
  for (std::size_t count = 1; count < logs.size(); ++count) logs[count] = portable_log(static_cast<double>(count + 1));
  return logs;
}();

double scatter_of(int jobs) { return kLogOfOneMore[std::min<std::size_t>(jobs, kLogOfOneMore.size() - 1)]; }

}  // namespace

Tally::Tally(const Lists& lists, int machines, const Assignment& schedule) : lists_(lists), schedule_(schedule) {
  std::ptrdiff_t size = 0;
  for (int list = 0; list < lists.size(); ++list) {
    const bool has_row = std::cmp_greater_equal(kCountsPerEntry * lists[list].size(), machines);
    row_.push_back(has_row ? std::exchange(size, size + machines) : -1);
  }
  counts_.resize(size);
}

RuledSchedule::RuledSchedule(const RuledProblem& problem)
    : problem_(problem),
      dimensions_(problem.num_dimensions()),
      schedule_(problem.num_jobs(), kNoMachine),
      jobs_(problem.num_machines()),
      place_(problem.num_jobs()),
      use_(std::size_t{1} * problem.num_machines() * dimensions_),
      setups_(problem.users, problem.num_machines(), schedule_),
      sets_(problem.members, problem.num_machines(), schedule_),
      change_(std::max(problem.users.size(), problem.members.size())) {
  for (int machine = 0; machine < problem.num_machines(); ++machine) restore_load(machine, problem.busy[machine]);
  for (int job = 0; job < problem.num_jobs(); ++job) {
    if (problem.pins[job] == kNoMachine) continue;
    account(job, problem.pins[job], 1);
    schedule_[job] = problem.pins[job];
  }
}

void RuledSchedule::assign(const Assignment& schedule) {
  for (const int job : problem_.free_jobs) {
    if (schedule_[job] == schedule[job]) continue;
    if (schedule_[job] != kNoMachine) remove(job);
    if (schedule[job] != kNoMachine && problem_.time(job, schedule[job]) < kCannotRun) add(job, schedule[job]);
  }
}

/// The job must be off the machine meanwhile.
void RuledSchedule::account(int job, int machine, int sign) {
  double* use = &use_[std::size_t{1} * machine * dimensions_];
  use[0] += sign * extra_time(job, machine);
  const double* demand = problem_.demand(job);
  for (int limit = 0; limit < problem_.num_limits(); ++limit) use[1 + limit] += sign * demand[limit];
  if (problem_.members.size() > 0) use[dimensions_ - 1] += sign * clashes(job, machine);
  if (sign < 0) return;
  for (const int setup : problem_.needs[job]) setups_.change(setup, machine, 1);
  for (const int set : problem_.sets[job]) sets_.change(set, machine, 1);
}

void RuledSchedule::add(int job, int machine) {
  account(job, machine, 1);
  schedule_[job] = machine;
  place_[job] = static_cast<int>(jobs_[machine].size());
  jobs_[machine].push_back(job);
  if (problem_.moves && problem_.moves->is_move(job, machine)) ++moves_;
}

void RuledSchedule::remove(int job) {
  const int machine = std::exchange(schedule_[job], kNoMachine);
  for (const int setup : problem_.needs[job]) setups_.change(setup, machine, -1);
  for (const int set : problem_.sets[job]) sets_.change(set, machine, -1);
  account(job, machine, -1);
  std::vector<int>& jobs = jobs_[machine];
  place_[jobs.back()] = place_[job];
  jobs[place_[job]] = jobs.back();
  jobs.pop_back();
  if (problem_.moves && problem_.moves->is_move(job, machine)) --moves_;
}

void RuledSchedule::apply(const Swap& swap) {
  for (const int job : swap.from_first) remove(job);
  for (const int job : swap.from_second) remove(job);
  for (const int job : swap.from_first) add(job, swap.second);
  for (const int job : swap.from_second) add(job, swap.first);
}

/// Visits each setup or set whose count the swap changes, with what the first machine gains.
template <typename Visit>
void RuledSchedule::for_each_change(const Swap& swap, const Lists& of_job, const Visit& visit) const {
  for (const int job : swap.from_first) {
    for (const int list : of_job[job]) --change_[list];
  }
  for (const int job : swap.from_second) {
    for (const int list : of_job[job]) ++change_[list];
  }
  for (const std::span<const int> jobs : {swap.from_first, swap.from_second}) {
    for (const int job : jobs) {
      for (const int list : of_job[job]) {
        if (change_[list] != 0) visit(list, std::exchange(change_[list], 0));
      }
    }
  }
}

double RuledSchedule::preview(const Swap& swap, double* first, double* second) const {
  const int first_type = problem_.fleet.type_of(swap.first);
  const int second_type = problem_.fleet.type_of(swap.second);
  const int limits = problem_.num_limits();
  for (int at = 0; at < dimensions_; ++at) {
    first[at] = use(swap.first)[at];
    second[at] = use(swap.second)[at];
  }
  const auto shift = [&](int job, int from_type, int to_type, double* from, double* to) {
    from[0] -= problem_.times.time(job, from_type);
    to[0] += problem_.times.time(job, to_type);
    const double* demand = problem_.demand(job);
    for (int limit = 0; limit < limits; ++limit) {
      from[1 + limit] -= demand[limit];
      to[1 + limit] += demand[limit];
    }
  };
  for (const int job : swap.from_first) shift(job, first_type, second_type, first, second);
  for (const int job : swap.from_second) shift(job, second_type, first_type, second, first);
  double scatter = 0;
  if (problem_.has_setups()) {
    for_each_change(swap, problem_.needs, [&](int setup, int gain) {
      const auto pay = [&](int before, int after, double time, double& load) {
        load += (int{after > 0} - int{before > 0}) * time;
        scatter += (scatter_of(after) - scatter_of(before)) * time;
      };
      const int on_first = setups_.count(setup, swap.first);
      const int on_second = setups_.count(setup, swap.second);
      pay(on_first, on_first + gain, problem_.setup_time(setup, first_type), first[0]);
      pay(on_second, on_second - gain, problem_.setup_time(setup, second_type), second[0]);
    });
  }
  if (problem_.members.size() > 0) {
    for_each_change(swap, problem_.sets, [&](int set, int gain) {
      const auto more = [](int before, int change) { return std::max(before + change, 1) - std::max(before, 1); };
      first[dimensions_ - 1] += more(sets_.count(set, swap.first), gain);
      second[dimensions_ - 1] += more(sets_.count(set, swap.second), -gain);
    });
  }
  return scatter;
}

bool RuledSchedule::add_clashing(int first, int second, std::array<std::vector<int>, 2>& leaving,
                                 std::size_t most) const {
  for (std::array<std::size_t, 2> done{}; done[0] < leaving[0].size() || done[1] < leaving[1].size();) {
    const int side = done[0] < leaving[0].size() ? 0 : 1;
    const int there = side == 0 ? second : first;
    std::vector<int>& ousted = leaving[1 - side];
    for (const int set : problem_.sets[leaving[side][done[side]++]]) {
      for (const int member : problem_.members[set]) {
        if (schedule_[member] != there || std::ranges::count(ousted, member) > 0) continue;
        if (problem_.pins[member] != kNoMachine || leaving[0].size() + leaving[1].size() == most) return false;
        ousted.push_back(member);
      }
    }
  }
  return true;
}

int RuledSchedule::extra_moves(const Swap& swap) const {
  if (!problem_.moves) return 0;
  const MoveRule& rule = *problem_.moves;
  int extra = 0;
  for (const int job : swap.from_first)
    extra += int{rule.is_move(job, swap.second)} - int{rule.is_move(job, swap.first)};
  for (const int job : swap.from_second)
    extra += int{rule.is_move(job, swap.first)} - int{rule.is_move(job, swap.second)};
  return extra;
}

double RuledSchedule::extra_time(int job, int machine) const {
  const int type = problem_.fleet.type_of(machine);
  double time = problem_.times.time(job, type);
  for (const int setup : problem_.needs[job])
    time += setups_.count(setup, machine) == 0 ? problem_.setup_time(setup, type) : 0;
  return time;
}

double RuledSchedule::own_time(int job) const {
  const int type = problem_.fleet.type_of(schedule_[job]);
  double time = problem_.times.time(job, type);
  for (const int setup : problem_.needs[job])
    time += setups_.count(setup, schedule_[job]) == 1 ? problem_.setup_time(setup, type) : 0;
  return time;
}

int RuledSchedule::clashes(int job, int machine) const {
  const int itself = schedule_[job] == machine ? 1 : 0;
  int found = 0;
  for (const int set : problem_.sets[job]) found += sets_.count(set, machine) > itself ? 1 : 0;
  return found;
}

bool RuledSchedule::has_room(int job, int machine) const {
  const double* demand = problem_.demand(job);
  const double* capacity = problem_.capacity(problem_.fleet.type_of(machine));
  for (int limit = 0; limit < problem_.num_limits(); ++limit) {
    if (use(machine)[1 + limit] + demand[limit] > capacity[limit]) return false;
  }
  return clashes(job, machine) == 0;
}

double RuledSchedule::makespan() const {
  double longest = 0;
  for (int machine = 0; machine < problem_.num_machines(); ++machine) longest = std::max(longest, load(machine));
  return longest;
}

}  // namespace loadstone
