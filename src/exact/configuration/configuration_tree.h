#pragma once

#include <vector>

#include "exact/configuration/configuration_lp.h"

namespace loadstone {

/// Branch and price for one target. It dives along the sets that the configuration LP uses most. Where that fails,
/// it tries every other set that could hold one job, so the search is complete unless those were too many.
class ConfigurationTree {
 public:
  enum class TreeStatus { kPacked, kNothingFits, kGaveUp, kPaused };

  ConfigurationTree(const Classes& classes, ConfigurationLp& lp, Remainder everything, std::int64_t capacity);

  TreeStatus search(Limits& limits);
  /// The jobs on the present path: all of them after kPacked.
  [[nodiscard]] Assignment schedule(int num_jobs) const;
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

  void dive();
  bool turn_back(Limits& limits);
  void take(Node& node, const Configuration& set);

  const Classes& classes_;
  ConfigurationLp& lp_;
  Remainder remainder_;
  std::int64_t capacity_;
  std::vector<Node> path_;
  int dead_ends_ = 0;
  bool is_complete_ = true;
};

}  // namespace loadstone
