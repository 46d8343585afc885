#include "history/estimate.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/portable_math.h"
#include "history/time_model.h"
#include "model/size_limits.h"

namespace loadstone {
namespace {

constexpr double kFittingWork = 2e7;
// The fit is judged in rounds, each hiding one time of this share of the jobs that have several.
constexpr int kFolds = 5;
constexpr std::size_t kEnoughHeldOut = 200;
// A larger table's fit is judged on about this many jobs, taken in runs of neighbours by name.
constexpr int kMostJudgedJobs = 10'000;
constexpr int kJobsInRun = 250;
// A table this small takes a fraction of a second, and its times never depend on the clock.
constexpr std::size_t kMostUnhurriedCells = 10'000;
// A prediction is raised by this many standard deviations at these shares of the makespan. The errors of short jobs
// mostly cancel. A job that fills a machine must not be kept from its fastest type, nor risked on another.
constexpr std::array kShares{0.002, 0.02, 0.15, 0.6};
using Deviations = std::array<double, kShares.size()>;
constexpr Deviations kOnFastestType{0.2, 0.4, 0.6, 0.4};
constexpr Deviations kOnOtherTypes{0.2, 0.4, 0.8, 1.5};
// Those are for this many machines. The unluckiest of more runs later, so caution grows as their logarithm, up to the
// next.
constexpr double kUsualMachines = 24;
constexpr double kMostCautiousMachines = 120;
constexpr double kWidestVariance = 4;
// A pair that is never tried is never learnt, and a margin can keep it untried for good. So a prediction is lowered
// for a trial, by the product of these shares, each of which goes from 0 to 1 between two values:
struct Ramp {
  double none = 0;
  double full = 0;

  [[nodiscard]] double at(double value) const { return std::clamp((value - none) / (full - none), 0.0, 1.0); }
};
// Its variance, since a trial of a time that is well predicted teaches little.
constexpr Ramp kTrialByVariance{0.04, 0.2};
// Its share of the makespan, since a bad guess on a job that fills a machine costs the whole run.
constexpr Ramp kTrialByShare{1, 0.3};
// The share of jobs that were timed twice. While it is small, a plan has many trials anyway, and the model cannot aim
// more. When it is large, little is left to gain, and a late surprise spoils a plan that is already good.
constexpr Ramp kTrialsBegin{0.3, 0.65};
constexpr Ramp kTrialsEnd{0.85, 0.75};
// The time of a trial is this many variances below the median's logarithm: between the median and the mode.
constexpr double kTrialOptimism = 0.5;
constexpr double kWidestTrialVariance = 0.7;

/// For each type, the first type that a chain of jobs timed on two types links it to.
std::vector<int> families_of_types(int types, std::span<const LogTime> measured) {
  std::vector<int> family(types);
  std::iota(family.begin(), family.end(), 0);
  const auto root = [&](int type) {
    while (family[type] != type) type = family[type] = family[family[type]];
    return type;
  };
  for (std::size_t at = 1; at < measured.size(); ++at) {
    if (measured[at].job != measured[at - 1].job) continue;
    const int one = root(measured[at].type);
    const int other = root(measured[at - 1].type);
    family[std::max(one, other)] = std::min(one, other);
  }
  for (int type = 0; type < types; ++type) family[type] = root(type);
  return family;
}

double deviations_at(double share, const Deviations& deviations) {
  if (share <= kShares.front()) return deviations.front();
  if (share >= kShares.back()) return deviations.back();
  const auto next = static_cast<std::size_t>(std::ranges::upper_bound(kShares, share) - kShares.begin());
  const double way = portable_log(share / kShares[next - 1]) / portable_log(kShares[next] / kShares[next - 1]);
  return deviations[next - 1] + (way * (deviations[next] - deviations[next - 1]));
}

double expected_time(const LogTime& time) {
  return portable_exp(time.value + (std::min(time.variance, kWidestVariance) / 2));
}

double to_three_figures(double time) {
  time = std::clamp(time, kMinPositiveTime * 10, kMaxTotalTime / kMaxJobs);
  double scale = 1;
  while (time * scale < 100) scale *= 10;
  double unit = 1;
  while (time / unit >= 1000) unit *= 10;
  return std::rint(time * scale / unit) * unit / scale;
}

/// What a model is fitted to.
struct Evidence {
  int jobs = 0;
  std::vector<NameTrait> traits{};
  std::vector<LogTime> measured{};
};

/// Works on jobs and types in order of name, and on jobs that have a measurement only.
class Estimator {
 public:
  Estimator(History& history, const Occasion& occasion)
      : history_(history),
        occasion_(occasion),
        patience_(occasion.patience),
        jobs_(order_by_name(history.jobs)),
        types_(order_by_name(history.types)) {
    std::erase_if(jobs_, [&](int job) { return !has_time(history.rows[job]); });
    if (jobs_.size() * types_.size() > kMaxEstimatedCells) {
      throw InputError(fmt::format("{} jobs on {} machine types are past the limit of {} times to estimate",
                                   jobs_.size(), types_.size(), kMaxEstimatedCells));
    }
    if (jobs_.size() * types_.size() <= kMostUnhurriedCells) patience_.until.reset();
    list_cells();
  }

