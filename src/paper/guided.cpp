#include "paper/guided.h"

#include <algorithm>
#include <deque>
#include <functional>

#include "paper/lst.h"

namespace loadstone {
namespace {

// First changes for each thread between merges. More means less waiting, and staler cutoffs.
constexpr std::size_t kLargestBatch = 64;

Assignment heavy_projection(const Problem& problem, std::span<const int> prediction, double heavy_threshold) {
  Assignment projection(prediction.begin(), prediction.end());
  for (int job = 0; job < problem.num_jobs(); ++job) {
    if (projection[job] != kNoMachine && !(problem.time(job, projection[job]) > heavy_threshold))
      projection[job] = kNoMachine;
  }
  return projection;
}

/// The critical thresholds from `lowest` to `highest` that could give a schedule below `makespan`. Where the
/// projection stays the same, every candidate was already one at the threshold before.
std::vector<double> critical_thresholds(const Problem& problem, const Guidance& guidance, double lowest, double highest,
                                        double makespan) {
  const std::span<const int> prediction = guidance.prediction;
  std::vector<double> thresholds{lowest};
  for (int job = 0; job < problem.num_jobs(); ++job) {
    if (prediction[job] == kNoMachine) continue;
    if (const double time = problem.time(job, prediction[job]); time > lowest && time <= highest)
      thresholds.push_back(time);
  }
  std::ranges::sort(thresholds);
  thresholds.erase(std::ranges::unique(thresholds).begin(), thresholds.end());
  // Augmenting never unloads a machine, and the projection only shrinks as the threshold rises.
  if (guidance.kind == NeighbourhoodKind::kAugment) {
    const auto overloads = [&](double threshold) {
      return std::ranges::max(problem.loads(heavy_projection(problem, prediction, threshold))) > makespan;
    };
    thresholds.erase(thresholds.begin(), std::ranges::partition_point(thresholds, overloads));
  }
  return thresholds;
}

/// No feasible tau is below this: all but K of the jobs that the projection leaves out need a pair.
double least_loss(const Problem& problem, const Guidance& guidance, double heavy_threshold) {
  const Assignment projection = heavy_projection(problem, guidance.prediction, heavy_threshold);
  std::vector<double> shortest;
  for (int job = 0; job < problem.num_jobs(); ++job) {
    if (projection[job] == kNoMachine && problem.shortest[job] > heavy_threshold)
      shortest.push_back(problem.shortest[job]);
  }
  if (std::ssize(shortest) <= guidance.budget) return heavy_threshold;
  std::ranges::nth_element(shortest, shortest.begin() + guidance.budget, std::greater{});
  return shortest[guidance.budget];
}

bool explore_on_all_threads(const Neighbourhood& neighbourhood, std::deque<Completion>& completions, Incumbent& best,
                            ThreadPool& threads, Limits& limits) {
  std::deque<NeighbourhoodWalk> walks;
  for (Completion& completion : completions) walks.emplace_back(neighbourhood, completion);
  const std::size_t lanes = walks.size();
  std::vector<Limits> slices(lanes);
  std::size_t batch = 1;
  for (std::size_t first = 0; first < neighbourhood.changes.size() && !limits.exhausted();) {
    const std::size_t last = std::min(first + (batch * lanes), neighbourhood.changes.size());
    threads.run([&](int thread) {
      Limits slice = limits.slice(Limits::kUnlimited);
      completions[thread].aim_below(best.makespan());
      for (std::size_t change = first + thread; change < last; change += lanes) walks[thread].explore(change, slice);
      slices[thread] = slice;
    });
    for (std::size_t thread = 0; thread < lanes; ++thread) {
      limits.spend(slices[thread].spent());
      if (!completions[thread].found().empty()) best.offer(completions[thread].found(), "guided");
    }
    first = last;
    batch = std::min(2 * batch, kLargestBatch);
  }
  return !limits.exhausted() && std::ranges::none_of(completions, &Completion::was_cut_short);
}

bool inner_layer(const Problem& problem, const Guidance& guidance, double heavy_threshold, Pruning pruning,
                 Incumbent& best, ThreadPool& threads, Limits& limits) {
  // Step 1: keep only the predicted assignments that are heavy.
  if (!limits.spend(problem.num_jobs() + problem.num_machines())) return false;
  Neighbourhood neighbourhood(problem, heavy_projection(problem, guidance.prediction, heavy_threshold), guidance.kind,
                              guidance.budget);

  // Steps 3 and 4 for the projection itself. Its dual weights price all the changes.
  std::deque<Completion> completions;
  Completion& root = completions.emplace_back(problem, heavy_threshold, pruning);
  root.aim_below(best.makespan());
  const bool promising = root.complete(neighbourhood.projection, {}, limits);
  if (!root.found().empty()) best.offer(root.found(), "guided");
  if (root.was_cut_short()) return false;
  if (neighbourhood.depth == 0 || (!promising && guidance.kind == NeighbourhoodKind::kAugment)) return true;

  // Step 2, with steps 3 and 4 for each candidate. Step 5 is the incumbent.
  neighbourhood.list_changes(heavy_threshold, root, limits);
  if (neighbourhood.changes.empty()) return !limits.reason();
  while (std::ssize(completions) < threads.size()) completions.emplace_back(problem, heavy_threshold, pruning);
  return explore_on_all_threads(neighbourhood, completions, best, threads, limits);
}

}  // namespace

bool complete_prediction(const Problem& problem, const Guidance& guidance, double heavy_threshold, Incumbent& best,
                         ThreadPool& threads, Limits& limits) {
  return inner_layer(problem, guidance, heavy_threshold, {}, best, threads, limits);
}

bool search_near_prediction(const Problem& problem, const Guidance& guidance, Incumbent& best, ThreadPool& threads,
                            Limits& limits) {
  // Step 1: the baseline, which puts the optimum between half its makespan and all of it.
  if (!run_lst(problem, best, limits)) return false;
  const double highest = guidance.epsilon * best.makespan();

  // Step 2: the inner layer at every critical threshold. Step 3 is the incumbent.
  for (const double threshold : critical_thresholds(problem, guidance, highest / 2, highest, best.makespan())) {
    if (best.is_optimal()) break;
    if (!complete_prediction(problem, guidance, threshold, best, threads, limits)) return false;
  }
  return true;
}

bool guarantee_is_evident(const Problem& problem, const Guidance& guidance, const Incumbent& best) {
  if (best.makespan() <= (1 + guidance.epsilon) * best.bound() || best.is_optimal()) return true;
  // The optimum is at least the bound, and a higher threshold only takes jobs out of the projection.
  const double loss = least_loss(problem, guidance, guidance.epsilon * best.bound());
  return best.makespan() <= best.bound() + std::min(loss, best.bound());
}

bool secure_guarantee(const Problem& problem, const Guidance& guidance, Incumbent& best, ThreadPool& threads,
                      Limits& limits) {
  if (guarantee_is_evident(problem, guidance, best)) return true;
  if (best.makespan() > 2 * best.bound() && !run_lst(problem, best, limits)) return false;
  // The optimum lies between the bound and the makespan, so only thresholds in that range can be its own.
  for (const double threshold : critical_thresholds(problem, guidance, guidance.epsilon * best.bound(),
                                                    guidance.epsilon * best.makespan(), best.makespan())) {
    const double loss = least_loss(problem, guidance, threshold);
    if (best.makespan() <= best.bound() + loss) break;
    if (!inner_layer(problem, guidance, threshold, {.promised_loss = loss}, best, threads, limits)) return false;
  }
  return true;
}

}  // namespace loadstone
