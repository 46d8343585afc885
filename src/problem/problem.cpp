#include "problem/problem.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <numeric>

#include "model/row_kernels.h"

namespace loadstone {
namespace {

/// The jobs that have no machine, longest first and then in order. Dealing them into buckets first, by the leading
/// bits of their times, leaves little to sort.
std::vector<int> unplaced_longest_first(const Problem& problem, const Assignment& assignment) {
  constexpr std::size_t kJobsPerBucket = 8;
  if (assignment.empty()) return {};
  const auto bits_of = [](double time) { return std::bit_cast<std::uint64_t>(time + 0.0); };  // The sum is never -0.
  const auto [least, most] = std::ranges::minmax(problem.shortest);
  const std::uint64_t range = bits_of(most) - bits_of(least);
  const auto shift = static_cast<unsigned>(std::bit_width(range / ((assignment.size() / kJobsPerBucket) + 1)));
  const auto bucket_of = [&, top = bits_of(most)](int job) { return (top - bits_of(problem.shortest[job])) >> shift; };
  std::vector<int> next((range >> shift) + 2);
  for (int job = 0; job < problem.num_jobs(); ++job) next[bucket_of(job) + 1] += assignment[job] == kNoMachine ? 1 : 0;
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<int> order(next.back());
  for (int job = 0; job < problem.num_jobs(); ++job) {
    if (assignment[job] == kNoMachine) order[next[bucket_of(job)]++] = job;
  }
  const auto rank = [&](int job) { return std::pair(-problem.shortest[job], job); };
  for (int begin = 0; const int end : next) {
    const auto bucket = std::span(order).subspan(begin, end - begin);
    if (!std::ranges::is_sorted(bucket, {}, rank)) std::ranges::sort(bucket, {}, rank);
    begin = end;
  }
  return order;
}

}  // namespace

void complete_greedily(const Problem& problem, Assignment& assignment) {
  const std::vector<int> order = unplaced_longest_first(problem, assignment);
  if (order.empty()) return;
  LeastLoaded pool(problem.fleet, problem.loads(assignment));
  std::vector<double> start(problem.num_types());
  for (int type = 0; type < problem.num_types(); ++type) start[type] = pool.load(type);
  for (std::size_t next = 0; next < order.size(); ++next) {
    prefetch_row(problem.times, order[std::min(next + kRowsAhead, order.size() - 1)]);
    const int job = order[next];
    const Row row = problem.times.row(job);
    const int best = earliest_finish(row, start);
    assignment[job] = pool.add(row.type[best], row.time[best]);
    start[row.type[best]] = pool.load(row.type[best]);
  }
}

}  // namespace loadstone
