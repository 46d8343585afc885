#pragma once

#include <memory>
#include <vector>

#include "engine/engine.h"
#include "engine/shared_state.h"

namespace loadstone {

/// Shares the threads among engines, round by round. An engine's share starts from a prior and grows while it is
/// the one closing the gap. Rounds are measured in time, or under a work limit in work, which makes them repeatable.
class Portfolio {
 public:
  explicit Portfolio(const SharedState& shared) : shared_(shared) {}

  void add(std::string_view name, PortfolioEntry entry);
  /// Adds each kind that suits the setting.
  template <typename Kinds, typename AnySetting = Setting>
  void add_all(const Kinds& kinds, AnySetting&& setting) {  // NOLINT(*-missing-std-forward)
    for (int copy = 0; copy < shared_.threads.size(); ++copy) {
      for (const auto* kind : kinds) {
        if ((copy == 0 || kind->has_copies) && kind->suits(setting)) add(kind->name, kind->make(setting, copy));
      }
    }
  }

  /// False once the solve is over, or every engine has retired.
  [[nodiscard]] bool can_play() const { return !members_.empty() && !shared_.is_over(); }
  /// Runs one engine a thread for a while, then merges what they found into the incumbent.
  void play_round();

 private:
  struct Member {
    std::string_view name;
    std::unique_ptr<Engine> engine;
    double prior = 1;
    double patience = 0;
    double fruitful = 0;  // Work done up to its last find,
    double idle = 0;      // and since.
    double small_gains = 0;
    double credit = 0;  // The recent shares of the gap that it closed.
    double usage = 0;   // Work done, over its share at the time.

    [[nodiscard]] double share() const;
  };

  SharedState shared_;
  std::vector<Member> members_;
  double round_work_ = 0;
};

}  // namespace loadstone