  Estimation run() {
    if (wanted_.empty()) return {.unrelated = unrelated_};
    const Evidence all = evidence_from(1);
    const bool is_whole = predict(all, measured_, wanted_, kFittingWork);
    add_planned_times();
    return {judge_fit(all), unrelated_, !is_whole};
  }

 private:
  [[nodiscard]] int num_jobs() const { return static_cast<int>(jobs_.size()); }
  [[nodiscard]] int num_types() const { return static_cast<int>(types_.size()); }

  void list_cells() {
    // A time of 0 is one below the clock's step.
    double shortest = kCannotRun;
    for (const int job : jobs_) {
      for (const KnownTime& known : history_.rows[job])
        shortest = known.time > 0 ? std::min(shortest, known.time) : shortest;
    }
    const double floor = shortest < kCannotRun ? shortest / 2 : 1;
    std::vector<int> family_by(num_jobs());  // A type on which the job was timed.
    for (int job = 0; job < num_jobs(); ++job) {
      std::vector<double> row(types_.size(), -1);
      for (const KnownTime& known : history_.rows[jobs_[job]]) row[known.type] = known.time;
      for (int type = 0; type < num_types(); ++type) {
        const double time = row[types_[type]];
        if (time < 0 && occasion_.is_due[jobs_[job]]) wanted_.push_back({job, type});
        if (time < 0 || time == kCannotRun) continue;
        measured_.push_back({job, type, portable_log(std::max(time, floor))});
        family_by[job] = type;
      }
    }
    const std::vector<int> family = families_of_types(num_types(), measured_);
    const auto is_unrelated = [&](const LogTime& time) { return family[time.type] != family[family_by[time.job]]; };
    if (const auto first = std::ranges::find_if(wanted_, is_unrelated); first != wanted_.end())
      unrelated_ = {types_[family_by[first->job]], types_[first->type]};
    std::erase_if(wanted_, is_unrelated);
  }

  /// One run of jobs in each `stride`, numbered afresh.
  [[nodiscard]] Evidence evidence_from(int stride) const {
    std::vector<std::string> names;
    std::vector<LogTime> measured;
    int last = -1;
    for (const LogTime& time : measured_) {
      if (time.job / kJobsInRun % stride != 0) continue;
      if (std::exchange(last, time.job) != time.job) names.push_back(history_.jobs[jobs_[time.job]]);
      measured.push_back({static_cast<int>(names.size()) - 1, time.type, time.value});
    }
    return {static_cast<int>(names.size()), name_traits(names), std::move(measured)};
  }

  bool predict(const Evidence& evidence, std::span<const LogTime> shown, std::span<LogTime> wanted, double work) {
    is_out_of_time_ = !predict_log_times(evidence.jobs, num_types(), evidence.traits, shown, wanted, work, patience_);
    return !is_out_of_time_;
  }

  void add_planned_times() {
    const double likely = likely_makespan();
    const double makespan = occasion_.makespan.value_or(likely);
    const double machines = std::reduce(occasion_.copies.begin(), occasion_.copies.end(), 0.0) * likely / makespan;
    const double caution =
        portable_log(std::clamp(machines, 2.0, kMostCautiousMachines)) / portable_log(kUsualMachines);
    std::vector<double> shortest(num_jobs(), kCannotRun);
    for (const std::vector<LogTime>* list : {&measured_, &wanted_}) {
      for (const LogTime& time : *list) shortest[time.job] = std::min(shortest[time.job], expected_time(time));
    }
    const double twice = share_timed_twice();
    const double readiness = kTrialsBegin.at(twice) * kTrialsEnd.at(twice);
    for (const LogTime& time : wanted_) {
      const double expected = expected_time(time);
      const double deviations =
          deviations_at(expected / makespan, expected > shortest[time.job] ? kOnOtherTypes : kOnFastestType);
      const double margin = caution * deviations * std::sqrt(std::min(time.variance, kWidestVariance));
      const double cautious = expected * (1 + margin);
      const double trial = readiness * kTrialByVariance.at(time.variance) * kTrialByShare.at(expected / makespan);
      const double hopeful = time.value - (kTrialOptimism * std::min(time.variance, kWidestTrialVariance));
      const double planned = cautious * portable_exp(trial * (hopeful - portable_log(cautious)));
      history_.rows[jobs_[time.job]].push_back({types_[time.type], to_three_figures(planned), true});
    }
  }

