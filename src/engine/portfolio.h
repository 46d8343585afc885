#pragma once

#include <memory>
#include <vector>

#include "engine/engine.h"
#include "solve/run.h"

namespace loadstone {

/// Shares the threads among engines, round by round. An engine's share starts from a prior and grows while it is
/// the one closing the gap. Rounds are measured in time, or under a work limit in work, which makes them repeatable.
class Portfolio {
 public:
  explicit Portfolio(const Run& run) : run_(run) {}

  /// An engine with twice the prior gets twice the time, other things being equal, but never more than one thread.
  /// The others have `head_start` work to themselves first, if there are enough of them for all threads.
  void add(std::unique_ptr<Engine> engine, double prior, double head_start = 0);

  /// Runs one engine a thread for a while, then merges what they found into the incumbent.
  void play_round();

 private:
  struct Member {
    std::unique_ptr<Engine> engine;
    double prior = 1;
    double credit = 0;  // The recent shares of the gap that it closed.
    double usage = 0;   // Work done, over its share at the time.
  };

  const Run& run_;
  std::vector<Member> members_;
  double round_work_ = 0;
};

}  // namespace loadstone
