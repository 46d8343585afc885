#include <algorithm>
#include <limits>

#include "engine/engine.h"
#include "problem/schedule.h"
#include "search/cheapest_types.h"
#include "search/levelling/exchange.h"

namespace loadstone {
namespace {

// The target lies this share of the gap below the best makespan. Deeper descends faster, and misses near schedules.
constexpr double kLevelDepth = 0.2;
// Each machine's pressure starts at this share of the gap, and moves by this share of its load's distance from the
// target in each sweep. Quicker pressures escape sooner, and settle less well.
constexpr double kFirstPressure = 0.5;
constexpr double kPressureRate = 0.1;
constexpr double kPressureKept = 0.95;
constexpr double kStepsInASweep = 4;
// The share of steps that start from a machine above the target. The rest make room elsewhere.
constexpr double kFocus = 0.35;
// The share of partners that are among a job's cheapest machines. More wastes less, and reaches fewer.
constexpr double kNarrowShare = 0.25;
// With more jobs a machine than this, the LP's rounding is nearly level, and chains finish it.
constexpr int kMostLevelledJobsPerMachine = 64;
// A machine off the bottleneck has weight 0, and its overload must still cost something.
constexpr double kLevelWeightFloor = 0.2;
// The share of time of each copy after the first.
constexpr double kMoreLevellingPrior = 0.15;
// It levels in a few sweeps if it can at all.
constexpr double kLevellingPatience = 2e6;
constexpr double kLevellingPatiencePerMachine = 2e4;
// Another engine's schedule is seldom level, so it is taken over only after this many sweeps without a gain.
constexpr std::uint64_t kIdleSweepsToAdopt = 60;
// In makespans: the time of a pair that cannot run.
constexpr double kNeverFits = 1e6;

/// Levels the loads two machines at a time: up to four jobs of each are split between them in the best of all ways.
/// It lowers
///
///     the sum over machines of weight x (load - target + pressure)^2, where that is positive,
///
/// and a machine's pressure grows while it is above the target: the method of multipliers. Partners are drawn at
/// random, so a step costs the same on any fleet, and like machines are all equally within reach. Between steps every
/// job has a machine, and `above_best_` counts the machines that keep the schedule from being a new best.
class Levelling final : public Engine {
 public:
  Levelling(const Setting& setting, int copy)
      : problem_(setting.problem),
        weights_(setting.weights()),
        rounded_(setting.rounded),
        cheapest_(problem_, weights_, setting.best.makespan()),
        random_(setting.seed, 2000 + copy),
        schedule_(problem_) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& /*whole*/) override {
    if (machines_.empty() || (incumbent.makespan() < best_ * (1 - kTieTolerance) && idle_sweeps_ > kIdleSweepsToAdopt))
      start(incumbent, slice);
    bound_ = incumbent.bound();
    survey();
    const double enough = bound_ / (1 - incumbent.wanted_gap());
    while (best_ > enough * (1 + kTieTolerance) && slice.spend(48)) {
      if (above_best_ == 0) {
        found_ = schedule_.assignment();
        idle_sweeps_ = 0;
        best_ = std::ranges::max(schedule_.loads());
        survey();
        slice.spend(machines_.size());
      }
      if (++steps_ >= kStepsInASweep * static_cast<double>(machines_.size())) adjust_pressures();
      step();
    }
    if (!found_.empty()) incumbent.offer(found_);
    found_.clear();
    slice.spend(problem_.num_jobs() + machines_.size());
  }

 private:
  struct Machine {
    double pressure = 0;
    float weight = 0;
    int type = 0;
  };

  void start(const LocalIncumbent& incumbent, Limits& limits) {
    // The LP's rounding is a better first start than a shorter schedule that was packed up to a target.
    schedule_.assign(machines_.empty() && !rounded_.empty() ? rounded_ : incumbent.assignment());
    idle_sweeps_ = 0;
    best_ = problem_.makespan(schedule_.assignment());
    unit_ = 1 / best_;
    machines_.resize(problem_.num_machines());
    for (int index = 0; index < problem_.num_machines(); ++index) {
      Machine& machine = machines_[index];
      machine.type = problem_.fleet.type_of(index);
      machine.weight =
          static_cast<float>(std::max(weights_[machine.type] * problem_.num_machines(), kLevelWeightFloor));
      machine.pressure = kFirstPressure * (best_ - incumbent.bound());
    }
    limits.spend(8 * schedule_.assignment().size());
  }

  void survey() {
    to_beat_ = problem_.grid.just_below(best_) * (1 + kFitTolerance);
    target_ = std::min(to_beat_, best_ - (kLevelDepth * (best_ - bound_)));
    above_best_ = std::ranges::count_if(schedule_.loads(), [&](double load) { return load > to_beat_; });
  }

