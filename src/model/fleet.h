#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <utility>
#include <vector>

namespace loadstone {

/// Which machines are copies of which type. Machines are numbered type by type.
class Fleet {
 public:
  Fleet() = default;
  explicit Fleet(std::span<const int> copies) {
    for (const int count : copies) {
      type_of_.insert(type_of_.end(), count, num_types());
      first_.push_back(num_machines());
    }
  }

  [[nodiscard]] int num_types() const { return static_cast<int>(first_.size()) - 1; }
  [[nodiscard]] int num_machines() const { return static_cast<int>(type_of_.size()); }
  [[nodiscard]] bool has_copies() const { return num_machines() > num_types(); }
  [[nodiscard]] int type_of(int machine) const { return type_of_[machine]; }
  /// A type's machines are begin(type) up to, not including, end(type).
  [[nodiscard]] int begin(int type) const { return first_[type]; }
  [[nodiscard]] int end(int type) const { return first_[type + 1]; }
  [[nodiscard]] int copies(int type) const { return end(type) - begin(type); }

 private:
  std::vector<int> first_{0};
  std::vector<int> type_of_;
};

/// Hands out the least loaded copy of each type as loads grow.
class LeastLoaded {
 public:
  LeastLoaded(const Fleet& fleet, std::span<const double> loads) : fleet_(fleet) {
    heaps_.reserve(loads.size());
    for (int machine = 0; machine < fleet.num_machines(); ++machine) heaps_.emplace_back(loads[machine], machine);
    for (int type = 0; type < fleet.num_types(); ++type) std::ranges::make_heap(heap(type), std::greater{});
  }

  [[nodiscard]] double load(int type) const { return heaps_[fleet_.begin(type)].first; }

  /// Adds `time` to the least loaded copy, and returns that machine.
  int add(int type, double time) {
    const auto copies = heap(type);
    std::ranges::pop_heap(copies, std::greater{});
    copies.back().first += time;
    const int machine = copies.back().second;
    std::ranges::push_heap(copies, std::greater{});
    return machine;
  }

 private:
  std::span<std::pair<double, int>> heap(int type) {
    return std::span(heaps_).subspan(fleet_.begin(type), fleet_.copies(type));
  }

  const Fleet& fleet_;
  std::vector<std::pair<double, int>> heaps_;
};

}  // namespace loadstone