  [[nodiscard]] double share_timed_twice() const {
    std::vector<int> counts(num_jobs());
    for (const LogTime& time : measured_) ++counts[time.job];
    return static_cast<double>(std::ranges::count_if(counts, [](int count) { return count > 1; })) / num_jobs();
  }

  /// Each job on its cheapest type, where a type costs as much as it is fast; or the longest job.
  [[nodiscard]] double likely_makespan() const {
    std::vector<double> weight(num_types());
    std::vector<double> cells(num_types());
    const auto for_each_due = [&](const auto& visit) {
      for (const std::vector<LogTime>* list : {&measured_, &wanted_}) {
        for (const LogTime& time : *list) {
          if (occasion_.is_due[jobs_[time.job]]) visit(time);
        }
      }
    };
    for_each_due([&](const LogTime& time) {
      weight[time.type] += time.value;
      ++cells[time.type];
    });
    double capacity = 0;
    for (int type = 0; type < num_types(); ++type) {
      weight[type] = cells[type] > 0 ? portable_exp(-weight[type] / cells[type]) : 0;
      capacity += weight[type] * occasion_.copies[types_[type]];
    }
    std::vector<std::pair<double, double>> least(num_jobs(), {kCannotRun, kCannotRun});
    for_each_due([&](const LogTime& time) {
      auto& [cost, shortest] = least[time.job];
      cost = std::min(cost, weight[time.type] * expected_time(time));
      shortest = std::min(shortest, expected_time(time));
    });
    double total = 0;
    double longest = 0;
    for (const auto& [cost, shortest] : least) {
      if (shortest == kCannotRun) continue;
      total += cost;
      longest = std::max(longest, shortest);
    }
    return std::max(total / capacity, longest);
  }

  void add_held_out_errors(const Evidence& evidence, int fold, std::vector<double>& errors) {
    std::vector<LogTime> shown;
    std::vector<LogTime> hidden;
    int turn = 0;
    for (auto first = evidence.measured.begin(); first != evidence.measured.end();) {
      const auto end =
          std::find_if(first, evidence.measured.end(), [&](const LogTime& time) { return time.job != first->job; });
      turn += end - first > 1 ? 1 : 0;
      const auto chosen = end - first > 1 && turn % kFolds == fold ? first + ((turn / kFolds) % (end - first)) : end;
      for (; first != end; ++first) (first == chosen ? hidden : shown).push_back(*first);
    }
    const std::vector<int> family = families_of_types(num_types(), shown);
    std::erase_if(hidden, [&](const LogTime& time) {
      return family[time.type] != family[std::ranges::lower_bound(shown, time.job, {}, &LogTime::job)->type];
    });
    if (hidden.empty()) return;
    std::vector<LogTime> guessed = hidden;
    for (LogTime& time : guessed) time.value = 0;
    if (!predict(evidence, shown, guessed, kFittingWork / (2 * kFolds))) return;
    for (std::size_t at = 0; at < hidden.size(); ++at) errors.push_back(std::abs(guessed[at].value - hidden[at].value));
  }

  [[nodiscard]] std::vector<double> held_out_errors(const Evidence& evidence) {
    std::vector<double> errors;
    for (int fold = 0; fold < kFolds && errors.size() < kEnoughHeldOut && !is_out_of_time_; ++fold)
      add_held_out_errors(evidence, fold, errors);
    return errors;
  }

  [[nodiscard]] std::optional<EstimateFit> judge_fit(const Evidence& all) {
    if (is_out_of_time_) return std::nullopt;
    const int stride = num_jobs() / kMostJudgedJobs;
    std::vector<double> errors = stride > 1 ? held_out_errors(evidence_from(stride)) : std::vector<double>{};
    if (errors.size() < kEnoughHeldOut / kFolds) errors = held_out_errors(all);
    if (is_out_of_time_) return std::nullopt;
    if (errors.empty()) return EstimateFit{.measured = measured_.size()};
    std::ranges::sort(errors);
    return EstimateFit{measured_.size(), errors.size(), portable_exp(errors[errors.size() / 2]) - 1,
                       portable_exp(errors[errors.size() * 9 / 10]) - 1};
  }

  History& history_;
  const Occasion& occasion_;
  Patience patience_;
  bool is_out_of_time_ = false;
  std::vector<int> jobs_;
  std::vector<int> types_;
  std::vector<LogTime> measured_;
  std::vector<LogTime> wanted_;
  std::optional<std::pair<int, int>> unrelated_;
};

}  // namespace

Estimation estimate_times(History& history, const Occasion& occasion) { return Estimator(history, occasion).run(); }

}  // namespace loadstone
