#pragma once

#include <functional>
#include <memory>

#include "engine/engine.h"

namespace loadstone {

/// A complete search for a schedule within one target. It can stop and go on.
class Decider {
 public:
  Decider() = default;
  Decider(const Decider&) = delete;
  Decider& operator=(const Decider&) = delete;
  virtual ~Decider() = default;

  /// Returns true once it is over, having offered a schedule within the target or raised the bound past it.
  virtual bool run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) = 0;
  [[nodiscard]] virtual double target() const = 0;
};

/// Returns null if the target is too much to take on.
using MakeDecider = std::function<std::unique_ptr<Decider>(double target, Limits& limits)>;

/// An engine that closes the gap from below, by deciding one target after another. It retires after so many
/// refusals in a row, or with 0 never.
std::unique_ptr<Engine> make_prover(const Grid& grid, MakeDecider make, int most_refusals = 0);

}  // namespace loadstone
