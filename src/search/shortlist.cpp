#include "search/shortlist.h"

#include <algorithm>
#include <cmath>

#include "lp/kernels.h"
#include "search/tune.h"

namespace loadstone {
namespace {

// More options reach more schedules, and make every step dearer.
#define kTypesPerJob static_cast<std::size_t>(TUNE(TYPES, 8))
constexpr int kCopiesPerJob = 24;
#define kJobsPerMachine static_cast<std::size_t>(TUNE(JPM, 100))
// A machine off the bottleneck has weight 0, and must still prefer short times to long ones.
constexpr double kWeightFloor = 1e-3;

/// Finds a job's cheapest pairs within the slack.
class Pricer {
 public:
  Pricer(const Problem& problem, std::span<const double> weights, double target, Budget& budget)
      : problem_(problem), weights_(weights), floored_(weights.begin(), weights.end()), target_(target), slack_(target),
        positions_(problem.num_types()) {
    const double largest = std::ranges::max(weights);
    for (double& weight : floored_) weight = weight > 0 ? weight : kWeightFloor * largest;
    for (int machine = 0; machine < problem.num_machines(); ++machine) {
      slack_ -= weights[problem.fleet.type_of(machine)] * problem.base_load[machine];
    }
    for (int job = 0; job < problem.num_jobs() && budget.spend(problem.times.row(job).size); ++job) {
      least_.push_back(least_cost(problem.times.row(job), problem.num_types(), weights.data(), target));
      slack_ -= least_.back();
    }
    slack_ = std::max(slack_, 0.0) + (1e-9 * target);
  }

  [[nodiscard]] double weight(int type) const { return floored_[type]; }

  /// Here an option's `machine` is a type, and its `waste` the whole cost.
  const std::vector<Option>& cheapest_types(int job) {
    const Row row = problem_.times.row(job);
    const int count = positions_within(row, problem_.num_types(), weights_.data(), target_, least_[job] + slack_, positions_.data());
    types_.clear();
    // Each job starts at another place, so that ties do not all fall to the first machines.
    for (int step = 0; step < count; ++step) {
      const int at = positions_[(step + job) % count];
      const Option option{row.type[at], row.time[at], row.time[at] * floored_[row.type[at]]};
      if (types_.size() == kTypesPerJob) {
        if (option.waste >= types_.back().waste) continue;
        types_.pop_back();
      }
      types_.insert(std::ranges::upper_bound(types_, option.waste, {}, &Option::waste), option);
    }
    return types_;
  }

 private:
  const Problem& problem_;
  std::span<const double> weights_;
  std::vector<double> floored_;
  double target_;
  double slack_;
  std::vector<double> least_;
  std::vector<int> positions_;
  std::vector<Option> types_;
};

}  // namespace

bool Shortlist::build(const Problem& problem, std::span<const double> weights, const Assignment& schedule, double target,
                      Random& random, Budget& budget) {
  const Fleet& fleet = problem.fleet;
  Pricer pricer(problem, weights, target, budget);
  if (budget.reason()) return false;
  weight.clear();
  for (int machine = 0; machine < problem.num_machines(); ++machine) weight.push_back(pricer.weight(fleet.type_of(machine)));

  // A job is worth moving in proportion to its size over what the move wastes, with some luck mixed in.
  std::vector<std::pair<double, int>> movable;
  for (int job = 0; job < problem.num_jobs(); ++job) {
    if (!budget.spend(problem.times.row(job).size + 16)) return false;
    const int here = fleet.type_of(schedule[job]);
    const double cost = pricer.weight(here) * problem.times.time(job, here);
    for (const Option& type : pricer.cheapest_types(job)) {
      if (type.machine == here && fleet.copies(here) == 1) continue;
      const double waste = std::max(type.waste - cost, 0.0) + (1e-4 * target / problem.num_jobs());
      movable.emplace_back(type.waste < cost * (1 - 1e-6) ? 0 : waste / std::sqrt(cost) * (0.1 + random.fraction()), job);
      break;
    }
  }
  const std::size_t room = kJobsPerMachine * problem.num_machines();
  is_sample = movable.size() > room;
  if (is_sample) {
    std::ranges::nth_element(movable, movable.begin() + static_cast<std::ptrdiff_t>(room));
    movable.resize(room);
  }

  jobs.clear();
  for (const auto& [rank, job] : movable) jobs.push_back(job);
  std::ranges::sort(jobs);
  first.assign(1, 0);
  options.clear();
  least_cost.clear();
  start_choice.clear();
  start = schedule;
  for (const int job : jobs) {
    if (!budget.spend(problem.times.row(job).size + 64)) return false;
    const int here = schedule[job];
    for (const Option& type : pricer.cheapest_types(job)) {
      const int copies = fleet.copies(type.machine);
      const int offset = copies > kCopiesPerJob ? random.below(copies) : 0;
      for (int copy = 0; copy < std::min(copies, kCopiesPerJob); ++copy) {
        const int machine = fleet.begin(type.machine) + ((offset + copy) % copies);
        if (machine != here && problem.base_load[machine] + type.time <= target * (1 + 1e-12)) options.push_back({machine, type.time, type.waste});
      }
    }
    const Option current{here, problem.time(job, here), weight[here] * problem.time(job, here)};
    const auto place = options.insert(std::ranges::upper_bound(options.begin() + first.back(), options.end(), current.waste, {}, &Option::waste), current);
    start_choice.push_back(static_cast<int>(place - options.begin()));
    least_cost.push_back(options[first.back()].waste);
    for (Option& option : std::span(options).subspan(first.back())) option.waste -= least_cost.back();
    first.push_back(static_cast<int>(options.size()));
    start[job] = kNoMachine;
  }
  base_load = problem.loads(start);
  return true;
}

Assignment Shortlist::schedule_for(std::span<const int> choice) const {
  Assignment schedule = start;
  for (int job = 0; job < size(); ++job) schedule[jobs[job]] = options[choice[job]].machine;
  return schedule;
}

}  // namespace loadstone
