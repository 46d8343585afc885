#pragma once

#include <bitset>
#include <vector>

#include "rules/exact/set_lp.h"

namespace loadstone {

/// Chooses among listed sets so that each free job is in exactly one, no class has more sets than machines, and the
/// losses add up to the surplus at most. It branches on the job that is in the fewest sets, as Knuth's Algorithm X
/// does.
class Partition {
 public:
  static constexpr std::size_t kMostJobs = 640;
  enum class Status { kFound, kNone, kPaused };

  /// The sets are in order of loss.
  Partition(const RuledProblem& problem, std::vector<MachineSet> sets, double surplus);

  Status search(Limits& limits);
  /// After kFound.
  [[nodiscard]] Assignment schedule() const;

 private:
  using Mask = std::bitset<kMostJobs>;
  struct Node {
    std::vector<int> live;  // Sets that are still possible.
    Mask covered;
    double surplus = 0;
    std::vector<int> branches{};  // The last is the present one, once it is entered.
    bool is_entered = false;
  };

  void choose_branches(Node& node, Limits& limits);

  const RuledProblem& problem_;
  std::vector<MachineSet> sets_;
  std::vector<int> bit_of_job_;
  std::vector<int> machines_left_;  // By class.
  std::vector<Node> path_;
  std::vector<int> counts_;  // By job, as is the next.
  std::vector<double> least_loss_;
};

}  // namespace loadstone
