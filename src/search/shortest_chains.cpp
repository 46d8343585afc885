#include "search/shortest_chains.h"

#include <algorithm>
#include <deque>
#include <numeric>

namespace loadstone {
namespace {

// Of an overloaded machine's jobs, how many are tried as the start of its chain.
constexpr std::size_t kChainStarts = 3;

class ShortestChains {
 public:
  ShortestChains(const Problem& problem, const MoveRule& rule, Assignment schedule, double target, Random& random,
                 Limits& limits)
      : problem_(problem),
        rule_(rule),
        schedule_(std::move(schedule)),
        target_(target),
        random_(random),
        limits_(limits),
        machines_(problem.num_machines()) {
    std::iota(machines_.begin(), machines_.end(), 0);
  }

  std::optional<Assignment> run() {
    // Each chain takes a job off an overloaded machine or ends its overload, but for rounding.
    for (int chains = 0; chains <= problem_.num_jobs() && limits_.spend(8 * schedule_.size()); ++chains) {
      survey();
      const auto overloaded = std::ranges::find_if(machines_, [&](int machine) { return loads_[machine] > target_; });
      if (overloaded == machines_.end()) return schedule_;
      std::vector<int> starts = jobs_on_[*overloaded];
      std::erase_if(starts, [&](int job) { return time_here(job) == 0; });
      random_.shuffle(starts);
      starts.resize(std::min(starts.size(), kChainStarts));
      Chain best;
      for (const int start : starts) {
        if (Chain chain = search(start, best.cost); !chain.moves.empty()) best = std::move(chain);
      }
      if (best.moves.empty()) break;
      for (const auto& [job, machine] : best.moves) schedule_[job] = machine;
    }
    return std::nullopt;
  }

 private:
  static constexpr int kNoLink = -1;

  struct Chain {
    std::vector<std::pair<int, int>> moves;  // Job and machine.
    int cost = std::numeric_limits<int>::max();
  };
  /// A job that has been pushed out, by the job of an earlier link.
  struct Link {
    int job;
    int before;
    int cost;
  };

  [[nodiscard]] double time_here(int job) const { return problem_.time(job, schedule_[job]); }
  /// A job that has moved already, or is new, moves again for nothing.
  [[nodiscard]] int cost_of(int job) const {
    return rule_.home[job] == kNoMachine || rule_.is_move(job, schedule_[job]) ? 0 : 1;
  }

  void survey() {
    loads_ = problem_.loads(schedule_);
    jobs_on_.assign(loads_.size(), {});
    for (int job = 0; job < problem_.num_jobs(); ++job) jobs_on_[schedule_[job]].push_back(job);
    for (std::vector<int>& jobs : jobs_on_)
      std::ranges::stable_sort(jobs, std::greater{}, [&](int job) { return time_here(job); });
    random_.shuffle(machines_);
  }

  /// Empty unless it costs less than `ceiling`.
  Chain search(int start, int ceiling) {
    const int origin = schedule_[start];
    std::vector<Link> links{{start, kNoLink, cost_of(start)}};
    std::vector<std::size_t> pushed(loads_.size());  // By machine: its longest jobs that are in a link.
    std::vector<int> on_path_of(loads_.size(), kNoLink);
    for (std::deque<int> queue{0}; !queue.empty() && limits_.spend(2 * machines_.size());) {
      const int at = queue.front();
      queue.pop_front();
      const Link link = links[at];
      if (link.cost >= ceiling) break;
      if (loads_[origin] - time_here(start) + problem_.time(link.job, origin) <= target_ && at > 0)
        return chain_to(origin, links, at);
      for (int step = at; step != kNoLink; step = links[step].before) on_path_of[schedule_[links[step].job]] = at;
      for (const int machine : machines_) {
        if (on_path_of[machine] == at) continue;
        const double excess = loads_[machine] + problem_.time(link.job, machine) - target_;
        if (excess <= 0) return chain_to(machine, links, at);
        const std::vector<int>& jobs = jobs_on_[machine];
        for (std::size_t& next = pushed[machine]; next < jobs.size() && time_here(jobs[next]) >= excess; ++next) {
          const int cost = cost_of(jobs[next]);
          queue.insert(cost == 0 ? queue.begin() : queue.end(), static_cast<int>(links.size()));
          links.push_back({jobs[next], at, link.cost + cost});
        }
      }
    }
    return {};
  }

  [[nodiscard]] Chain chain_to(int machine, const std::vector<Link>& links, int last) const {
    Chain chain{.cost = links[last].cost};
    for (int at = last; at != kNoLink; at = links[at].before) {
      chain.moves.emplace_back(links[at].job, machine);
      machine = schedule_[links[at].job];
    }
    return chain;
  }

  const Problem& problem_;
  const MoveRule& rule_;
  Assignment schedule_;
  double target_;
  Random& random_;
  Limits& limits_;
  std::vector<int> machines_;  // In random order.
  std::vector<double> loads_;
  std::vector<std::vector<int>> jobs_on_;  // Longest first.
};

}  // namespace

std::optional<Assignment> relieve_by_shortest_chains(const Problem& problem, const MoveRule& rule, Assignment schedule,
                                                     double target, Random& random, Limits& limits) {
  return ShortestChains(problem, rule, std::move(schedule), target, random, limits).run();
}

}  // namespace loadstone
