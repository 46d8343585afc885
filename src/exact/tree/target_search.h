#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "exact/tree/branching.h"
#include "exact/tree/prover.h"
#include "lp/rounding.h"

namespace loadstone {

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
               Bounding bounding, std::vector<double>& remembered_prices);

  bool run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) override;

  [[nodiscard]] double target() const override { return target_; }

 private:
  enum class NodeState { kClosed, kChanged, kNeedsKnapsacks, kBranch };

  struct Branch {
    Choice choice;
    std::size_t mark = 0;
    std::vector<int> copies{};
    std::size_t taken = 0;
    std::vector<double> prices{};
  };

  NodeState examine(LocalIncumbent& incumbent, Limits& limits);
  NodeState examine_knapsacks(LocalIncumbent& incumbent, Limits& slice, Limits& limits);
  [[nodiscard]] std::optional<NodeState> settle(Limits& limits);
  void rule_out_dear_pairs(Limits& limits);
  bool offer(const Assignment& machines, LocalIncumbent& incumbent, Limits& limits);
  void push_branch();
  bool take_next_branch();

  const Problem& problem_;
  std::vector<double>& remembered_prices_;
  Domains domains_;
  double target_;
  LoadLp lp_;
  Rounding rounding_;
  std::unique_ptr<KnapsackBound> knapsacks_;
  std::vector<Branch> path_;

  NodeState node_ = NodeState::kChanged;
  Choice choice_;
  bool lp_is_solved_ = false;
  double lp_bound_ = 0;
  int root_rounds_ = 0;
  std::uint64_t lp_turns_ = 0;
};

}  // namespace loadstone
