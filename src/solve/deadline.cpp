#include "solve/deadline.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include <algorithm>
#include <cmath>

#include "model/groups.h"
#include "model/instance_data.h"
#include "solve/sizing.h"

namespace loadstone {
namespace {

// Shares of the limit that is left. Most counts are settled at once; the one that is not gets a second, longer try.
constexpr double kQuickShare = 0.04;
constexpr double kThoroughShare = 0.7;

/// One more copy never makes a schedule longer, so the fewest is found by narrowing a range.
class CountSearch {
 public:
  CountSearch(const Instance& instance, const Options& options, Phases& phases)
      : options_(behind_the_scenes(options)),
        deadline_(options.deadline.value_or(0)),
        phases_(phases),
        sizing_(instance, options_) {
    options_.deadline.reset();
    options_.prediction.reset();
    options_.gap = 0;
    sizing_.require_each_fits();
    too_few_ = failed_ = sizing_.least_count() - 1;
  }

  DeadlineReport run() {
    for (int step = 1; enough_ == 0; step *= 2) {
      const int most = sizing_.most_count();
      const int count = std::min(std::max(guess_, failed_ + step), most);
      if (!probe(count, count == most ? kThoroughShare : kQuickShare) && count == most) give_up();
    }
    for (bool guesses = true; enough_ - failed_ > 1 && !phases_.exhausted(); guesses = !guesses)
      probe(guesses ? std::clamp(guess_, failed_ + 1, enough_ - 1) : (failed_ + enough_) / 2, kQuickShare);
    while (enough_ - 1 > too_few_ && !phases_.exhausted() && probe(enough_ - 1, kThoroughShare)) {
    }
    return {deadline_, enough_, enough_ - 1 <= too_few_};
  }

  [[nodiscard]] const Assignment& schedule() const { return schedule_; }

 private:
  bool probe(int count, double share) {
    const Instance sized = sizing_.instance_with(count);
    Options options = options_;
    options.pins = sizing_.carry_over(options_.pins, sized);
    Result result = phases_.run(solve, sized, options, share, [&](const Progress& progress) {
      return progress.makespan <= deadline_ || progress.lower_bound > deadline_;
    });
    guess_ =
        static_cast<int>(std::min<double>(std::ceil(count * result.lower_bound / deadline_), sizing_.most_count()));
    last_bound_ = result.lower_bound;
    if (result.lower_bound > deadline_) too_few_ = std::max(too_few_, count);
    if (result.makespan > deadline_) {
      failed_ = std::max(failed_, count);
      return false;
    }
    enough_ = count;
    schedule_ = std::move(result.assignment);
    return true;
  }

  [[noreturn]] void give_up() const {
    if (last_bound_ <= deadline_)
      throw InputError(fmt::format("no count that meets the deadline of {} was found within the limit", deadline_));
    throw InputError(fmt::format("no count meets the deadline of {}: no schedule ends before {}, since {}", deadline_,
                                 last_bound_, sizing_.obstacle()));
  }

  Options options_;
  double deadline_;
  Phases& phases_;
  Sizing sizing_;
  int too_few_ = 0;  // Proved so.
  int failed_ = 0;   // Too few, or not settled.
  int enough_ = 0;
  int guess_ = 0;
  double last_bound_ = 0;
  Assignment schedule_;
};

}  // namespace

Result solve_by_deadline(const Instance& instance, const Options& options, const Solver& solver) {
  if (!options.deadline) return solver(instance, options);
  Phases phases(options);
  const Sizing sizing(instance, options);
  // The search sees groups as jobs, so that a group that is too long is named.
  const auto& groups = data_of(instance).groups;
  const Instance merged = merge_groups(instance);
  Options searching = options;
  if (groups) searching.pins = pins_of_groups(instance, options.pins);
  CountSearch search(merged, searching, phases);
  const DeadlineReport report = search.run();

  const Instance sized = sizing.instance_with(report.copies);
  Options last = options;
  last.pins = sizing.carry_over(options.pins, sized);
  if (options.prediction) last.prediction = sizing.carry_over(*options.prediction, sized);
  Result result = phases.run(solver, sized, last, 1);
  if (result.makespan > report.time) {
    Assignment schedule(instance.num_jobs());
    for (int job = 0; job < instance.num_jobs(); ++job)
      schedule[job] = search.schedule()[groups ? groups->of_job[job] : job];
    adopt_schedule(sized, last, std::move(schedule), result);
    if (result.replan && result.makespan < result.replan->best_makespan) result.replan->best_makespan = result.makespan;
  }
  result.deadline = report;
  result.sized_instance = sized;
  return phases.finish(std::move(result));
}

}  // namespace loadstone
