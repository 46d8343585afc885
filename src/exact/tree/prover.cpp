#include "exact/tree/prover.h"

#include <algorithm>

namespace loadstone {
namespace {

// With this few makespans left, take them from the bottom: each is several times dearer than the one before.
constexpr double kStepsToClimb = 8;
// Below a target that proved too hard, bisection stops at this share of the gap.
constexpr double kLeastShareToBisect = 0.125;
// The work that a target gets before a lower one is tried, and how that grows when none was in reach.
constexpr std::uint64_t kFirstTargetWork = 3'000'000;
constexpr std::uint64_t kTargetWorkGrowth = 3;

class Prover final : public Engine {
 public:
  Prover(const Grid& grid, MakeDecider make, int most_refusals)
      : grid_(grid), make_(std::move(make)), most_refusals_(most_refusals) {}

  [[nodiscard]] bool has_retired() const override { return most_refusals_ > 0 && refusals_ >= most_refusals_; }

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) override {
    while (!incumbent.is_good_enough() && !slice.exhausted()) {
      if (!search_ && !start(next_target(incumbent), whole)) return;
      Limits part = slice.slice(patience_ - std::min(spent_, patience_ - 1));
      const bool is_over = search_->run(incumbent, part, whole);
      slice.spend(part.spent());
      spent_ += part.spent();
      if (is_over || (spent_ >= patience_ && !is_the_easiest(incumbent))) end_search(is_over, incumbent);
      if (spent_ >= patience_) spent_ = 0;
    }
  }

 private:
  [[nodiscard]] bool is_climbing(const LocalIncumbent& incumbent) const {
    return grid_.is_exact() && incumbent.makespan() - incumbent.bound() <= kStepsToClimb * grid_.step();
  }

  [[nodiscard]] double next_target(const LocalIncumbent& incumbent) const {
    const double low = incumbent.bound();
    if (is_climbing(incumbent)) return low;
    // Refuting this one ends the solve.
    const double last = std::min(grid_.just_below(incumbent.makespan()),
                                 grid_.round_up(incumbent.makespan() * (1 - (0.999 * incumbent.wanted_gap()))));
    if (last < too_hard_) return last;
    return grid_.halfway(low, too_hard_);
  }

  bool start(double target, Limits& whole) {
    search_ = make_(target, whole);
    spent_ = 0;
    refusals_ = search_ ? 0 : refusals_ + 1;
    if (!search_) too_hard_ = target;
    return search_ != nullptr;
  }

  [[nodiscard]] bool is_the_easiest(const LocalIncumbent& incumbent) const {
    return search_->target() <= incumbent.bound() && is_climbing(incumbent);
  }

  void end_search(bool is_over, const LocalIncumbent& incumbent) {
    if (!is_over) too_hard_ = search_->target();
    search_.reset();
    if (too_hard_ - incumbent.bound() > kLeastShareToBisect * (incumbent.makespan() - incumbent.bound())) return;
    too_hard_ = kCannotRun;
    patience_ = std::min(patience_, Limits::kUnlimited / 8) * kTargetWorkGrowth;
  }

  const Grid& grid_;
  MakeDecider make_;
  int most_refusals_;
  int refusals_ = 0;
  std::unique_ptr<Decider> search_;
  double too_hard_ = kCannotRun;
  std::uint64_t patience_ = kFirstTargetWork;
  std::uint64_t spent_ = 0;
};

}  // namespace

std::unique_ptr<Engine> make_prover(const Grid& grid, MakeDecider make, int most_refusals) {
  return std::make_unique<Prover>(grid, std::move(make), most_refusals);
}

}  // namespace loadstone
