#include "replan/shortest_chains.h"

#include <algorithm>
#include <numeric>
#include <queue>
#include <utility>

namespace loadstone {
namespace {

// Of an overloaded machine's bundles, how many are tried as the start of its chain. More finds shorter ones.
constexpr std::size_t kChainStarts = 6;
// A machine with more jobs offers no pairs: they would be many, and its single jobs come in enough sizes.
constexpr std::size_t kMostJobsToPair = 8;
// Undoing more moves at once leaves a local minimum sooner, and mends it less often.
constexpr int kLongestStretch = 8;

class ShortestChains {
 public:
  ShortestChains(const Problem& problem, const MoveRule& rule, Schedule& schedule, double target, Random& random,
                 Limits& limits)
      : problem_(problem),
        rule_(rule),
        schedule_(schedule),
        machine_of_(schedule.assignment()),
        loads_(schedule.loads()),
        target_(target * (1 + kFitTolerance)),
        random_(random),
        limits_(limits),
        machines_(problem.num_machines()) {
    std::iota(machines_.begin(), machines_.end(), 0);
  }

  bool run() {
    // Each chain takes a job off an overloaded machine or ends its overload, but for rounding.
    for (int chains = 0; chains <= problem_.num_jobs() && limits_.spend(8 * machine_of_.size()); ++chains) {
      survey();
      const auto overloaded = std::ranges::find_if(machines_, [&](int machine) { return loads_[machine] > target_; });
      if (overloaded == machines_.end()) return true;
      std::vector<Bundle> starts = bundles_on_[*overloaded];
      std::erase_if(starts, [](const Bundle& bundle) { return bundle.time == 0; });
      random_.shuffle(starts);
      starts.resize(std::min(starts.size(), kChainStarts));
      Chain best;
      for (const Bundle& start : starts) {
        if (Chain chain = search(start, best.cost); !chain.moves.empty()) best = std::move(chain);
      }
      if (best.moves.empty()) break;
      for (const auto& [job, machine] : best.moves) schedule_.move(job, machine);
    }
    return false;
  }

 private:
  static constexpr int kNoLink = -1;
  static constexpr int kAlone = -1;

  struct Chain {
    std::vector<std::pair<int, int>> moves;  // Job and machine.
    int cost = std::numeric_limits<int>::max();
  };
  /// One job, or two that leave a machine together.
  struct Bundle {
    int job;
    int partner;  // Or kAlone.
    double time;
    int cost;
  };
  /// A bundle that has been pushed out, by that of an earlier link.
  struct ChainLink {
    const Bundle* bundle;
    int before;
    int cost;
  };

  [[nodiscard]] double time_on(const Bundle& bundle, int machine) const {
    return problem_.time(bundle.job, machine) + (bundle.partner == kAlone ? 0 : problem_.time(bundle.partner, machine));
  }
  [[nodiscard]] double time_here(int job) const { return problem_.time(job, machine_of_[job]); }
  /// A job that has moved already, or is new, moves again for nothing.
  [[nodiscard]] int cost_of(int job) const {
    return rule_.home[job] == kNoMachine || rule_.is_move(job, machine_of_[job]) ? 0 : 1;
  }

  void survey() {
    bundles_on_.resize(loads_.size());
    for (std::vector<Bundle>& bundles : bundles_on_) bundles.clear();
    for (int job = 0; job < problem_.num_jobs(); ++job)
      bundles_on_[machine_of_[job]].push_back({job, kAlone, time_here(job), cost_of(job)});
    for (std::vector<Bundle>& bundles : bundles_on_) {
      if (bundles.size() <= kMostJobsToPair) add_pairs(bundles);
      std::ranges::stable_sort(bundles, std::greater{}, &Bundle::time);
    }
    random_.shuffle(machines_);
    copies_.resize(problem_.num_types());
    for (std::vector<int>& copies : copies_) copies.clear();
    for (const int machine : machines_) copies_[problem_.fleet.type_of(machine)].push_back(machine);
  }

  static void add_pairs(std::vector<Bundle>& bundles) {
    const std::size_t singles = bundles.size();
    for (std::size_t second = 1; second < singles; ++second) {
      for (std::size_t first = 0; first < second; ++first) {
        const Bundle one = bundles[first];
        const Bundle other = bundles[second];
        bundles.push_back({one.job, other.job, one.time + other.time, one.cost + other.cost});
      }
    }
  }

