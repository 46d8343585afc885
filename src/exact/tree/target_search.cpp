#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>

#include "exact/knapsack/knapsack_bound.h"
#include "exact/tree/prover.h"
#include "lp/kernels.h"
#include "lp/rounding.h"

namespace loadstone {
namespace {

// Price updates for the knapsacks: many at the root, where every node gains from them.
constexpr int kRootIterations = 200;
constexpr int kNodeIterations = 24;
// A node is examined again after this many changes a job.
constexpr double kChangesToRepeatRoot = 0.01;
constexpr double kChangesToRepeatNode = 0.5;
// A node's LP pauses after this much work, so that a large one does not hold up the round. Its turns grow, so
// that it still ends.
constexpr std::uint64_t kLeastLpTurn = 1'000'000;
constexpr std::uint64_t kLpTurnPerPair = 60;
// Past this share on other machines, a job counts as wholly in doubt, and its price and choices decide.
constexpr double kFullDoubt = 0.2;
constexpr double kLeastDoubt = 0.01;
constexpr double kLeastTotalShare = 1e-9;
// A machine off the bottleneck has weight 0, but its large jobs still matter more than its small ones.
constexpr double kBranchWeightFloor = 1e-3;
// Copies are packed first if they are overfull by this share of the largest split job.
constexpr double kToleratedOverfill = 0.25;
// Shares of time, against 1 for the first chain search.
constexpr double kLpSearchPrior = 0.4;
constexpr double kKnapsackPrior = 2;
constexpr double kCoarseKnapsackPrior = 0.25;
constexpr double kLargestTreeFleet = 64;
constexpr double kMostTreeCopies = 4;
// Set-up grows with the pairs still open, so a prover waits this long for the first descent to close most.
constexpr double kHeadStartPerPair = 10;

/// A pair to branch on. A job with several types keeps only this pair, or loses it; a job with one type tries the
/// copies of that type. Choosing one needs a job that is not yet placed.
struct BranchPair {
  int job = 0;
  int pair = 0;
  double score = -1;
};

double weight_of(const Domains& domains, const LoadLp& lp, int type) {
  return lp.weights()[type] + (kBranchWeightFloor / domains.fleet().num_machines());
}

void keep_better(BranchPair& best, const BranchPair& other) {
  if (other.score > best.score) best = other;
}

BranchPair largest_of_overfull(const Domains& domains, const LoadLp& lp, const Assignment& rounded, double tolerated) {
  const Fleet& fleet = domains.fleet();
  std::vector<double> load(domains.loads().begin(), domains.loads().end());
  for (int job = 0; job < domains.num_jobs(); ++job) {
    if (!domains.is_placed(job) && !lp.is_split(job)) load[rounded[job]] += domains.times().time(job, lp.home(job));
  }
  std::vector<bool> overfull(fleet.num_types());
  for (int machine = 0; machine < fleet.num_machines(); ++machine) {
    const int type = fleet.type_of(machine);
    if ((load[machine] - domains.capacity()) * weight_of(domains, lp, type) > tolerated) overfull[type] = true;
  }
  BranchPair best;
  for (int job = 0; job < domains.num_jobs(); ++job) {
    if (domains.is_placed(job) || !overfull[lp.home(job)]) continue;
    const int pair = domains.pair_of(job, lp.home(job));
    if (domains.is_open(pair))
      keep_better(best, {job, pair, weight_of(domains, lp, lp.home(job)) * domains.time(pair)});
  }
  return best;
}

/// The job that the knapsacks most disagree about, with the pair that they most favour. The score is negative
/// if all the jobs that they see are placed.
BranchPair choose_by_knapsacks(const Domains& domains, const KnapsackBound& knapsacks) {
  BranchPair best;
  for (int job = 0; job < domains.num_jobs(); ++job) {
    if (domains.is_placed(job) || knapsacks.prices()[job] == 0) continue;
    int favourite = -1;
    double total = kLeastTotalShare;
    for (int pair = domains.first_pair(job); pair < domains.first_pair(job + 1); ++pair) {
      if (!domains.is_open(pair)) continue;
      total += knapsacks.share(pair);
      if (favourite < 0 || knapsacks.share(pair) > knapsacks.share(favourite)) favourite = pair;
    }
    const double doubt =
        domains.choices(job) == 1 ? kFullDoubt : std::clamp(1 - (knapsacks.share(favourite) / total), 0.0, kFullDoubt);
    keep_better(best,
                {job, favourite, knapsacks.prices()[job] * (doubt + kLeastDoubt) / std::sqrt(domains.choices(job))});
  }
  return best;
}

/// The longest open pair: always a valid choice.
BranchPair choose_longest(const Domains& domains) {
  BranchPair best;
  for (int job = 0; job < domains.num_jobs(); ++job) {
    for (int pair = domains.first_pair(job); pair < domains.first_pair(job + 1) && !domains.is_placed(job); ++pair) {
      if (domains.is_open(pair)) keep_better(best, {job, pair, domains.time(pair)});
    }
  }
  return best;
}

/// The LP's largest split job. The LP sees a type's copies as one machine, so where `rounded` overfills them, their
/// largest job comes first.
BranchPair choose_by_lp(const Domains& domains, const LoadLp& lp, const Assignment& rounded) {
  BranchPair split;
  for (const Link& link : lp.basis().links) {
    if (domains.is_placed(link.job) || domains.choices(link.job) == 1) continue;
    const int type = link.share > 0.5 ? link.other : link.home;
    const int pair = domains.pair_of(link.job, type);
    if (domains.is_open(pair)) keep_better(split, {link.job, pair, weight_of(domains, lp, type) * domains.time(pair)});
  }
  if (domains.fleet().has_copies()) {
    const BranchPair packing =
        largest_of_overfull(domains, lp, rounded, kToleratedOverfill * std::max(split.score, 0.0));
    if (packing.score >= 0) return packing;
  }
  return split.score >= 0 ? split : choose_longest(domains);
}

/// The copies that can take the pair, emptiest first. Of several with the same load, one stands for all.
std::vector<int> distinct_copies(const Domains& domains, int pair) {
  std::vector<int> machines;
  for (int machine = domains.fleet().begin(domains.type(pair)); machine < domains.fleet().end(domains.type(pair));
       ++machine) {
    if (domains.time(pair) <= domains.room(machine)) machines.push_back(machine);
  }
  const auto load_of = [&](int machine) { return domains.loads()[machine]; };
  std::ranges::stable_sort(machines, {}, load_of);
  machines.erase(std::ranges::unique(machines, {}, load_of).begin(), machines.end());
  return machines;
}

/// What bounds a node. Knapsacks see that machines cannot be filled exactly, which decides instances
/// with few or like jobs on a machine. The LP alone is far cheaper, and suits a few huge jobs among tiny ones.
enum class Bounding { kKnapsacks, kLpAlone };

/// Depth-first branch and bound for one target. Each schedule found lowers the target, so the search ends with a
/// proof that nothing fits within the last one. A node narrows the Domains, solves their LP, and then tries the
/// knapsack bound. It is closed only if nothing below it fits the target, or its one schedule has been offered; so an
/// incumbent that refused a schedule for any reason but its makespan would make the proof false.
class TargetSearch final : public Decider {
 public:
  /// The domains must be built. The root's prices pass from one search to the next in `remembered_prices`.
  TargetSearch(const Problem& problem, Domains domains, std::span<const double> weights, double target,
               Bounding bounding, std::vector<double>& remembered_prices)
      : problem_(problem),
        remembered_prices_(remembered_prices),
        domains_(std::move(domains)),
        target_(target),
        lp_(domains_.times(), problem.fleet),
        rounding_(domains_.times(), problem.fleet) {
    if (bounding == Bounding::kKnapsacks && KnapsackBound::is_affordable(domains_))
      knapsacks_ = std::make_unique<KnapsackBound>(domains_);
    if (std::ranges::min(weights) > 0)
      lp_.start_from({.weight = {weights.begin(), weights.end()}, .tier = std::vector(weights.size(), 0)});
  }

