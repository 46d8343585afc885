#include "search/belief/beliefs.h"

#include <algorithm>
#include <cmath>

#include "lp/kernels.h"
#include "lp/residual.h"

namespace loadstone {
namespace {

// Beliefs start as if each machine wasted its share of the slack over this. They find the right level themselves.
constexpr double kColdness = 2.5;
// Pairs whose reduced cost is more than this many machines' shares of the slack are left out.
constexpr double kMostWasteShares = 5;
// A job keeps only so many of its cheapest machines.
constexpr std::size_t kEdgesKept = 6;
// Past these, jobs have too many good machines for beliefs to tell apart, or a sweep takes too long.
constexpr double kMostEdgesPerJob = 20;
constexpr std::size_t kMostSweepWork = 8000000;
// A larger room is measured in coarser cells. A listed set costs about as much as this many cells.
constexpr double kMostLoadCells = 4096;
constexpr double kCellsToASet = 8;
// No message is ever certain, so that contradictions stay local and products stay in range.
constexpr double kLongestOdds = 1e9;
constexpr double kLeastChance = 1e-6;
constexpr double kLeastShareWithout = 1e-15;
constexpr float kLeastFullness = 1e-12F;
// Attempts differ, and copies are told apart, by this much luck in each pair's first lean.
constexpr double kLuck = 0.2;

double within_odds(double odds) { return std::clamp(odds, 1 / kLongestOdds, kLongestOdds); }
float fullness_of(double waste) { return std::exp(static_cast<float>(-std::min(waste, 80.0))); }

}  // namespace

Beliefs::Beliefs(const Problem& problem, std::span<const double> weights, double target, Random& random, Limits& limits)
    : ticks_(problem.grid, target), machines_(problem.num_machines()), favourite_(problem.num_jobs(), kNoMachine) {
  if (!list_edges(problem, weights, target, random, limits)) return;
  for (int index = 0; index < problem.num_machines(); ++index) {
    const std::size_t work =
        prepare(machines_[index], coldness_ * weights[problem.fleet.type_of(index)] * ticks_.time_of(1));
    sweep_work_ += work;
    if (!limits.spend(4 * work) || sweep_work_ > kMostSweepWork) return;
  }
  is_built_ = true;
}

/// A job with one machine is put there for good.
bool Beliefs::list_edges(const Problem& problem, std::span<const double> weights, double target, Random& random,
                         Limits& limits) {
  const Fleet& fleet = problem.fleet;
  const double bound =
      weighted_bound(problem.times, fleet, {.fixed_load = problem.base_load, .threshold = target}, weights, limits);
  const double slack = std::max({target - bound, ticks_.time_of(0.1), kNegligible * target});
  coldness_ = kColdness * problem.num_machines() / slack;
  const double most_waste = slack * std::min(1.0, kMostWasteShares / problem.num_machines());
  for (int index = 0; index < problem.num_machines(); ++index)
    machines_[index].room = ticks_.in(target)-ticks_.in(problem.base_load[index]);
  std::vector<int> positions(problem.num_types());
  std::vector<std::pair<Preference, double>> edges;  // With their ticks.
  double total = 0;
  for (int job = 0; job < problem.num_jobs(); ++job) {
    const Row row = problem.times.row(job);
    const double least = least_cost(row, problem.num_types(), weights.data(), target);
    // Where a job's machines are few anyway, the weights may be too rough to judge them by.
    const double dearest = least + (std::cmp_less_equal(row.size, kEdgesKept) ? slack : most_waste);
    edges.clear();
    for (const int at : std::span(positions).first(
             positions_within(row, problem.num_types(), weights.data(), target, dearest, positions.data()))) {
      const auto cheapness =
          static_cast<float>(within_odds(std::exp(coldness_ * (least - (weights[row.type[at]] * row.time[at])))));
      for (int index = fleet.begin(row.type[at]); index < fleet.end(row.type[at]); ++index) {
        if (problem.base_load[index] + row.time[at] <= target * (1 + kFitTolerance))
          edges.emplace_back(
              Preference{index, cheapness, static_cast<float>(cheapness * (1 + (kLuck * random.fraction())))},
              ticks_.in(row.time[at]));
      }
    }
    for (const auto& [choice, ticks] : edges) total += choice.cheapness;
    if (!limits.spend(row.size + (16 * edges.size())) || total > kMostEdgesPerJob * (job + 64)) return false;
    if (edges.size() > kEdgesKept) {
      std::ranges::partial_sort(edges, edges.begin() + kEdgesKept, std::greater{},
                                [](const auto& edge) { return edge.first.bias; });
      edges.resize(kEdgesKept);
    }
    if (edges.size() == 1) {
      favourite_[job] = edges.front().first.machine;
      machines_[favourite_[job]].room -= edges.front().second;
      edges.clear();
    }
    first_choice_.push_back(first_choice_[job] + static_cast<int>(edges.size()));
    for (const auto& [choice, ticks] : edges) {
      machines_[choice.machine].edges.push_back(
          {static_cast<int>(choices_.size()), first_choice_[job], first_choice_[job + 1], ticks});
      choices_.push_back(choice);
    }
  }
  beliefs_.resize(choices_.size());
  return true;
}

/// Returns the work of an update.
std::size_t Beliefs::prepare(Machine& machine, double idle_cost) {
  std::erase_if(machine.edges, [&](const Edge& edge) { return edge.ticks > machine.room; });
  if (machine.edges.empty()) return 1;
  std::ranges::stable_sort(machine.edges, {}, &Edge::ticks);
  double all = 0;
  for (const Edge& edge : machine.edges) {
    set_odds(edge, 1);
    all += edge.ticks;
  }
  machine.room = std::min(machine.room, all);
  machine.cell = std::max(1.0, std::ceil(machine.room / kMostLoadCells));
  const double cells = std::floor(machine.room / machine.cell) + 1;
  const auto work = static_cast<std::size_t>(static_cast<double>(machine.edges.size()) * (cells + 64) / kCellsToASet);
  if (list_sets(machine, std::min<std::size_t>(work, 30000), idle_cost))
    return machine.sets.size() + (16 * machine.edges.size());
  machine.sets = std::vector<Set>();
  for (int load = 0; load < cells; ++load)
    machine.fullness.push_back(fullness_of(idle_cost * machine.cell * (cells - 1 - load)));
  return work;
}

/// A set grows only by jobs before its last, so each is listed once. Returns false if they are too many.
bool Beliefs::list_sets(Machine& machine, std::size_t most, double idle_cost) {
  const std::vector<Edge>& edges = machine.edges;
  std::vector<Set>& sets = machine.sets;
  if (edges.size() >= most) return false;
  sets.push_back({0, static_cast<std::uint16_t>(edges.size()), 0});
  std::vector<double> left{machine.room};
  for (std::size_t set = 0; set < left.size(); ++set) {
    for (std::uint16_t edge = 0; edge < sets[set].edge && edges[edge].ticks <= left[set]; ++edge) {
      if (left.size() == most) return false;
      sets.push_back({static_cast<std::uint16_t>(set), edge, 0});
      left.push_back(left[set] - edges[edge].ticks);
    }
  }
  const double least = std::ranges::min(left);
  for (std::size_t set = 0; set < left.size(); ++set) sets[set].fullness = fullness_of(idle_cost * (left[set] - least));
  drop_idle_sets(sets);
  product_.resize(std::max(product_.size(), sets.size()));
  below_.resize(product_.size());
  return true;
}

/// A set that leaves far too much time idle is kept only if a fuller one grows from it.
void Beliefs::drop_idle_sets(std::vector<Set>& sets) {
  std::vector<std::uint16_t> number(sets.size());
  for (std::size_t set = sets.size(); set-- > 1;) {
    if (number[set] != 0 || sets[set].fullness > kLeastFullness) number[set] = number[sets[set].parent] = 1;
  }
  std::uint16_t kept = 0;
  number[0] = kept++;
  for (std::size_t set = 1; set < sets.size(); ++set) {
    if (number[set] == 0) continue;
    sets[kept] = {number[sets[set].parent], sets[set].edge, sets[set].fullness};
    number[set] = kept++;
  }
  sets.resize(kept);
  sets.shrink_to_fit();
}

void Beliefs::update(Machine& machine) {
  need_.clear();
  for (const Edge& edge : machine.edges) {
    double elsewhere = 0;
    beliefs_[edge.choice] = 0;
    for (int other = edge.first_of_job; other < edge.end_of_job; ++other) elsewhere += beliefs_[other];
    need_.push_back(elsewhere > 0 ? within_odds(choices_[edge.choice].bias / elsewhere) : kLongestOdds);
  }
  if (!machine.sets.empty()) {
    update_by_sets(machine);
    return;
  }
  table_jobs_.clear();
  for (std::size_t at = 0; at < need_.size(); ++at) {
    const auto size = static_cast<int>(std::lround(machine.edges[at].ticks / machine.cell));
    table_jobs_.push_back(
        {size, static_cast<float>(std::clamp(need_[at] / (1 + need_[at]), kLeastChance, 1 - kLeastChance))});
  }
  table_.answer(table_jobs_, machine.fullness);
  for (std::size_t at = 0; at < need_.size(); ++at) set_odds(machine.edges[at], table_jobs_[at].odds);
}

void Beliefs::update_by_sets(Machine& machine) {
  const std::vector<Set>& sets = machine.sets;
  product_[0] = 1;
  below_[0] = sets[0].fullness;
  for (std::size_t set = 1; set < sets.size(); ++set) {
    product_[set] = product_[sets[set].parent] * need_[sets[set].edge];
    below_[set] = product_[set] * sets[set].fullness;
  }
  with_job_.assign(need_.size(), 0);
  for (std::size_t set = sets.size() - 1; set > 0; --set) {
    below_[sets[set].parent] += below_[set];
    with_job_[sets[set].edge] += below_[set];
  }
  for (std::size_t at = 0; at < need_.size(); ++at) {
    const double without = std::max(below_[0] - with_job_[at], kLeastShareWithout * below_[0]);
    set_odds(machine.edges[at], with_job_[at] / (need_[at] * without));
  }
}

void Beliefs::set_odds(const Edge& edge, double odds) {
  beliefs_[edge.choice] = static_cast<float>(within_odds(odds)) * choices_[edge.choice].bias;
}

/// A choice that never had room keeps a belief of 0.
int Beliefs::lean(double reinforcement) {
  int changes = 0;
  for (std::size_t job = 0; job < favourite_.size(); ++job) {
    const int first = first_choice_[job];
    const int end = first_choice_[job + 1];
    if (first == end) continue;
    const auto best = std::max_element(beliefs_.begin() + first, beliefs_.begin() + end) - beliefs_.begin();
    const float most = beliefs_[best];
    if (most == 0) continue;
    changes += std::exchange(favourite_[job], choices_[best].machine) != choices_[best].machine ? 1 : 0;
    for (int at = first; at < end && reinforcement > 0; ++at) {
      Preference& choice = choices_[at];
      const float odds = beliefs_[at] / choice.bias;
      const double lean =
          at == best ? 1 : within_odds(std::pow(beliefs_[at] / most, static_cast<float>(reinforcement)));
      choice.bias = choice.cheapness * static_cast<float>(lean);
      beliefs_[at] = odds * choice.bias;
    }
  }
  return changes;
}

int Beliefs::sweep(double reinforcement, Limits& limits) {
  for (Machine& machine : machines_) {
    if (!machine.edges.empty()) update(machine);
  }
  limits.spend(sweep_work_ + favourite_.size());
  return lean(reinforcement);
}

}  // namespace loadstone