  /// Empty unless it costs less than `ceiling`. A bundle's cost is its own, so the first link to reach it is the best.
  Chain search(const Bundle& start, int ceiling) {
    const int origin = machine_of_[start.job];
    std::vector<ChainLink> links{{&start, kNoLink, start.cost}};
    std::vector<std::size_t> pushed(loads_.size());  // By machine: its longest bundles that are in a link.
    std::vector<int> on_path_of(loads_.size(), kNoLink);
    // By type. A later bundle that takes no less would push out only the same ones, at no lower cost.
    std::vector<double> least_time(copies_.size(), kCannotRun);
    std::priority_queue<std::pair<int, int>, std::vector<std::pair<int, int>>, std::greater<>> queue;  // Cost and link.
    for (queue.emplace(start.cost, 0); !queue.empty() && limits_.spend(16 + (2 * copies_.size()));) {
      const auto [cost, at] = queue.top();
      queue.pop();
      if (cost >= ceiling) break;
      const Bundle& bundle = *links[at].bundle;
      if (loads_[origin] - start.time + time_on(bundle, origin) <= target_ && at > 0)
        return chain_to(origin, links, at);
      for (int step = at; step != kNoLink; step = links[step].before)
        on_path_of[machine_of_[links[step].bundle->job]] = at;
      for (int type = 0; type < problem_.num_types(); ++type) {
        const double time = time_on(bundle, copies_[type].front());
        if (time >= least_time[type]) continue;
        least_time[type] = time;
        limits_.spend(2 * copies_[type].size());
        for (const int machine : copies_[type]) {
          if (on_path_of[machine] == at) continue;
          const double excess = loads_[machine] + time - target_;
          if (excess <= 0) return chain_to(machine, links, at);
          const std::vector<Bundle>& bundles = bundles_on_[machine];
          for (std::size_t& next = pushed[machine]; next < bundles.size() && bundles[next].time >= excess; ++next) {
            queue.emplace(cost + bundles[next].cost, static_cast<int>(links.size()));
            links.push_back({&bundles[next], at, cost + bundles[next].cost});
          }
        }
      }
    }
    return {};
  }

  [[nodiscard]] Chain chain_to(int machine, const std::vector<ChainLink>& links, int last) const {
    Chain chain{.cost = links[last].cost};
    for (int at = last; at != kNoLink; at = links[at].before) {
      const Bundle& bundle = *links[at].bundle;
      chain.moves.emplace_back(bundle.job, machine);
      if (bundle.partner != kAlone) chain.moves.emplace_back(bundle.partner, machine);
      machine = machine_of_[bundle.job];
    }
    return chain;
  }

  const Problem& problem_;
  const MoveRule& rule_;
  Schedule& schedule_;
  const Assignment& machine_of_;
  const std::vector<double>& loads_;
  double target_;
  Random& random_;
  Limits& limits_;
  std::vector<int> machines_;                    // In random order.
  std::vector<std::vector<int>> copies_;         // The same, by type.
  std::vector<std::vector<Bundle>> bundles_on_;  // Longest first.
};

}  // namespace

bool relieve_by_shortest_chains(const Problem& problem, const MoveRule& rule, Schedule& schedule, double target,
                                Random& random, Limits& limits) {
  return ShortestChains(problem, rule, schedule, target, random, limits).run();
}

void undo_stretch(Schedule& schedule, const Assignment& unmoved, Random& random) {
  const Assignment& machine_of = schedule.assignment();
  std::vector<int> moved;
  for (int job = 0; std::cmp_less(job, unmoved.size()); ++job) {
    if (machine_of[job] != unmoved[job]) moved.push_back(job);
  }
  random.shuffle(moved);
  int crowded = kNoMachine;
  for (auto left = 1 + random.below(kLongestStretch); left > 0 && !moved.empty(); --left) {
    auto next = std::ranges::find(moved, crowded, [&](int job) { return machine_of[job]; });
    if (next == moved.end()) next = moved.begin();
    crowded = unmoved[*next];
    schedule.move(*next, crowded);
    moved.erase(next);
  }
}

}  // namespace loadstone
