#include "search/beliefs.h"

#include <algorithm>
#include <cmath>

namespace loadstone {
namespace {

// A machine with more sets than this is not offered its shortest jobs. The total keeps a sweep to milliseconds.
constexpr std::size_t kMostSetsOfAMachine = 8000;
constexpr std::size_t kMostSets = 6'000'000;
// If so many pairs are left out, the beliefs are worth nothing.
constexpr double kMostPairsLeftOut = 0.05;
// No message is ever certain, so that contradictions stay local and products stay in range.
constexpr double kLongestOdds = 1e9;

double within_odds(double odds) { return std::clamp(odds, 1 / kLongestOdds, kLongestOdds); }

}  // namespace

Beliefs::Beliefs(const Problem& problem, double target, double slack, Limits& limits)
    : edges_of_job_(problem.num_jobs()), favourite_(problem.num_jobs(), kNoMachine) {
  const auto room_of = [&](int machine) { return (target * (1 + 1e-13)) - problem.base_load[machine]; };
  std::vector<std::vector<Edge>> by_machine(problem.num_machines());
  for (int job = 0; job < problem.num_jobs(); ++job) {
    const Row row = problem.times.row(job);
    for (int at = 0; at < row.size; ++at) {
      for (int machine = problem.fleet.begin(row.type[at]); machine < problem.fleet.end(row.type[at]); ++machine) {
        if (row.time[at] <= room_of(machine)) by_machine[machine].push_back({job, machine, row.time[at]});
      }
    }
  }
  double left_out = 0;
  for (int machine = 0; machine < problem.num_machines(); ++machine) {
    std::ranges::stable_sort(by_machine[machine], {}, &Edge::time);
    std::span<const Edge> edges = by_machine[machine];
    for (; !list_sets(edges, room_of(machine), slack); edges = edges.subspan(1)) {
      if (++left_out > kMostPairsLeftOut * static_cast<double>(edges_.size() + 1000) ||
          !limits.spend(kMostSetsOfAMachine))
        return;
    }
    if (!limits.spend(4 * (sets_.size() - first_set_.back())) || sets_.size() > kMostSets) return;
    for (const Edge& edge : edges) {
      edges_of_job_[edge.job].push_back(static_cast<int>(edges_.size()));
      edges_.push_back(edge);
    }
    first_edge_.push_back(edges_.size());
    first_set_.push_back(sets_.size());
  }
  product_.resize(kMostSetsOfAMachine);
  below_.resize(kMostSetsOfAMachine);
  is_built_ = true;
}

/// A set grows only by jobs before its last, so each is listed once. Returns false if they are too many.
bool Beliefs::list_sets(std::span<const Edge> edges, double room, double slack) {
  if (edges.size() >= kMostSetsOfAMachine) return false;
  const std::size_t first = first_set_.back();
  sets_.resize(first);
  sets_.push_back({0, static_cast<std::uint16_t>(edges.size()), 0});
  std::vector<double>& left = product_;
  left.assign(1, room);
  for (std::size_t set = 0; set < left.size(); ++set) {
    for (std::uint16_t edge = 0; edge < sets_[first + set].edge && edges[edge].time <= left[set]; ++edge) {
      if (left.size() == kMostSetsOfAMachine) return false;
      sets_.push_back({static_cast<std::uint16_t>(set), edge, 0});
      left.push_back(left[set] - edges[edge].time);
    }
  }
  const double least = std::ranges::min(left);
  for (std::size_t set = 0; set < left.size(); ++set)
    sets_[first + set].fullness = std::exp(static_cast<float>(std::max((least - left[set]) / slack, -80.0)));
  return true;
}

void Beliefs::update(int machine) {
  const auto edges = std::span(edges_).subspan(first_edge_[machine], first_edge_[machine + 1] - first_edge_[machine]);
  const auto sets = std::span(sets_).subspan(first_set_[machine], first_set_[machine + 1] - first_set_[machine]);
  need_.clear();
  for (const Edge& edge : edges) {
    double elsewhere = 0;
    for (const int other : edges_of_job_[edge.job])
      elsewhere += edges_[other].machine == machine ? 0 : edges_[other].odds * edges_[other].lean;
    need_.push_back(elsewhere > 0 ? within_odds(edge.lean / elsewhere) : kLongestOdds);
  }
  product_[0] = 1;
  below_[0] = sets[0].fullness;
  for (std::size_t set = 1; set < sets.size(); ++set) {
    product_[set] = product_[sets[set].parent] * need_[sets[set].edge];
    below_[set] = product_[set] * sets[set].fullness;
  }
  with_job_.assign(edges.size(), 0);
  for (std::size_t set = sets.size() - 1; set > 0; --set) {
    below_[sets[set].parent] += below_[set];
    with_job_[sets[set].edge] += below_[set];
  }
  for (std::size_t at = 0; at < edges.size(); ++at) {
    const double without = std::max(below_[0] - with_job_[at], 1e-15 * below_[0]);
    edges[at].odds = within_odds(with_job_[at] / need_[at] / without);
  }
}

int Beliefs::lean(double conviction) {
  int changes = 0;
  for (std::size_t job = 0; job < favourite_.size(); ++job) {
    if (edges_of_job_[job].empty()) continue;
    const auto belief = [&](int edge) { return edges_[edge].odds * edges_[edge].lean; };
    const int best = std::ranges::max(edges_of_job_[job], {}, belief);
    const double most = belief(best);
    changes += std::exchange(favourite_[job], edges_[best].machine) != edges_[best].machine ? 1 : 0;
    if (conviction == 0) continue;
    for (const int edge : edges_of_job_[job])
      edges_[edge].lean = within_odds(std::pow(belief(edge) / most, conviction));
  }
  return changes;
}

int Beliefs::sweep(double conviction, Limits& limits) {
  for (std::size_t machine = 0; machine + 1 < first_edge_.size(); ++machine) update(static_cast<int>(machine));
  limits.spend(sets_.size() + (16 * edges_.size()));
  return lean(conviction);
}

}  // namespace loadstone
