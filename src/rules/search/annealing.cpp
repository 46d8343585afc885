// Simulated annealing on the penalised cost, with moves that know setups. A *block* is the jobs on one machine that
// need one setup. Moving one job of a block saves nothing, so whole blocks also move, swap, dissolve into the other
// machines that have the setup, and form anew on a machine that draws the jobs which are better off there.
//
// It cools again and again, each time for longer, and in another style unless the last one gained.
#include <algorithm>
#include <array>
#include <cmath>

#include "base/portable_math.h"
#include "rules/problem/ruled_setting.h"
#include "rules/search/penalised_schedule.h"

namespace loadstone {
namespace {

/// Figures are in average jobs.
struct CoolingStyle {
  double hottest;
  double coldest;
  double price_weight;    // High saves setups. Low lets machines fill, where paying them twice does no harm.
  double scatter_weight;  // While hot.
};
constexpr std::array<CoolingStyle, 4> kCoolingStyles{
    {{0.4, 0.04, 1, 0.2}, {0.15, 0.015, 0.7, 0}, {0.6, 0.12, 0.02, 0.03}, {1.5, 0.3, 0.02, 0}}};
// With more jobs than this there is time for few coolings, which take the first two styles.
constexpr int kMostJobsForAllStyles = 300;
constexpr double kAnnealingLeastBreach = 0.02;
// Work for each job in the first cooling. Coolings grow quickly up to the second figure, and slowly after that.
constexpr double kFirstCoolingWork = 1500;
constexpr double kAmpleCoolingWork = 30'000;
constexpr double kQuickCoolingGrowth = 2.5;
constexpr double kSlowCoolingGrowth = 1.15;
// A cooling has this many stages. After each, the weights of broken limits rise, and the others fade.
constexpr double kStages = 200;
constexpr double kAnnealingRise = 1.04;
constexpr double kAnnealingFade = 0.05;
// Of 100 moves, so many are of blocks; of those, so many dissolve or form one.
constexpr int kBlockMoves = 15;
constexpr int kReshapingMoves = 5;
// Of 100 moves, so many start on a machine that breaks a limit, and so many take jobs back.
constexpr int kUrgentMoves = 25;
constexpr int kSwappingMoves = 60;
// Of eight jobs with setups, so many head for a machine that has one of them.
constexpr int kHostedEighths = 5;
// How far the weights fall back when a cooling begins.
constexpr double kFadeBetweenCoolings = 0.5;
// Without setups the trade search is nearly always better.
constexpr double kPriorWithoutSetups = 0.15;
// Jobs of a setup that are looked at to find its machines, or to draw from.
constexpr int kUsersSeen = 32;
constexpr int kMostHosts = 8;
constexpr double kAnnealingMovePrice = 0.02;

class Annealing final : public Engine {
 public:
  Annealing(const RuledSetting& setting, int copy)
      : setting_(setting),
        problem_(setting.problem),
        random_(setting.seed, 200 + copy),
        style_(copy),
        cooling_work_(kFirstCoolingWork * static_cast<double>(problem_.free_jobs.size() + 10)) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) override {
    if (!state_) {
      state_ =
          std::make_unique<PenalisedSchedule>(problem_, setting_.rates, style().price_weight, kAnnealingLeastBreach);
      state_->assign(setting_.start);
      state_->set_move_price(kAnnealingMovePrice);
      first_left_ = left_of(whole);
    }
    goal_ = std::min(goal_, problem_.target_below(incumbent.makespan()));
    aim();
    while (!is_settled(problem_, incumbent) && slice.spend(std::exchange(work_, 0))) {
      if (stage_work_left_ <= 0) next_stage(incumbent, whole);
      for (int tried = 0; tried < 32 && !state_->is_at_goal(); ++tried) try_move();
      if (state_->is_at_goal()) record(incumbent);
      stage_work_left_ -= static_cast<double>(work_);
      spent_ += static_cast<double>(work_);
    }
  }

 private:
  [[nodiscard]] const RuledSchedule& schedule() const { return state_->schedule(); }

  [[nodiscard]] const CoolingStyle& style() const {
    return kCoolingStyles[style_ % (problem_.num_jobs() > kMostJobsForAllStyles ? 2 : kCoolingStyles.size())];
  }
  static double left_of(const Limits& whole) {
    return whole.is_repeatable() ? static_cast<double>(whole.work_left()) : whole.seconds_left();
  }

  void next_cooling(const LocalIncumbent& incumbent, const Limits& whole) {
    stage_ = 1;
    style_ += std::exchange(has_gained_, false) ? 0 : 1;
    const double ample = kAmpleCoolingWork * static_cast<double>(problem_.free_jobs.size());
    const double next = cooling_work_ * (cooling_work_ < ample ? kQuickCoolingGrowth : kSlowCoolingGrowth);
    // A cooling that the limit cuts short is of no use, so the last one takes what is likely to be left.
    const double likely = 0.9 * spent_ * left_of(whole) / (first_left_ - left_of(whole));
    cooling_work_ = likely < 1.7 * next ? std::max(likely, cooling_work_ / 8) : next;
    if (problem_.grid.scaled(incumbent.makespan()) <= problem_.ceiling)
      state_->assign(problem_.reduce(incumbent.assignment()));
    state_->fade_weights(kFadeBetweenCoolings, true);
    state_->set_price_weight(style().price_weight);
  }

