#include <algorithm>
#include <bit>

#include "engine/engine.h"
#include "search/cheapest_types.h"
#include "search/levelling/exchange.h"

namespace loadstone {
namespace {

// The target lies this share of the gap below the best makespan.
constexpr double kLevelDepth = 0.2;
// Each machine's pressure starts at this share of the gap, and moves by this share of its load's distance from the
// target in each sweep. Quicker pressures escape sooner, and settle less well.
constexpr double kFirstPressure = 0.5;
constexpr double kPressureRate = 0.1;
constexpr double kPressureKept = 0.95;
constexpr double kStepsInASweep = 4;
// The share of steps that start from a machine above the target.
constexpr double kFocus = 0.35;
// The share of partners that are among a job's cheapest machines.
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
/// random, so a step costs the same on any fleet, and like machines are all equally within reach.
class Levelling final : public Engine {
 public:
  Levelling(const Setting& setting, int copy)
      : problem_(setting.problem),
        weights_(setting.weights()),
        rounded_(setting.rounded),
        cheapest_(problem_, weights_, setting.best.makespan()),
        random_(setting.seed, 2000 + copy) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& /*whole*/) override {
    if (machines_.empty() || (incumbent.makespan() < best_ * (1 - 1e-12) && idle_sweeps_ > kIdleSweepsToAdopt))
      start(incumbent, slice);
    bound_ = incumbent.bound();
    survey();
    const double enough = bound_ / (1 - incumbent.wanted_gap());
    while (best_ > enough * (1 + 1e-12) && slice.spend(48)) {
      if (above_best_ == 0) {
        found_ = schedule_;
        idle_sweeps_ = 0;
        best_ = std::ranges::max_element(machines_, {}, &Machine::load)->load;
        survey();
        slice.spend(machines_.size());
      }
      if (++steps_ >= kStepsInASweep * static_cast<double>(machines_.size())) adjust_pressures();
      step();
    }
    if (!found_.empty()) incumbent.offer(found_);
    found_.clear();
    slice.spend(schedule_.size() + machines_.size());
  }

 private:
  struct Placed {
    int job;
    double time;
  };
  struct Machine {
    double load = 0;
    double pressure = 0;
    float weight = 0;
    int type = 0;
    std::vector<Placed> jobs{};
  };

  void start(const LocalIncumbent& incumbent, Limits& limits) {
    // The LP's rounding is a better first start than a shorter schedule that was packed up to a target.
    schedule_ = machines_.empty() && !rounded_.empty() ? rounded_ : incumbent.assignment();
    idle_sweeps_ = 0;
    best_ = problem_.makespan(schedule_);
    unit_ = 1 / best_;
    machines_.resize(problem_.num_machines());
    for (int index = 0; index < problem_.num_machines(); ++index) {
      Machine& machine = machines_[index];
      machine.jobs.clear();
      machine.load = problem_.base_load[index];
      machine.type = problem_.fleet.type_of(index);
      machine.weight =
          static_cast<float>(std::max(weights_[machine.type] * problem_.num_machines(), kLevelWeightFloor));
      machine.pressure = kFirstPressure * (best_ - incumbent.bound());
    }
    for (int job = 0; job < problem_.num_jobs(); ++job) {
      Machine& machine = machines_[schedule_[job]];
      machine.jobs.push_back({job, problem_.times.time(job, machine.type)});
      machine.load += machine.jobs.back().time;
    }
    limits.spend(8 * schedule_.size());
  }

  void survey() {
    to_beat_ = problem_.grid.just_below(best_) * (1 + 1e-13);
    target_ = std::min(to_beat_, best_ - (kLevelDepth * (best_ - bound_)));
    above_best_ = static_cast<int>(
        std::ranges::count_if(machines_, [&](const Machine& machine) { return machine.load > to_beat_; }));
  }

  void adjust_pressures() {
    steps_ = 0;
    ++idle_sweeps_;
    hot_.clear();
    for (int index = 0; index < problem_.num_machines(); ++index) {
      Machine& machine = machines_[index];
      machine.pressure = std::max((kPressureKept * machine.pressure) + (kPressureRate * (machine.load - target_)), 0.0);
      if (machine.load > target_) hot_.push_back(index);
    }
  }

