#include <algorithm>
#include <memory>

#include "engine/engine.h"
#include "exact/configuration/configuration_lp.h"
#include "exact/scaling/soft_packing.h"

namespace loadstone {
namespace {

// With more jobs a machine than this, the configuration LP says little more than the load LP, at far more cost.
constexpr double kMostConfiguredJobsPerMachine = 12;
// Copies share their pricing, so there it pays for longer.
constexpr double kMostJobsPerCopy = 40;
// Sorting more jobs into classes would hold up the round.
constexpr int kMostConfiguredJobs = 200'000;
// Past this many jobs, price scaling does better than merging unequal ones, where it suits.
constexpr int kMostMergedJobs = 1000;
// Bisection ends when the LP's least target is known to this share of the gap.
constexpr double kBisectedShare = 0.1;
// Higher targets tried with prices that have refuted one. Each costs a round of knapsacks.
constexpr int kProbesWithPrices = 5;
// The dead ends that a tree may meet before another is tried, and how that grows.
constexpr double kFirstDeadEnds = 20;
constexpr double kDeadEndGrowth = 1.3;
// A dive takes every set that the LP uses this much.
constexpr double kWhollyUsed = 1 - 1e-4;
// Its share of time.
constexpr double kConfigurationPrior = 2;
// On a few hundred jobs and identical machines, it is nearly always the one that ends the solve.
constexpr double kPriorOnOneType = 16;
constexpr int kMostJobsOnOneType = 330;
constexpr int kMostJobsPerIdenticalMachine = 4;
// Without copies there is no symmetry to hinder the knapsack search, whose nodes are far cheaper.
constexpr double kPriorWithoutCopies = 0.7;
constexpr double kPatienceWithoutCopies = 4e7;
// The searches first bring the makespan near, which may settle everything.
constexpr double kConfigurationHeadStart = 5e5;

/// Branch and price for one target. It dives along the sets that the configuration LP uses most. Where that fails,
/// it tries every other set that could hold one job, so the search is complete unless those were too many.
class ConfigurationTree {
 public:
  enum class TreeStatus { kPacked, kNothingFits, kGaveUp, kPaused };

  ConfigurationTree(const Classes& classes, ConfigurationLp& lp, Remainder everything, std::int64_t capacity)
      : classes_(classes), lp_(lp), remainder_(std::move(everything)), capacity_(capacity) {
    lp_.ask(remainder_, capacity_);
  }

  TreeStatus search(Limits& limits) {
    for (; !limits.exhausted(); limits.spend(2000)) {
      const bool has_machines = std::ranges::max(remainder_.machines) > 0;
      const auto verdict = has_machines ? lp_.solve(true, limits) : ConfigurationLp::CoverStatus::kRefuted;
      if (verdict == ConfigurationLp::CoverStatus::kPaused) break;
      if (verdict == ConfigurationLp::CoverStatus::kCovered) dive();
      const bool is_stuck = verdict == ConfigurationLp::CoverStatus::kRefuted || path_.back().taken.empty();
      if (is_stuck && !turn_back(limits)) return is_complete_ ? TreeStatus::kNothingFits : TreeStatus::kGaveUp;
      if (std::ranges::max(remainder_.jobs) == 0) return TreeStatus::kPacked;
      lp_.ask(remainder_, capacity_);
    }
    return TreeStatus::kPaused;
  }

  /// The jobs on the present path: all of them after kPacked.
  [[nodiscard]] Assignment schedule(int num_jobs) const {
    Assignment machine_of(num_jobs, kNoMachine);
    std::vector<std::size_t> jobs_used(classes_.num_sorts());
    std::vector<std::size_t> machines_used(classes_.num_bins());
    for (const Node& node : path_) {
      for (const Configuration& set : node.taken) {
        const int machine = classes_.machines[set.bin][machines_used[set.bin]++];
        for (const int sort : set.sorts) machine_of[classes_.jobs[sort][jobs_used[sort]++]] = machine;
      }
    }
    return machine_of;
  }

  /// How often it has had to turn back.
  [[nodiscard]] int dead_ends() const { return dead_ends_; }

 private:
  struct Node {
    Remainder remainder;
    std::vector<std::int32_t> prices;
    int sort = 0;                           // The job that the branches are about.
    std::vector<Configuration> taken{};     // By the present branch.
    std::vector<Configuration> branches{};  // Still to try, the next one last.
    bool is_listed = false;
  };