  void adjust_pressures() {
    steps_ = 0;
    ++idle_sweeps_;
    hot_.clear();
    for (int index = 0; index < problem_.num_machines(); ++index) {
      double& pressure = machines_[index].pressure;
      pressure = std::max((kPressureKept * pressure) + (kPressureRate * (load(index) - target_)), 0.0);
      if (load(index) > target_) hot_.push_back(index);
    }
  }

  [[nodiscard]] double load(int machine) const { return schedule_.loads()[machine]; }
  [[nodiscard]] int above_best(int machine) const { return load(machine) > to_beat_ ? 1 : 0; }

  /// Any machine that could take one of these jobs. Favouring the emptier ones levels more slowly.
  int draw_partner(std::span<const Schedule::Placed> jobs) {
    const int job = jobs[random_.below(jobs.size())].job;
    const Row row = problem_.times.row(job);
    const bool is_narrow = row.size > 4 * CheapestTypes::kListed && random_.fraction() < kNarrowShare;
    const int at = is_narrow ? cheapest_.of(job)[random_.below(CheapestTypes::kListed)] : random_.below(row.size);
    if (row.time[at] > to_beat_) return kNoMachine;
    return problem_.fleet.begin(row.type[at]) + random_.below(problem_.fleet.copies(row.type[at]));
  }

  /// Brings the jobs that it offers to the front.
  ExchangeSide side_for(int index, int other_type) {
    const Machine& machine = machines_[index];
    const std::span<Schedule::Placed> jobs = schedule_.jobs_on(index);
    const int count = static_cast<int>(jobs.size());
    ExchangeSide side{.jobs = std::min(count, ExchangeSide::kJobs),
                      .excess = static_cast<float>((load(index) - target_ + machine.pressure) * unit_),
                      .weight = machine.weight};
    for (int place = 0; place < side.jobs; ++place) {
      if (count > ExchangeSide::kJobs) std::swap(jobs[place], jobs[place + random_.below(count - place)]);
      const auto [job, time] = jobs[place];
      side.here[place] = static_cast<float>(time * unit_);
      side.there[place] = other_type == machine.type
                              ? side.here[place]
                              : static_cast<float>(std::min(problem_.times.time(job, other_type) * unit_, kNeverFits));
    }
    return side;
  }

  void step() {
    const int one = !hot_.empty() && random_.fraction() < kFocus ? hot_[random_.below(hot_.size())]
                                                                 : random_.below(machines_.size());
    if (schedule_.jobs_on(one).empty()) return;
    const int other = draw_partner(schedule_.jobs_on(one));
    if (other == kNoMachine || other == one) return;
    const ExchangeSide first = side_for(one, machines_[other].type);
    const ExchangeSide second = side_for(other, machines_[one].type);
    // Equal cost will do, even a cost of 0, so that machines under the target keep changing.
    const float limit = (first.cost() + second.cost()) * static_cast<float>(1 + kNegligible);
    const Exchange exchange = best_exchange(first, second, limit + std::numeric_limits<float>::min());
    if (exchange.first == 0 && exchange.second == 0) return;
    above_best_ -= above_best(one) + above_best(other);
    in_hand_.clear();
    schedule_.take(one, exchange.first, &in_hand_);
    const std::size_t leaving = in_hand_.size();
    schedule_.take(other, exchange.second, &in_hand_);
    for (std::size_t at = 0; at < in_hand_.size(); ++at) schedule_.put(in_hand_[at], at < leaving ? other : one);
    above_best_ += above_best(one) + above_best(other);
  }

  const Problem& problem_;
  std::span<const double> weights_;
  const Assignment& rounded_;
  CheapestTypes cheapest_;
  Random random_;
  Schedule schedule_;
  Assignment found_;
  std::vector<Machine> machines_;
  std::vector<int> hot_;  // The machines above the target, as of the last sweep.
  std::vector<int> in_hand_;
  double unit_ = 1;           // Brings times into the range of floats.
  double best_ = kCannotRun;  // Of this walk.
  double bound_ = 0;
  double to_beat_ = 0;
  double target_ = 0;
  std::ptrdiff_t above_best_ = 0;
  int steps_ = 0;
  std::uint64_t idle_sweeps_ = 0;
};

}  // namespace

extern const EngineKind kLevelling{
    .name = "levelling",
    .suits =
        [](const Setting& setting) {
          return setting.problem.num_jobs() / kMostLevelledJobsPerMachine < setting.problem.num_machines();
        },
    .make =
        [](const Setting& setting, int copy) {
          return PortfolioEntry{
              .engine = std::make_unique<Levelling>(setting, copy),
              .prior = copy == 0 ? 1 : kMoreLevellingPrior,
              .patience = kLevellingPatience + (kLevellingPatiencePerMachine * setting.problem.num_machines())};
        },
    .has_copies = true};

}  // namespace loadstone
