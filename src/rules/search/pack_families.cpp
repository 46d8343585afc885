// Jobs are sorted by their setups, the most widely needed first, so that they form a tree of *families*: a database,
// then each file that uses it, then each class in the file. A family goes whole to the machine where it adds least, if
// one has room below the target. If not, its parts are placed in turn, and are drawn to where its setups are paid.
// Where wide setups cut across narrow ones, that order scatters the narrow ones, so the dearest for each job is tried
// as the root too.
#include <algorithm>
#include <numeric>

#include "rules/problem/ruled_schedule.h"
#include "rules/search/first_schedule.h"

namespace loadstone {
namespace {

// Bisection stops at this share of the target.
constexpr double kPackingPrecision = 0.001;
// A family is split no deeper than this, which bounds the time where jobs have very many setups.
constexpr std::size_t kDeepestFamily = 6;

struct SetupFamily {
  std::span<const int> jobs;
  std::vector<int> setups;  // All that its jobs need.
  std::vector<SetupFamily> parts;
  double size = 0;
  double shared = 0;  // The time of the setups that a split pays again.
};

class FamilyPacker {
 public:
  /// `ranks` is by setup. A job's highest is its root.
  FamilyPacker(const RuledProblem& problem, const Rates& rates, const std::vector<double>& ranks)
      : problem_(problem),
        rates_(rates),
        order_(problem.free_jobs),
        paths_(problem.num_jobs()),
        tries_(machines_to_try(problem)) {
    for (const int job : order_) {
      paths_[job].assign(problem.needs[job].begin(), problem.needs[job].end());
      std::erase_if(paths_[job],
                    [&](int setup) { return std::cmp_equal(problem.users[setup].size(), problem.num_jobs()); });
      std::ranges::stable_sort(paths_[job], std::greater{}, [&](int setup) { return ranks[setup]; });
      paths_[job].resize(std::min(paths_[job].size(), kDeepestFamily));
    }
    std::ranges::stable_sort(order_, {}, [&](int job) -> const std::vector<int>& { return paths_[job]; });
    root_.parts = parts_of(order_, 0);
  }

  /// Families that are dear to split go first, or else large ones. Of equal machines, the fullest is taken or the
  /// emptiest.
  Assignment pack(double target, bool dearest_first, bool fullest_first, Limits& limits) {
    if (std::exchange(dearest_first_, dearest_first) != dearest_first) sort(root_);
    RuledSchedule schedule(problem_);
    target_ = target;
    fullest_first_ = fullest_first;
    const bool fits =
        std::ranges::all_of(root_.parts, [&](const SetupFamily& family) { return place(family, schedule, limits); });
    return fits ? schedule.assignment() : Assignment{};
  }

 private:
  std::vector<SetupFamily> parts_of(std::span<const int> jobs, std::size_t depth) {
    std::vector<SetupFamily> parts;
    for (std::size_t first = 0, end = 1; first < jobs.size(); first = end++) {
      const std::vector<int>& path = paths_[jobs[first]];
      while (path.size() > depth && end < jobs.size() && paths_[jobs[end]][depth] == path[depth]) ++end;
      SetupFamily& family = parts.emplace_back(SetupFamily{jobs.subspan(first, end - first)});
      const int type = problem_.times.row(jobs[first]).type[0];
      for (const int job : family.jobs) {
        family.size += problem_.times.row(job).shortest();
        family.setups.insert(family.setups.end(), problem_.needs[job].begin(), problem_.needs[job].end());
      }
      std::ranges::sort(family.setups);
      family.setups.erase(std::ranges::unique(family.setups).begin(), family.setups.end());
      for (const int setup : family.setups) family.size += problem_.setup_time(setup, type);
      if (family.jobs.size() == 1) {
        family.shared = family.size;
        continue;
      }
      family.parts = parts_of(family.jobs, depth + 1);
      family.shared = problem_.setup_time(path[depth], type) +
                      std::ranges::max_element(family.parts, {}, &SetupFamily::shared)->shared;
    }
    return parts;
  }

  void sort(SetupFamily& family) const {
    std::ranges::stable_sort(family.parts, std::greater{},
                             dearest_first_ == true ? &SetupFamily::shared : &SetupFamily::size);
    for (SetupFamily& part : family.parts) sort(part);
  }

  /// Infinite if it has no room.
  double added_time(const SetupFamily& family, int machine, const RuledSchedule& schedule) {
    const int type = problem_.fleet.type_of(machine);
    if (std::exchange(summed_type_, type) != type) {
      summed_time_ = 0;
      for (const int job : family.jobs) summed_time_ += problem_.times.time(job, type);
      work_ += family.jobs.size();
    }
    double time = summed_time_;
    if (schedule.load(machine) + time > target_) return kCannotRun;
    for (const int setup : family.setups)
      time += schedule.users_on(setup, machine) > 0 ? 0 : problem_.setup_time(setup, type);
    work_ += 2 * family.setups.size();
    for (int at = 0; at < problem_.num_limits(); ++at) {
      if (schedule.use(machine)[1 + at] + demands_[at] > problem_.capacity(type)[at]) return kCannotRun;
    }
    const auto clashes = [&](int job) { return schedule.clashes(job, machine) > 0; };
    if (problem_.members.size() > 0 && std::ranges::any_of(family.jobs, clashes)) return kCannotRun;
    return schedule.load(machine) + time > target_ ? kCannotRun : time;
  }

