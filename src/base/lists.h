#pragma once

#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

namespace loadstone {

/// Many short lists of indexes in one array.
class Lists {
 public:
  void add(std::span<const int> list) {
    entries_.insert(entries_.end(), list.begin(), list.end());
    start_.push_back(entries_.size());
  }

  [[nodiscard]] int size() const { return static_cast<int>(start_.size()) - 1; }
  [[nodiscard]] std::size_t num_entries() const { return entries_.size(); }
  [[nodiscard]] std::span<const int> operator[](int list) const {
    return {entries_.data() + start_[list], entries_.data() + start_[list + 1]};
  }

  /// For each index below `count`, the lists that hold it, ascending.
  [[nodiscard]] Lists transposed(int count) const {
    Lists result;
    result.start_.assign(count + 1, 0);
    for (const int entry : entries_) ++result.start_[entry + 1];
    std::partial_sum(result.start_.begin(), result.start_.end(), result.start_.begin());
    result.entries_.resize(entries_.size());
    std::vector<std::size_t> next = result.start_;
    for (int list = 0; list < size(); ++list) {
      for (const int entry : (*this)[list]) result.entries_[next[entry]++] = list;
    }
    return result;
  }

 private:
  std::vector<std::size_t> start_{0};
  std::vector<int> entries_;
};

}  // namespace loadstone