  bool run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) override {
    const Grid& grid = problem_.grid;
    while (!incumbent.is_good_enough() && !slice.exhausted()) {
      target_ = std::min(target_, grid.just_below(incumbent.makespan()));
      if (target_ < incumbent.bound()) return true;
      Limits limits = whole.slice(Limits::kUnlimited);
      if (node_ != NodeState::kNeedsKnapsacks) node_ = examine(incumbent, limits);
      if (node_ == NodeState::kNeedsKnapsacks) node_ = examine_knapsacks(incumbent, slice, limits);
      slice.spend(limits.spent());
      if (limits.reason()) return false;  // The whole solve is over, and this node half done.
      if (node_ == NodeState::kBranch) push_branch();
      if ((node_ == NodeState::kBranch || node_ == NodeState::kClosed) && !take_next_branch()) {
        target_ = std::min(target_, grid.just_below(incumbent.makespan()));  // The last node may have been a schedule.
        incumbent.raise_bound(domains_.ticks().bound_past(target_));
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] double target() const override { return target_; }

 private:
  enum class NodeState { kClosed, kChanged, kNeedsKnapsacks, kBranch };

  struct Branch {
    BranchPair choice;
    std::size_t mark = 0;
    std::vector<int> copies{};
    std::size_t taken = 0;
    std::vector<double> prices{};
  };

  NodeState examine(LocalIncumbent& incumbent, Limits& limits) {
    domains_.lower_target(target_);
    if (const std::optional<NodeState> settled = settle(limits)) {
      if (settled == NodeState::kChanged) offer(domains_.placed(), incumbent, limits);
      return NodeState::kClosed;
    }
    Limits turn = limits.slice(++lp_turns_ * (kLeastLpTurn + (kLpTurnPerPair * domains_.times().num_entries())));
    const Residual residual{domains_.loads(), domains_.placed()};
    lp_is_solved_ = lp_.solve(residual, turn, domains_.capacity()) == LpStatus::kOptimal;
    limits.spend(turn.spent());
    if (turn.reason() && !lp_is_solved_) return NodeState::kChanged;
    lp_turns_ = 0;
    lp_bound_ = weighted_bound(domains_.times(), problem_.fleet, residual, lp_.weights(), limits);
    if (lp_bound_ > domains_.capacity()) return NodeState::kClosed;
    if (lp_is_solved_) {
      const double rounded = domains_.ticks().time_of(rounding_.round(lp_, residual));
      if (rounded < incumbent.makespan() && offer(rounding_.assignment(), incumbent, limits) &&
          incumbent.makespan() <= target_)
        return NodeState::kChanged;
    }
    if (knapsacks_ && root_rounds_ == 0) knapsacks_->start_from(lp_.weights(), domains_.slack_above(lp_bound_));
    rule_out_dear_pairs(limits);
    if (const std::optional<NodeState> settled = settle(limits)) return *settled;
    if (knapsacks_ && root_rounds_ == 0) knapsacks_->choose_start(remembered_prices_, limits);
    root_rounds_ += path_.empty() ? 1 : 0;
    if (!knapsacks_ || !knapsacks_->begin(path_.empty() ? kRootIterations : kNodeIterations)) {
      choice_ = lp_is_solved_ ? choose_by_lp(domains_, lp_, rounding_.assignment()) : choose_longest(domains_);
      return NodeState::kBranch;
    }
    return NodeState::kNeedsKnapsacks;
  }

  NodeState examine_knapsacks(LocalIncumbent& incumbent, Limits& slice, Limits& limits) {
    const std::size_t before = domains_.mark();
    const KnapsackBound::NodeStatus verdict = knapsacks_->tighten(slice, limits);
    if (path_.empty()) knapsacks_->remember(remembered_prices_, problem_.num_jobs());
    if (verdict == KnapsackBound::NodeStatus::kPaused) return NodeState::kNeedsKnapsacks;
    if (verdict == KnapsackBound::NodeStatus::kNothingFits) return NodeState::kClosed;
    if (verdict == KnapsackBound::NodeStatus::kAllPacked && offer(knapsacks_->packing(), incumbent, limits))
      return NodeState::kChanged;
    if (const std::optional<NodeState> settled = settle(limits)) return *settled;
    const double changes = static_cast<double>(domains_.mark() - before) / domains_.num_jobs();
    if (path_.empty() ? root_rounds_ < 2 || changes > kChangesToRepeatRoot : changes > kChangesToRepeatNode)
      return NodeState::kChanged;
    choice_ = choose_by_knapsacks(domains_, *knapsacks_);
    return choice_.score < 0 ? NodeState::kChanged : NodeState::kBranch;
  }

  /// Propagates. Returns kClosed if nothing fits, kChanged if every job is now placed, and otherwise nothing.
  [[nodiscard]] std::optional<NodeState> settle(Limits& limits) {
    if (domains_.is_refuted() || !domains_.propagate(limits)) return NodeState::kClosed;
    if (std::ranges::find(domains_.placed(), kNoMachine) == domains_.placed().end()) return NodeState::kChanged;
    return std::nullopt;
  }

  void rule_out_dear_pairs(Limits& limits) {
    const double slack = domains_.slack_above(lp_bound_);
    const std::span<const double> weights = lp_.weights();
    for (int job = 0; job < domains_.num_jobs(); ++job) {
      if (domains_.is_placed(job)) continue;
      const double dearest =
          least_cost(domains_.times().row(job), problem_.num_types(), weights.data(), kNoThreshold) + slack;
      for (int pair = domains_.first_pair(job); pair < domains_.first_pair(job + 1); ++pair) {
        if (domains_.is_open(pair) && weights[domains_.type(pair)] * domains_.time(pair) > dearest)
          domains_.rule_out(job, pair);
      }
    }
    limits.spend(3 * domains_.times().num_entries());
  }

  bool offer(const Assignment& machines, LocalIncumbent& incumbent, Limits& limits) {
    limits.spend(4 * static_cast<std::size_t>(problem_.num_jobs()));
    Assignment schedule = domains_.schedule_for(machines);
    complete_greedily(problem_, schedule);
    return incumbent.offer(schedule);
  }

  void push_branch() {
    Branch& branch = path_.emplace_back(Branch{choice_, domains_.mark()});
    if (domains_.choices(choice_.job) == 1) branch.copies = distinct_copies(domains_, choice_.pair);
    if (knapsacks_) branch.prices = knapsacks_->prices();
  }

  bool take_next_branch() {
    const auto is_done = [](const Branch& branch) {
      return branch.taken == (branch.copies.empty() ? 2 : branch.copies.size());
    };
    while (!path_.empty() && is_done(path_.back())) path_.pop_back();
    if (path_.empty()) return false;
    Branch& branch = path_.back();
    domains_.undo_to(branch.mark);
    if (knapsacks_) knapsacks_->set_prices(branch.prices);
    if (!branch.copies.empty()) {
      domains_.place(branch.choice.job, branch.copies[branch.taken]);
    } else if (branch.taken == 0) {
      domains_.keep_only(branch.choice.job, branch.choice.pair);
    } else {
      domains_.rule_out(branch.choice.job, branch.choice.pair);
    }
    ++branch.taken;
    return true;
  }

  const Problem& problem_;
  std::vector<double>& remembered_prices_;
  Domains domains_;
  double target_;
  LoadLp lp_;
  Rounding rounding_;
  std::unique_ptr<KnapsackBound> knapsacks_;
  std::vector<Branch> path_;

  NodeState node_ = NodeState::kChanged;
  BranchPair choice_;
  bool lp_is_solved_ = false;
  double lp_bound_ = 0;
  int root_rounds_ = 0;
  std::uint64_t lp_turns_ = 0;
};

/// Knapsack tables that measure loads exactly, or count alike jobs, see all that the LP does, and more.
bool tables_are_exact(const Setting& setting) {
  const Grid& grid = setting.problem.grid;
  return grid.is_exact() && (KnapsackBound::is_exact_up_to(grid.steps_in(setting.best.bound())) ||
                             KnapsackBound::are_alike(setting.problem.shortest));
}

PortfolioEntry prover_for(const Setting& setting, Bounding bounding, double prior) {
  const auto make = [&problem = setting.problem, weights = setting.weights(), bounding,
                     prices = std::make_shared<std::vector<double>>()](double target,
                                                                       Limits& limits) -> std::unique_ptr<Decider> {
    Domains domains(problem, weights, target, limits);
    if (!domains.is_built()) return nullptr;
    return std::make_unique<TargetSearch>(problem, std::move(domains), weights, target, bounding, *prices);
  };
  // These trees place one job at a time, which is hopeless among hundreds of machines or dozens of copies.
  const double excess = std::max(setting.problem.num_machines() / kLargestTreeFleet,
                                 setting.problem.num_machines() / (kMostTreeCopies * setting.problem.num_types()));
  return {make_prover(setting.problem.grid, make), prior / std::max(excess, 1.0),
          setting.first_descent() + (kHeadStartPerPair * static_cast<double>(setting.problem.times.num_entries()))};
}

}  // namespace

extern const EngineKind kLpSearch{
    .name = "lp search",
    .suits = [](const Setting& setting) { return !tables_are_exact(setting); },
    .make = [](const Setting& setting, int) { return prover_for(setting, Bounding::kLpAlone, kLpSearchPrior); }};

extern const EngineKind kKnapsackSearch{.name = "knapsack search", .make = [](const Setting& setting, int) {
                                          return prover_for(
                                              setting, Bounding::kKnapsacks,
                                              (tables_are_exact(setting) ? kKnapsackPrior : kCoarseKnapsackPrior));
                                        }};

}  // namespace loadstone
