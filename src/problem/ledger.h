#pragma once

#include <loadstone/solve.h>

#include <algorithm>
#include <string_view>
#include <vector>

#include "base/limits.h"

namespace loadstone {

/// What each stage and engine cost and earned, in order of first appearance.
class Ledger {
 public:
  EngineReport& operator[](std::string_view name) {
    const auto found = std::ranges::find(entries_, name, &EngineReport::name);
    return found != entries_.end() ? *found : entries_.emplace_back(EngineReport{std::string(name)});
  }

  void charge(std::string_view name, double seconds, std::uint64_t work) {
    EngineReport& entry = (*this)[name];
    entry.seconds += seconds;
    entry.work += work;
  }

  void merge(const Ledger& other) {
    for (const EngineReport& engine : other.entries_) {
      charge(engine.name, engine.seconds, engine.work);
      (*this)[engine.name].schedules += engine.schedules;
      (*this)[engine.name].bounds += engine.bounds;
    }
  }

  /// Runs `stage`, and charges its time and what it spends of `limits`.
  template <typename Stage>
  void measure(std::string_view name, const Limits& limits, const Stage& stage) {
    const Clock::time_point start = Clock::now();
    const std::uint64_t before = limits.spent();
    stage();
    charge(name, seconds_since(start), limits.spent() - before);
  }

  [[nodiscard]] const std::vector<EngineReport>& entries() const { return entries_; }

 private:
  std::vector<EngineReport> entries_;
};

}  // namespace loadstone