  [[nodiscard]] double excess(const Machine& machine) const { return machine.load - target_ + machine.pressure; }

  /// Any machine that could take one of this one's jobs. Favouring the emptier ones levels more slowly.
  int draw_partner(const Machine& machine) {
    const int job = machine.jobs[random_.below(machine.jobs.size())].job;
    const Row row = problem_.times.row(job);
    const bool is_narrow = row.size > 4 * CheapestTypes::kListed && random_.fraction() < kNarrowShare;
    const int at = is_narrow ? cheapest_.of(job)[random_.below(CheapestTypes::kListed)] : random_.below(row.size);
    if (row.time[at] > to_beat_) return kNoMachine;
    return problem_.fleet.begin(row.type[at]) + random_.below(problem_.fleet.copies(row.type[at]));
  }

  /// Brings the jobs that it offers to the front.
  ExchangeSide side_for(Machine& machine, const Machine& other) {
    const int count = static_cast<int>(machine.jobs.size());
    ExchangeSide side{.jobs = std::min(count, ExchangeSide::kJobs),
                      .excess = static_cast<float>(excess(machine) * unit_),
                      .weight = machine.weight};
    for (int place = 0; place < side.jobs; ++place) {
      if (count > ExchangeSide::kJobs)
        std::swap(machine.jobs[place], machine.jobs[place + random_.below(count - place)]);
      const auto [job, time] = machine.jobs[place];
      side.here[place] = static_cast<float>(time * unit_);
      side.there[place] = other.type == machine.type
                              ? side.here[place]
                              : static_cast<float>(std::min(problem_.times.time(job, other.type) * unit_, kNeverFits));
    }
    return side;
  }

  void step() {
    const int one = !hot_.empty() && random_.fraction() < kFocus ? hot_[random_.below(hot_.size())]
                                                                 : random_.below(machines_.size());
    if (machines_[one].jobs.empty()) return;
    const int other = draw_partner(machines_[one]);
    if (other == kNoMachine || other == one) return;
    const ExchangeSide first = side_for(machines_[one], machines_[other]);
    const ExchangeSide second = side_for(machines_[other], machines_[one]);
    // Equal cost will do, so that machines under the target keep changing.
    const Exchange exchange = best_exchange(first, second, ((first.cost() + second.cost()) * (1 + 1e-6F)) + 1e-30F);
    if (exchange.first == 0 && exchange.second == 0) return;
    // Arrivals go to the back, so the second machine's offers keep their places.
    std::array<int, ExchangeSide::kJobs> leaving{};
    const int count = take_out(one, exchange.first, leaving);
    std::array<int, ExchangeSide::kJobs> arriving{};
    put_in(one, std::span(arriving).first(take_out(other, exchange.second, arriving)));
    put_in(other, std::span(leaving).first(count));
  }

  int take_out(int index, unsigned places, std::array<int, ExchangeSide::kJobs>& taken) {
    std::vector<Placed>& jobs = machines_[index].jobs;
    int count = 0;
    for (; places != 0; places ^= std::bit_floor(places)) {
      Placed& placed = jobs[std::bit_width(places) - 1];
      taken[count++] = placed.job;
      placed = jobs.back();
      jobs.pop_back();
    }
    return count;
  }

  /// Sums the load afresh, so that no rounding error builds up.
  void put_in(int index, std::span<const int> jobs) {
    Machine& machine = machines_[index];
    for (const int job : jobs) {
      machine.jobs.push_back({job, problem_.times.time(job, machine.type)});
      schedule_[job] = index;
    }
    above_best_ -= machine.load > to_beat_ ? 1 : 0;
    machine.load = problem_.base_load[index];
    for (const Placed& placed : machine.jobs) machine.load += placed.time;
    above_best_ += machine.load > to_beat_ ? 1 : 0;
  }

  const Problem& problem_;
  std::span<const double> weights_;
  const Assignment& rounded_;
  CheapestTypes cheapest_;
  Random random_;
  Assignment schedule_;
  Assignment found_;
  std::vector<Machine> machines_;
  std::vector<int> hot_;
  double unit_ = 1;           // Brings times into the range of floats.
  double best_ = kCannotRun;  // Of this walk.
  double bound_ = 0;
  double to_beat_ = 0;
  double target_ = 0;
  int above_best_ = 0;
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