  void next_stage(const LocalIncumbent& incumbent, const Limits& whole) {
    if (++stage_ > kStages) next_cooling(incumbent, whole);
    if (std::exchange(rates_version_, setting_.rates_version) != setting_.rates_version)
      state_->set_rates(setting_.rates);
    stage_work_left_ = cooling_work_ / kStages;
    const double left = 1 - (stage_ / kStages);
    temperature_ = style().coldest + ((style().hottest - style().coldest) * left * left);
    state_->set_scatter_weight(style().scatter_weight * left);
    for (const int machine : state_->broken()) state_->raise_weights(machine, kAnnealingRise);
    if (state_->has_too_many_moves()) state_->raise_move_weight(kAnnealingRise);
    state_->fade_weights(kAnnealingFade, false);
    work_ += std::size_t{2} * problem_.num_machines() * problem_.num_dimensions();
  }

  void aim() {
    state_->aim(goal_, goal_);
    work_ += std::size_t{4} * problem_.num_machines() * problem_.num_dimensions();
  }

  void record(LocalIncumbent& incumbent) {
    work_ += std::size_t{4} * problem_.num_jobs();
    const double before = incumbent.makespan();
    const std::optional<double> next = state_->offer_to(incumbent);
    if (!next) return;
    has_gained_ |= incumbent.makespan() < before;
    goal_ = *next;
    aim();
  }

  template <typename List>
  int any_of(const List& list) {
    return list[random_.below(list.size())];
  }

  bool accepts(double change) {
    // Most changes are far too bad, and need no logarithm.
    return change <= 0 || (change < 12 * temperature_ && change < -temperature_ * portable_log(1 - random_.fraction()));
  }

  double change_of(const Swap& swap) {
    work_ += (2 + swap.from_first.size() + swap.from_second.size()) *
             (3 + (problem_.needs.num_entries() / problem_.num_jobs()));
    return state_->change(swap);
  }

  int destination(int job) {
    const int kind = random_.below(8);
    if (kind == 0 && problem_.moves && problem_.moves->home[job] != kNoMachine) return problem_.moves->home[job];
    if (kind < kHostedEighths && !problem_.needs[job].empty()) {
      const int host = schedule().machine_of(any_of(problem_.users[any_of(problem_.needs[job])]));
      if (host != schedule().machine_of(job)) return host;
    }
    return kind % 2 == 0 ? state_->cheap_machine(job, random_) : problem_.random_machine(job, random_);
  }

  /// The jobs on the job's machine that need this setup; the job alone if it is -1.
  void find_block(int job, int setup, std::vector<int>& block) {
    block.assign(1, job);
    const int machine = schedule().machine_of(job);
    if (setup < 0 || schedule().users_on(setup, machine) == 1) return;
    work_ += schedule().jobs_on(machine).size();
    for (const int other : schedule().jobs_on(machine)) {
      if (other != job && std::ranges::count(problem_.needs[other], setup) > 0) block.push_back(other);
    }
  }

  int any_setup(int job) { return problem_.needs[job].empty() ? -1 : any_of(problem_.needs[job]); }

  void try_move() {
    work_ += 4;
    const bool is_urgent = !state_->broken().empty() && random_.below(100) < kUrgentMoves;
    const std::vector<int>& pool = is_urgent ? schedule().jobs_on(any_of(state_->broken())) : problem_.free_jobs;
    if (pool.empty()) return;
    const int job = any_of(pool);
    const int kind = random_.below(100);
    const int setup = kind < kBlockMoves ? any_setup(job) : -1;
    if (setup >= 0 && kind < kReshapingMoves) {
      reshape(job, setup);
      return;
    }
    const int from = schedule().machine_of(job);
    const int to = destination(job);
    if (to == from) return;
    find_block(job, setup, leaving_);
    returning_.clear();
    if (!schedule().jobs_on(to).empty() && random_.below(100) < kSwappingMoves) {
      const int other = any_of(schedule().jobs_on(to));
      find_block(other, setup >= 0 ? any_setup(other) : -1, returning_);
    }
    const Swap swap{from, to, leaving_, returning_};
    if (!accepts(change_of(swap))) return;
    state_->apply(swap);
    work_ += 20 * (leaving_.size() + returning_.size());
  }

  /// Dissolves the job's block, forms one on another machine, or both.
  void reshape(int job, int setup) {
    const int from = schedule().machine_of(job);
    const std::span<const int> users = problem_.users[setup];
    const int kind = random_.below(3);
    const int fresh = kind == 0 ? kNoMachine : fresh_machine(setup, any_of(users));
    if (kind != 0 && fresh == kNoMachine) return;
    journal_.clear();
    double change = 0;
    if (fresh != kNoMachine) change += form(setup, fresh);
    if (kind != 1 && change < kCannotRun && schedule().machine_of(job) == from) change += dissolve(job, setup, fresh);
    if (accepts(change)) return;
    for (; !journal_.empty(); journal_.pop_back()) {
      const auto [moved, home] = journal_.back();
      state_->apply({schedule().machine_of(moved), home, {&moved, 1}});
    }
  }