  /// Takes every set as often as it is wholly used; if none is, the most used one.
  void dive() {
    const auto largest =
        std::ranges::find_if(remainder_.jobs.rbegin(), remainder_.jobs.rend(), [](int jobs) { return jobs > 0; });
    Node& node =
        path_.emplace_back(Node{remainder_, lp_.prices(), static_cast<int>(remainder_.jobs.rend() - largest) - 1});
    for (const auto& [share, set] : lp_.cover()) {
      for (double left = share; left >= kWhollyUsed || (node.taken.empty() && left == share); --left) take(node, set);
    }
  }

  bool turn_back(Limits& limits) {
    ++dead_ends_;
    for (; !path_.empty(); path_.pop_back()) {
      Node& node = path_.back();
      if (!std::exchange(node.is_listed, true)) {
        is_complete_ =
            lp_.list_sets_with(node.sort, node.remainder, node.prices, node.branches, limits) && is_complete_;
        if (node.taken.size() == 1) std::erase(node.branches, node.taken.front());
        std::ranges::reverse(node.branches);
      }
      if (node.branches.empty()) continue;
      remainder_ = node.remainder;
      node.taken.clear();
      take(node, node.branches.back());
      node.branches.pop_back();
      return true;
    }
    return false;
  }

  /// A job that is gone already gives its place to the next smaller, if there is one.
  void take(Node& node, const Configuration& set) {
    Configuration taken{.bin = set.bin, .sorts = {}};
    if (remainder_.machines[set.bin] == 0) return;
    for (const int wanted : set.sorts) {
      int sort = wanted;
      while (sort > 0 && remainder_.jobs[sort] == 0) --sort;
      if (remainder_.jobs[sort] == 0 || classes_.size(sort, set.bin) > classes_.size(wanted, set.bin)) continue;
      --remainder_.jobs[sort];
      taken.sorts.push_back(sort);
    }
    if (taken.sorts.empty()) return;
    std::ranges::sort(taken.sorts);
    --remainder_.machines[set.bin];
    node.taken.push_back(std::move(taken));
  }

  const Classes& classes_;
  ConfigurationLp& lp_;
  Remainder remainder_;
  std::int64_t capacity_;
  std::vector<Node> path_;
  int dead_ends_ = 0;
  bool is_complete_ = true;
};

/// Finds the least target that the configuration LP allows, and then looks for a packing there.
class ConfigurationSearch final : public Engine {
 public:
  explicit ConfigurationSearch(const Setting& setting)
      : problem_(setting.problem), weights_(setting.weights()), may_branch_(!setting.prices_only) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) override {
    if (!classes_) set_up(incumbent, whole);
    while (!has_retired_ && !incumbent.is_good_enough() && !slice.exhausted()) {
      if (step_ != Step::kNone && (target_ < incumbent.bound() || target_ >= incumbent.makespan())) step_ = Step::kNone;
      if (step_ == Step::kNone) choose_step(incumbent);
      if (step_ == Step::kBound) bound(incumbent, slice);
      if (step_ == Step::kTree) branch(incumbent, slice);
    }
  }

  [[nodiscard]] bool has_retired() const override { return has_retired_; }

 private:
  enum class Step { kNone, kBound, kTree };

  void set_up(const LocalIncumbent& incumbent, Limits& limits) {
    classes_ = std::make_unique<Classes>(problem_, weights_, incumbent.makespan(), limits);
    has_retired_ = classes_->jobs.empty() || incumbent.bound() < std::ranges::max(problem_.base_load);
    if (!classes_->is_exact && may_branch_ && problem_.num_jobs() > kMostMergedJobs && SoftPacking::pays_on(problem_))
      has_retired_ = true;
    if (has_retired_) return;
    lp_ = std::make_unique<ConfigurationLp>(*classes_);
    for (const std::vector<int>& jobs : classes_->jobs) everything_.jobs.push_back(static_cast<int>(jobs.size()));
    for (const std::vector<int>& machines : classes_->machines)
      everything_.machines.push_back(static_cast<int>(machines.size()));
  }

  void choose_step(const LocalIncumbent& incumbent) {
    const Grid& grid = problem_.grid;
    const double low = incumbent.bound();
    const double high = std::min(covered_, incumbent.makespan());
    // Once a tree has failed, the last digits of the bound may be all that is left to gain.
    const double enough =
        (may_branch_ && trees_ == 0) || !classes_->is_exact ? kBisectedShare * (incumbent.makespan() - low) : 0;
    if (high - low > enough && !grid.meets(low, high)) {
      // Most of the time the best schedule is optimal, or the bound is.
      target_ = std::min(grid.halfway(low, high), probes_ == 0 ? low : kCannotRun);
      if (probes_ % 4 == 2 && covered_ > high) target_ = grid.just_below(high);
      ++probes_;
      lp_->ask(everything_, classes_->ticks.whole(target_));
      step_ = Step::kBound;
      return;
    }
    has_retired_ = !may_branch_ || (!classes_->is_exact && trees_ > 0);
    if (has_retired_) return;
    target_ =
        std::min(trees_++ % 2 == 0 ? std::max(low, high) : grid.halfway(std::max(low, high), incumbent.makespan()),
                 grid.just_below(incumbent.makespan()));
    target_ = std::max(target_, low);
    dead_ends_ *= kDeadEndGrowth;
    tree_ = std::make_unique<ConfigurationTree>(*classes_, *lp_, everything_, classes_->ticks.whole(target_));
    step_ = Step::kTree;
  }

