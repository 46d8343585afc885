#include "sizing/deadline.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/evaluate.h"
#include "model/instance_data.h"
#include "rules/problem/relax.h"
#include "sizing/sizing.h"
#include "solve/rules/under_rules.h"

namespace loadstone {
namespace {

// Shares of the limit that is left. Most counts are settled at once; the one that is not gets a second, longer try.
constexpr double kQuickShare = 0.04;
constexpr double kThoroughShare = 0.7;
// Under rules, more counts stay open. The least that the bounds allow gets a try of its own: with no room to spare,
// a complete search has few sets to choose from, and may find a packing that no local search would.
constexpr double kQuickShareUnderRules = 0.015;
constexpr int kFirstStepsUnderRules = 12;
constexpr double kLeastCountShare = 0.2;
constexpr double kThoroughShareUnderRules = 0.93;

/// The schedule in a fleet with other counts. Each type keeps its fullest machines, and their jobs.
Assignment carried_to(const Instance& sized, const Instance& before, const Assignment& schedule) {
  const Fleet& fleet = data_of(before).fleet;
  const Fleet& smaller = data_of(sized).fleet;
  const std::vector<double> loads = evaluate(before, schedule).loads;
  std::vector<int> machines(fleet.num_machines());
  std::iota(machines.begin(), machines.end(), 0);
  std::ranges::stable_sort(machines, {},
                           [&](int machine) { return std::pair(fleet.type_of(machine), -loads[machine]); });
  std::vector<int> renamed(machines.size());
  for (int at = 0; at < fleet.num_machines(); ++at) {
    const int type = fleet.type_of(at);
    renamed[machines[at]] =
        at - fleet.begin(type) < smaller.copies(type) ? smaller.begin(type) + at - fleet.begin(type) : kNoMachine;
  }
  Assignment carried(schedule.size());
  std::ranges::transform(schedule, carried.begin(), [&](int machine) { return renamed[machine]; });
  return carried;
}

/// One more copy never makes a schedule longer, so the fewest is found by narrowing a range.
class CountSearch {
 public:
  CountSearch(const Sizing& sizing, const Options& options, bool has_rules, Context& context)
      : options_(behind_the_scenes(options)),
        deadline_(options.deadline.value_or(0)),
        context_(context),
        sizing_(sizing),
        has_rules_(has_rules) {
    options_.prediction.reset();
    options_.gap = 0;
    sizing_.require_each_fits();
    too_few_ = failed_ = sizing_.least_count() - 1;
  }

  DeadlineReport run() {
    const double quick = has_rules_ ? kQuickShareUnderRules : kQuickShare;
    const double thorough = has_rules_ ? kThoroughShareUnderRules : kThoroughShare;
    const int most = sizing_.most_count();
    if (has_rules_) rule_out_counts(most);
    for (int step = 1 + (has_rules_ ? too_few_ / kFirstStepsUnderRules : 0); enough_ == 0; step *= 2) {
      const int count = std::min(std::max(guess_, failed_ + step), most);
      if (!probe(count, count == most ? thorough : quick) && count == most) give_up();
    }
    for (bool guesses = true; enough_ - failed_ > 1 && !context_.limits.exhausted(); guesses = !guesses)
      probe(guesses && !has_rules_ ? std::clamp(guess_, failed_ + 1, enough_ - 1) : (failed_ + enough_) / 2, quick);
    for (int tried = 0; has_rules_ && enough_ - too_few_ > 2 && tried <= too_few_ && !context_.limits.exhausted();)
      probe(tried = too_few_ + 1, kLeastCountShare);
    while (enough_ - 1 > too_few_ && !context_.limits.exhausted() && probe(enough_ - 1, thorough)) {
    }
    return {deadline_, enough_, enough_ - 1 <= too_few_};
  }

  [[nodiscard]] const Solution& witness() const { return witness_; }

 private:
  /// Finds the least count that counting and the LP allow.
  void rule_out_counts(int most) {
    const auto is_allowed = [&](int count) {
      const Instance sized = sizing_.instance_with(count);
      const PartialAssignment pins = sizing_.carry_over(options_.pins, sized);
      // Pins to any copy of a type may need more copies.
      if (count < most && !breach_of_pins(sized, pins).empty()) return false;
      last_ = bound_under_rules(sized, pins, deadline_, context_);
      return last_.bound <= deadline_;
    };
    int allowed = std::min(too_few_ + 1, most);
    for (int step = 1; !is_allowed(allowed); step *= 2) {
      if (allowed == most) give_up();
      too_few_ = std::exchange(allowed, std::min(allowed + step, most));
    }
    while (allowed - too_few_ > 1) {
      const int middle = (too_few_ + allowed) / 2;
      (is_allowed(middle) ? allowed : too_few_) = middle;
    }
    failed_ = too_few_;
  }

  bool probe(int count, double share) {
    const Instance sized = sizing_.instance_with(count);
    Request request{.options = options_,
                    .share = share,
                    .is_enough =
                        [&](const Progress& progress) {
                          return progress.makespan <= deadline_ || progress.lower_bound > deadline_;
                        },
                    .ceiling = deadline_};
    request.options.pins = sizing_.carry_over(options_.pins, sized);
    if (has_rules_ && enough_ > 0)
      context_.warm_start = carried_to(sized, sizing_.instance_with(enough_), witness_.schedule);
    last_ = solve_problem(sized, request, context_);
    if (!has_rules_)
      guess_ = static_cast<int>(std::min<double>(std::ceil(count * last_.bound / deadline_), sizing_.most_count()));
    if (last_.bound > deadline_) too_few_ = std::max(too_few_, count);
    if (last_.makespan > deadline_) {
      failed_ = std::max(failed_, count);
      return false;
    }
    enough_ = count;
    witness_ = last_;
    return true;
  }

  [[noreturn]] void give_up() const {
    if (last_.bound <= deadline_) {
      const std::string message =
          fmt::format("no count that meets the deadline of {} was found within the limit", deadline_);
      if (has_rules_) throw NoScheduleFound(last_.failure.empty() ? message : message + ": " + last_.failure);
      throw InputError(message);
    }
    if (!last_.failure.empty()) sizing_.refuse(last_.failure);
    sizing_.refuse(fmt::format("no schedule ends before {}, since {}", last_.bound, sizing_.obstacle()));
  }

  Options options_;
  double deadline_;
  Context& context_;
  const Sizing& sizing_;
  bool has_rules_;
  int too_few_ = 0;  // Proved so.
  int failed_ = 0;   // Too few, or not settled.
  int enough_ = 0;
  int guess_ = 0;
  Solution last_;
  Solution witness_;
};

}  // namespace

SizedFleet size_fleet(const Instance& instance, const Options& options, Context& context) {
  const Sizing sizing(instance, options);
  CountSearch search(sizing, options, instance.has_rules(), context);
  const DeadlineReport report = search.run();
  SizedFleet sized{sizing.instance_with(report.copies), options, report, search.witness()};
  sized.options.pins = sizing.carry_over(options.pins, sized.instance);
  if (options.prediction) sized.options.prediction = sizing.carry_over(*options.prediction, sized.instance);
  return sized;
}

}  // namespace loadstone
