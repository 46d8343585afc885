#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace loadstone {

/// Numbers names in order of first sight. Flat storage: a node-based map costs several times more on a million names.
class NameIndex {
 public:
  static constexpr int kAbsent = -1;

  explicit NameIndex(std::size_t expected = 0) : slots_(std::bit_ceil((2 * expected) + 16)) {}

  [[nodiscard]] int size() const { return static_cast<int>(ends_.size()) - 1; }
  [[nodiscard]] std::string_view name(int index) const {
    return std::string_view(text_).substr(ends_[index], ends_[index + 1] - ends_[index]);
  }
  [[nodiscard]] int find(std::string_view sought) const { return slots_[slot_of(sought, hash_of(sought))].index; }

  int find_or_add(std::string_view sought) {
    if (2 * ends_.size() > slots_.size()) grow();
    const std::uint32_t hash = hash_of(sought);
    Slot& slot = slots_[slot_of(sought, hash)];
    if (slot.index == kAbsent) {
      slot = {hash, size()};
      text_ += sought;
      ends_.push_back(text_.size());
    }
    return slot.index;
  }

  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> all;
    all.reserve(size());
    for (int index = 0; index < size(); ++index) all.emplace_back(name(index));
    return all;
  }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    int index = kAbsent;
  };

  static std::uint32_t hash_of(std::string_view text) {
    return static_cast<std::uint32_t>(std::hash<std::string_view>{}(text));
  }

  [[nodiscard]] std::size_t slot_of(std::string_view sought, std::uint32_t hash) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = hash & mask;
    while (slots_[at].index != kAbsent && (slots_[at].hash != hash || name(slots_[at].index) != sought))
      at = (at + 1) & mask;
    return at;
  }

  void grow() {
    std::vector<Slot> old(2 * slots_.size());
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.index != kAbsent) slots_[slot_of(name(slot.index), slot.hash)] = slot;
    }
  }

  std::vector<Slot> slots_;
  std::string text_;
  std::vector<std::size_t> ends_{0};
};

}  // namespace loadstone