  [[nodiscard]] bool clashes_with_itself(const SetupFamily& family) const {
    std::vector<int> sets;
    for (const int job : family.jobs) sets.insert(sets.end(), problem_.sets[job].begin(), problem_.sets[job].end());
    std::ranges::sort(sets);
    return std::ranges::adjacent_find(sets) != sets.end();
  }

  bool place(const SetupFamily& family, RuledSchedule& schedule, Limits& limits) {
    summed_type_ = -1;
    demands_.assign(problem_.num_limits(), 0);
    for (const int job : family.jobs)
      std::ranges::transform(demands_, std::span(problem_.demand(job), demands_.size()), demands_.begin(), std::plus{});
    std::tuple best(kCannotRun, 0.0, kNoMachine);
    // A job that has to pay its setups again should find room for more of its family.
    const bool wants_room = !fullest_first_ || family.jobs.size() == 1;
    const int machines = clashes_with_itself(family) ? 0 : problem_.num_machines();
    for (int seen = 0; seen < machines && (seen < tries_ || std::get<2>(best) == kNoMachine); ++seen, ++work_) {
      const int machine = (last_machine_ + seen) % machines;
      const double time = added_time(family, machine, schedule);
      if (time < kCannotRun)
        best = std::min(best, {rates_.of(problem_.fleet.type_of(machine))[0] * time,
                               wants_room ? schedule.load(machine) : -schedule.load(machine), machine});
    }
    if (!limits.spend(std::exchange(work_, 0))) return false;
    if (std::get<2>(best) == kNoMachine)
      return !family.parts.empty() &&
             std::ranges::all_of(family.parts, [&](const SetupFamily& part) { return place(part, schedule, limits); });
    last_machine_ = std::get<2>(best);
    for (const int job : family.jobs) schedule.add(job, last_machine_);
    work_ += 20 * family.jobs.size();
    return true;
  }

  const RuledProblem& problem_;
  const Rates& rates_;
  std::vector<int> order_;
  std::vector<std::vector<int>> paths_;  // By job: its setups, from the root.
  int tries_;
  SetupFamily root_;
  double target_ = 0;
  std::optional<bool> dearest_first_;
  bool fullest_first_ = false;
  int last_machine_ = 0;
  int summed_type_ = -1;
  double summed_time_ = 0;
  std::vector<double> demands_;
  std::uint64_t work_ = 0;
};

/// Lowers `high` to just below what it packs.
void bisect_packing(const RuledProblem& problem, FamilyPacker& packer, double low, double& high, Assignment& best,
                    Limits& limits) {
  for (int way = 0; way < 4; ++way) {
    double failed = low - std::max(problem.step, kPackingPrecision * low);
    // The first target shows whether this way can gain anything.
    for (double target = high; target > failed && target >= low && !limits.exhausted();
         target = problem.round_down(
             std::min((failed + high + problem.step) / 2, (2 * std::max(failed, low)) + (high / 64)))) {
      Assignment packed = packer.pack(target, way >= 2, way % 2 == 0, limits);
      if (packed.empty()) {
        failed = target;
      } else {
        best = std::move(packed);
        high = target - std::max(problem.step, kPackingPrecision * target);
      }
      if (high - failed <= kPackingPrecision * high) break;
    }
  }
}

}  // namespace

Assignment pack_families(const RuledProblem& problem, const Rates& rates, double low, double high, Limits& limits) {
  std::vector<double> by_users;
  std::vector<double> by_time_a_user;
  for (int setup = 0; setup < problem.users.size(); ++setup) {
    const double users = by_users.emplace_back(problem.users[setup].size());
    by_time_a_user.push_back(problem.setup_time(setup, problem.times.row(problem.users[setup].front()).type[0]) /
                             users);
  }
  const bool has_one_order =
      std::ranges::all_of(problem.free_jobs, [&](int job) { return problem.needs[job].size() < 2; });
  Assignment best;
  for (int order = 0; order < (has_one_order ? 1 : 2); ++order) {
    limits.within(has_one_order || order > 0 ? 1 : 0.5,
                  has_one_order || order > 0 ? Limits::kUnlimited : limits.work_left() / 2, [&](Limits& part) {
                    FamilyPacker packer(problem, rates, order == 0 ? by_users : by_time_a_user);
                    bisect_packing(problem, packer, low, high, best, part);
                  });
  }
  return best;
}

}  // namespace loadstone