  void bound(LocalIncumbent& incumbent, Limits& limits) {
    const ConfigurationLp::CoverStatus verdict = lp_->solve(false, limits);
    if (verdict == ConfigurationLp::CoverStatus::kPaused) return;
    step_ = Step::kNone;
    if (verdict == ConfigurationLp::CoverStatus::kCovered) {
      covered_ = target_;
      return;
    }
    // The same prices often refute much more.
    const Ticks& ticks = classes_->ticks;
    double high = std::min(covered_, incumbent.makespan());
    for (int probe = 0; probe < kProbesWithPrices && !problem_.grid.meets(ticks.bound_past(target_), high); ++probe) {
      const double middle = problem_.grid.halfway(ticks.bound_past(target_), high);
      (lp_->refutes(ticks.whole(middle), limits) ? target_ : high) = middle;
    }
    Proof proof{ticks.bound_past(target_), std::vector<std::int64_t>(problem_.num_jobs())};
    for (int sort = 0; sort < classes_->num_sorts(); ++sort) {
      for (const int job : classes_->jobs[sort]) proof.prices[job] = lp_->prices()[sort];
    }
    incumbent.certify(std::move(proof));
  }

  void branch(LocalIncumbent& incumbent, Limits& limits) {
    const ConfigurationTree::TreeStatus outcome = tree_->search(limits);
    if (outcome == ConfigurationTree::TreeStatus::kPaused && tree_->dead_ends() < dead_ends_) return;
    step_ = Step::kNone;
    if (outcome == ConfigurationTree::TreeStatus::kNothingFits) {
      incumbent.raise_bound(classes_->ticks.bound_past(target_));
      return;
    }
    // Where unequal jobs were merged, one may have landed where it cannot run.
    Assignment schedule = tree_->schedule(problem_.num_jobs());
    for (int job = 0; job < problem_.num_jobs(); ++job) {
      if (schedule[job] != kNoMachine && problem_.time(job, schedule[job]) == kCannotRun) schedule[job] = kNoMachine;
    }
    complete_greedily(problem_, schedule);
    incumbent.offer(schedule);
  }

  const Problem& problem_;
  std::span<const double> weights_;
  bool may_branch_;
  std::unique_ptr<Classes> classes_;
  std::unique_ptr<ConfigurationLp> lp_;
  std::unique_ptr<ConfigurationTree> tree_;
  Remainder everything_;
  Step step_ = Step::kNone;
  double target_ = 0;
  double covered_ = kCannotRun;  // The least target that the LP is known to allow.
  double dead_ends_ = kFirstDeadEnds;
  int probes_ = 0;
  int trees_ = 0;
  bool has_retired_ = false;
};

bool sets_are_small(const Setting& setting) {
  const Problem& problem = setting.problem;
  return problem.num_jobs() <= kMostConfiguredJobs &&
         problem.num_jobs() <=
             (problem.fleet.has_copies() ? kMostJobsPerCopy : kMostConfiguredJobsPerMachine) * problem.num_machines();
}

}  // namespace

extern const EngineKind kConfigurationSearch{
    .name = "configuration lp",
    .suits = sets_are_small,
    .make =
        [](const Setting& setting, int) {
          const Problem& problem = setting.problem;
          const bool has_copies = problem.fleet.has_copies();
          const bool is_decisive =
              has_copies && problem.num_types() == 1 &&
              problem.num_jobs() <= std::min(kMostJobsOnOneType, kMostJobsPerIdenticalMachine * problem.num_machines());
          const double prior = is_decisive ? kPriorOnOneType : has_copies ? kConfigurationPrior : kPriorWithoutCopies;
          return PortfolioEntry{std::make_unique<ConfigurationSearch>(setting), prior, kConfigurationHeadStart,
                                has_copies ? kCannotRun : kPatienceWithoutCopies};
        },
    .certifies = true};

}  // namespace loadstone
