#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

#include "split/kernel/batch.h"

namespace loadstone {

/// The part with the least value, and of those the first. Unlike a heap's, its updates have no branches to guess.
class Tournament {
 public:
  explicit Tournament(const Batch& batch)
      : bits_(batch.part_bits), parts_(batch.busy.size()), keys_(2 * parts_, kWithdrawn) {}

  template <typename Value>
  void fill(const Value& value_of) {
    for (int part = 0; part < static_cast<int>(parts_); ++part) keys_[parts_ + part] = key(part, value_of(part));
    for (std::size_t node = parts_ - 1; node > 0; --node)
      keys_[node] = std::min(keys_[2 * node], keys_[(2 * node) + 1]);
  }
  void set(int part, std::int64_t value) { replay(part, key(part, value)); }
  void withdraw(int part) { replay(part, kWithdrawn); }

  [[nodiscard]] bool is_empty() const { return keys_[1] == kWithdrawn; }
  [[nodiscard]] int winner() const {
    return static_cast<int>(static_cast<std::uint64_t>(keys_[1]) & ((std::uint64_t{1} << bits_) - 1));
  }
  /// The first part, in an order that is fixed, whose value is at most `most`. The winner's must be.
  [[nodiscard]] int first_within(std::int64_t most) const {
    const std::int64_t beyond = key(0, most + 1);
    std::size_t node = 1;
    while (node < parts_) node = (2 * node) + static_cast<std::size_t>(keys_[2 * node] >= beyond);
    return static_cast<int>(node - parts_);
  }

 private:
  static constexpr std::int64_t kWithdrawn = std::numeric_limits<std::int64_t>::max();

  [[nodiscard]] std::int64_t key(int part, std::int64_t value) const {
    return static_cast<std::int64_t>(static_cast<std::uint64_t>(value) << bits_) + part;
  }
  void replay(int part, std::int64_t least) {
    std::size_t node = parts_ + part;
    for (; node > 1; node /= 2) {
      keys_[node] = least;
      least = std::min(least, keys_[node ^ 1U]);
    }
    keys_[node] = least;
  }

  unsigned bits_;
  std::size_t parts_;
  std::vector<std::int64_t> keys_;
};

}  // namespace loadstone
