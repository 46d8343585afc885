#include "search/chain/shortlist.h"

#include <algorithm>
#include <cmath>

#include "lp/kernels.h"
#include "search/cheapest_types.h"

namespace loadstone {
namespace {

// More of each reaches more schedules, and makes every step dearer.
constexpr std::size_t kTypesPerJob = 12;
constexpr int kMostCopiesPerType = 24;
// A long list gets fewer copies a type, to keep near this many placements for each type that a job lists.
constexpr int kPlacementsPerType = 400'000;
// A machine off the bottleneck has weight 0, and must still prefer short times to long ones.
constexpr double kWeightFloor = 1e-3;
// Where jobs are sampled, a waste below this share of a mean job's time is as good as none.
constexpr double kLeastWasteShare = 1e-4;

/// Finds a job's cheapest types within the slack.
class Pricer {
 public:
  Pricer(const Problem& problem, const Aim& aim, Limits& limits)
      : problem_(problem),
        aim_(aim),
        floored_(aim.weights.begin(), aim.weights.end()),
        slack_(aim.ceiling),
        positions_(problem.num_types()) {
    const double largest = std::ranges::max(aim.weights);
    for (double& weight : floored_) weight = weight > 0 ? weight : kWeightFloor * largest;
    for (int machine = 0; machine < problem.num_machines(); ++machine) {
      slack_ -= aim.weights[problem.fleet.type_of(machine)] * problem.base_load[machine];
    }
    least_.reserve(problem.num_jobs());
    for (int job = 0; job < problem.num_jobs() && limits.spend(problem.times.row(job).size + 4); ++job) {
      least_.push_back(least_cost(problem.times.row(job), problem.num_types(), aim.weights.data(), aim.ceiling));
      slack_ -= least_.back();
    }
    slack_ = std::max(slack_, 0.0) + (Grid::kTolerance * aim.ceiling);
  }

  [[nodiscard]] double weight(int type) const { return floored_[type]; }

  /// Cheapest first.
  const std::vector<PricedPair>& cheapest_types(int job, std::size_t most) {
    const Row row = problem_.times.row(job);
    const int count = positions_within(row, problem_.num_types(), aim_.weights.data(), aim_.ceiling,
                                       least_[job] + slack_, positions_.data());
    const auto pair_at = [&](int index) {
      const int at = positions_[index];
      return PricedPair{at, row.time[at] * floored_[row.type[at]]};
    };
    find_cheapest(job, count, most, pair_at, types_);
    return types_;
  }