  /// The better of two machines for a setup that they do not have.
  int fresh_machine(int setup, int user) {
    int best = kNoMachine;
    double least = kCannotRun;
    for (const int machine : {state_->cheap_machine(user, random_), problem_.random_machine(user, random_)}) {
      const PenalisedSchedule::Term& term = *state_->terms(machine);
      const double cost = term.unit * (schedule().load(machine) +
                                       problem_.setup_time(setup, problem_.fleet.type_of(machine)) - term.limit);
      if (cost >= least || schedule().users_on(setup, machine) > 0) continue;
      best = machine;
      least = cost;
    }
    return best;
  }

  double shift_change(int job, int to) { return change_of({schedule().machine_of(job), to, {&job, 1}}); }

  void shift(int job, int to) {
    journal_.emplace_back(job, schedule().machine_of(job));
    state_->apply({schedule().machine_of(job), to, {&job, 1}});
    work_ += 40;
  }

  /// Moves the setup's job that costs least to the machine, and then each that gains by following.
  double form(int setup, int machine) {
    const std::span<const int> users = problem_.users[setup];
    ranked_.clear();
    for (std::size_t seen = 0, at = random_.below(users.size()); seen < std::min<std::size_t>(users.size(), kUsersSeen);
         ++seen) {
      const int job = users[(at + seen) % users.size()];
      if (problem_.pins[job] != kNoMachine || problem_.time(job, machine) == kCannotRun) continue;
      const int from = schedule().machine_of(job);
      const double saved = (state_->terms(from)->price +
                            (schedule().load(from) > state_->terms(from)->limit ? state_->terms(from)->unit : 0)) *
                           schedule().own_time(job);
      ranked_.emplace_back((state_->terms(machine)->price * problem_.time(job, machine)) - saved, job);
    }
    std::ranges::sort(ranked_);
    work_ += 8 * ranked_.size();
    double total = ranked_.empty() ? kCannotRun : 0;
    for (const auto& [hope, job] : ranked_) {
      if (hope > 0 && !journal_.empty()) break;
      const double change = shift_change(job, machine);
      if (!journal_.empty() && !(change < 0)) continue;
      total += change;
      shift(job, machine);
    }
    return total;
  }

  /// Sends each job of the block to the best of the setup's other machines.
  double dissolve(int job, int setup, int fresh) {
    const int from = schedule().machine_of(job);
    const std::span<const int> users = problem_.users[setup];
    hosts_.assign(fresh == kNoMachine ? 0 : 1, fresh);
    for (std::size_t seen = 0; seen < std::min<std::size_t>(users.size(), kUsersSeen) && hosts_.size() < kMostHosts;
         ++seen) {
      const int host = schedule().machine_of(users.size() > kUsersSeen ? any_of(users) : users[seen]);
      if (host != from && std::ranges::count(hosts_, host) == 0) hosts_.push_back(host);
      work_ += 2;
    }
    find_block(job, setup, leaving_);
    // What the machine can still save: once the loss is beyond that, the rest is in vain.
    double hope = state_->penalty(from) +
                  (state_->terms(from)->price * problem_.time_alone(job, problem_.fleet.type_of(from))) +
                  (8 * temperature_);
    double total = 0;
    for (const int member : leaving_) {
      std::pair best(kCannotRun, kNoMachine);
      for (const int host : hosts_) {
        if (const double change = shift_change(member, host); change < best.first) best = {change, host};
      }
      total += best.first;
      if (total > hope) return kCannotRun;
      shift(member, best.second);
    }
    return total;
  }

  const RuledSetting& setting_;
  const RuledProblem& problem_;
  Random random_;
  std::unique_ptr<PenalisedSchedule> state_;
  int rates_version_ = 0;
  double goal_ = kCannotRun;
  int style_;
  bool has_gained_ = false;  // In this cooling.
  double first_left_ = 0;    // Of the whole limit, in its own unit,
  double spent_ = 0;         // and this engine's work since.
  double cooling_work_;
  int stage_ = 0;
  double stage_work_left_ = 0;
  double temperature_ = 0;
  std::uint64_t work_ = 0;  // Not yet charged.
  std::vector<int> leaving_;
  std::vector<int> returning_;
  std::vector<int> hosts_;
  std::vector<std::pair<double, int>> ranked_;
  std::vector<std::pair<int, int>> journal_;  // Jobs, each with the machine that it left.
};

}  // namespace

extern const RuledEngineKind kAnnealing{
    .name = "annealing",
    .make =
        [](RuledSetting& setting, int copy) {
          return PortfolioEntry{std::make_unique<Annealing>(setting, copy),
                                (copy == 0 ? 2 : 1) * (setting.problem.has_setups() ? 1 : kPriorWithoutSetups)};
        },
    .has_copies = true};

}  // namespace loadstone
