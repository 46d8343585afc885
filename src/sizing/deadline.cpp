#include "sizing/deadline.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include <algorithm>
#include <cmath>

#include "sizing/sizing.h"

namespace loadstone {
namespace {

// Shares of the limit that is left. Most counts are settled at once; the one that is not gets a second, longer try.
constexpr double kQuickShare = 0.04;
constexpr double kThoroughShare = 0.7;

/// One more copy never makes a schedule longer, so the fewest is found by narrowing a range.
class CountSearch {
 public:
  CountSearch(const Sizing& sizing, const Options& options, Context& context)
      : options_(behind_the_scenes(options)),
        deadline_(options.deadline.value_or(0)),
        context_(context),
        sizing_(sizing) {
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
    for (bool guesses = true; enough_ - failed_ > 1 && !context_.limits.exhausted(); guesses = !guesses)
      probe(guesses ? std::clamp(guess_, failed_ + 1, enough_ - 1) : (failed_ + enough_) / 2, kQuickShare);
    while (enough_ - 1 > too_few_ && !context_.limits.exhausted() && probe(enough_ - 1, kThoroughShare)) {
    }
    return {deadline_, enough_, enough_ - 1 <= too_few_};
  }

  [[nodiscard]] const Solution& witness() const { return witness_; }

 private:
  bool probe(int count, double share) {
    const Instance sized = sizing_.instance_with(count);
    Request request{options_, share, [&](const Progress& progress) {
                      return progress.makespan <= deadline_ || progress.lower_bound > deadline_;
                    }};
    request.options.pins = sizing_.carry_over(options_.pins, sized);
    Solution result = solve_problem(sized, request, context_);
    guess_ = static_cast<int>(std::min<double>(std::ceil(count * result.bound / deadline_), sizing_.most_count()));
    last_bound_ = result.bound;
    if (result.bound > deadline_) too_few_ = std::max(too_few_, count);
    if (result.makespan > deadline_) {
      failed_ = std::max(failed_, count);
      return false;
    }
    enough_ = count;
    witness_ = std::move(result);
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
  Context& context_;
  const Sizing& sizing_;
  int too_few_ = 0;  // Proved so.
  int failed_ = 0;   // Too few, or not settled.
  int enough_ = 0;
  int guess_ = 0;
  double last_bound_ = 0;
  Solution witness_;
};

}  // namespace

SizedFleet size_fleet(const Instance& instance, const Options& options, Context& context) {
  const Sizing sizing(instance, options);
  CountSearch search(sizing, options, context);
  const DeadlineReport report = search.run();
  SizedFleet sized{sizing.instance_with(report.copies), options, report, search.witness()};
  sized.options.pins = sizing.carry_over(options.pins, sized.instance);
  if (options.prediction) sized.options.prediction = sizing.carry_over(*options.prediction, sized.instance);
  return sized;
}

}  // namespace loadstone