 private:
  const Problem& problem_;
  const Aim& aim_;
  std::vector<double> floored_;
  double slack_;
  std::vector<double> least_;
  std::vector<int> positions_;
  std::vector<PricedPair> types_;
};

/// The jobs that have somewhere to go, each with a rank: low for a large job that is cheap to move, with some luck.
std::vector<std::pair<double, int>> rank_jobs(const Problem& problem, const Aim& aim, const Assignment& schedule,
                                              Pricer& pricer, Random& random, Limits& limits) {
  const double least_waste = kLeastWasteShare * aim.ceiling / problem.num_jobs();
  std::vector<std::pair<double, int>> ranked;
  for (int job = 0; job < problem.num_jobs() && limits.spend(problem.times.row(job).size + 16); ++job) {
    const int here = problem.fleet.type_of(schedule[job]);
    const double cost = pricer.weight(here) * problem.times.time(job, here);
    if (aim.rule != nullptr) {
      // Where moves count, large jobs do the most for each; and those that have moved must be able to return.
      ranked.emplace_back(aim.rule->is_move(job, schedule[job]) ? -kCannotRun : -cost * (0.1 + random.fraction()), job);
      continue;
    }
    for (const PricedPair& other : pricer.cheapest_types(job, 2)) {
      if (problem.times.row(job).type[other.at] == here && problem.fleet.copies(here) == 1) continue;
      const bool is_misplaced = cost - other.cost > kNegligible * cost;
      const double waste = std::max(other.cost - cost, 0.0) + least_waste;
      ranked.emplace_back(is_misplaced ? 0 : waste / std::sqrt(cost + least_waste) * (0.1 + random.fraction()), job);
      break;
    }
  }
  return ranked;
}

}  // namespace

bool Shortlist::build(const Problem& problem, const Aim& aim, const Assignment& schedule, Random& random,
                      Limits& limits) {
  const Fleet& fleet = problem.fleet;
  Pricer pricer(problem, aim, limits);
  if (limits.reason()) return false;
  weight.clear();
  for (int machine = 0; machine < problem.num_machines(); ++machine)
    weight.push_back(pricer.weight(fleet.type_of(machine)));

  std::vector<std::pair<double, int>> ranked = rank_jobs(problem, aim, schedule, pricer, random, limits);
  const std::size_t room = aim.jobs_per_machine * problem.num_machines();
  is_sample = ranked.size() > room;
  if (is_sample) std::ranges::nth_element(ranked, ranked.begin() + static_cast<std::ptrdiff_t>(room));
  jobs.clear();
  for (const auto& [rank, job] : std::span(ranked).first(std::min(room, ranked.size()))) jobs.push_back(job);
  if (is_sample) std::ranges::sort(jobs);

  const int copies_per_type = std::clamp(kPlacementsPerType / std::max(size(), 1), 3, kMostCopiesPerType);
  first.assign(1, 0);
  placements.clear();
  start_choice.clear();
  unlisted = schedule;
  for (const int job : jobs) {
    const Row row = problem.times.row(job);
    if (!limits.spend(row.size + 64)) return false;
    const int here = schedule[job];
    const int home = aim.rule != nullptr ? aim.rule->home[job] : kNoMachine;
    const auto add = [&](int machine, double time) {
      const bool is_move = home != kNoMachine && aim.rule->is_move(job, machine);
      const Placement placement{machine, is_move, time, weight[machine] * time,
                                (weight[machine] * time) + (is_move ? aim.move_charge : 0)};
      std::size_t place = placements.size();
      placements.emplace_back();
      for (; std::cmp_greater(place, first.back()) && placements[place - 1].cost > placement.cost; --place)
        placements[place] = placements[place - 1];
      placements[place] = placement;
    };
    if (home != kNoMachine && home != here) add(home, problem.time(job, home));
    for (const auto [at, cost] : pricer.cheapest_types(job, kTypesPerJob)) {
      const int copies = fleet.copies(row.type[at]);
      const int offset = copies > copies_per_type ? random.below(copies - copies_per_type + 1) : 0;
      for (int copy = offset; copy < offset + std::min(copies, copies_per_type); ++copy) {
        const int machine = fleet.begin(row.type[at]) + copy;
        if (machine != here && machine != home &&
            problem.base_load[machine] + row.time[at] <= aim.ceiling * (1 + kTieTolerance))
          add(machine, row.time[at]);
      }
    }
    add(here, problem.time(job, here));

    const auto own = std::span(placements).subspan(first.back());
    const double least = std::ranges::min(own, {}, &Placement::waste).waste;
    for (Placement& placement : own) {
      placement.waste -= least;
      placement.cost -= least;
    }
    start_choice.push_back(first.back() +
                           static_cast<int>(std::ranges::find(own, here, &Placement::machine) - own.begin()));
    first.push_back(static_cast<int>(placements.size()));
    unlisted[job] = kNoMachine;
  }
  base_load = problem.loads(unlisted);
  return !limits.reason();
}

Assignment Shortlist::schedule_for(std::span<const int> choice) const {
  Assignment schedule = unlisted;
  for (int job = 0; job < size(); ++job) schedule[jobs[job]] = placements[choice[job]].machine;
  return schedule;
}

}  // namespace loadstone
