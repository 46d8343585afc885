#include "problem/problem.h"

#include <algorithm>
#include <utility>

namespace loadstone {

void complete_greedily(const Problem& problem, Assignment& assignment) {
  std::vector<std::pair<double, int>> order;
  for (int job = 0; job < problem.num_jobs(); ++job) {
    if (assignment[job] == kNoMachine) order.emplace_back(-problem.shortest[job], job);
  }
  if (order.empty()) return;
  std::ranges::sort(order);
  LeastLoaded pool(problem.fleet, problem.loads(assignment));
  std::vector<double> start(problem.num_types());
  for (int type = 0; type < problem.num_types(); ++type) start[type] = pool.load(type);
  for (std::size_t next = 0; next < order.size(); ++next) {
    // Rows come in no order of memory, and a large table is far beyond the caches.
    constexpr std::size_t kRowsAhead = 4;
    const Row ahead = problem.times.row(order[std::min(next + kRowsAhead, order.size() - 1)].second);
    for (int at = 0; at < std::min(ahead.size, 128); at += 8) __builtin_prefetch(ahead.time + at);
    const int job = order[next].second;
    const Row row = problem.times.row(job);
    int best = 0;
    double earliest = kCannotRun;
    for (int at = 0; at < row.size; ++at) {
      const double finish = start[row.type[at]] + row.time[at];
      if (finish < earliest) {
        earliest = finish;
        best = at;
      }
    }
    assignment[job] = pool.add(row.type[best], row.time[best]);
    start[row.type[best]] = pool.load(row.type[best]);
  }
}

}  // namespace loadstone
