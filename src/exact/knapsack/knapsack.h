#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace loadstone {

/// The 0-1 knapsack problem by a table over sizes, in exact integer arithmetic and vector code.
class Knapsack {
 public:
  /// Rows are laid out in blocks of this many cells, the widest vector.
  static constexpr int kBlock = 16;
  static constexpr std::int32_t kOverfull = -(1 << 30);

  struct Item {
    int size = 0;             // At most the capacity.
    std::int32_t profit = 0;  // All together below 2^30.
    int label = 0;
  };
  /// The best profit with an item forced in, and with it left out.
  struct Alternatives {
    std::int32_t with = 0;
    std::int32_t without = 0;
  };

  /// Returns the best profit, and lists the labels of a packing that has it.
  std::int32_t solve(std::span<const Item> items, int capacity, std::vector<int>& packed);

  /// Returns the best profit, and gives each item's alternatives.
  std::int32_t analyse(std::span<const Item> items, int capacity, std::vector<Alternatives>& alternatives);

  /// Fills the table alone, for best() to read.
  void tabulate(std::span<const Item> items, int capacity) { fill(items, capacity, true); }
  /// The best profit from the first `count` items within a size.
  [[nodiscard]] std::int32_t best(std::size_t count, int size) const { return first_row_[(count * stride_) + size]; }

  /// Table cells filled by the last call.
  [[nodiscard]] std::size_t cells() const { return cells_; }

 private:
  std::int32_t reduce(std::span<const Item> items, int& capacity, std::vector<int>& packed);
  void fill(std::span<const Item> items, int capacity, bool whole_rows);
  /// Entry c of row k is the best profit from the first k items within size c.
  std::int32_t* row(std::size_t k) { return first_row_ + (k * stride_); }

  std::vector<std::int32_t> table_;
  std::int32_t* first_row_ = nullptr;
  std::vector<std::int32_t> rest_;
  std::vector<std::pair<float, int>> by_density_;
  std::vector<Item> core_;
  std::size_t stride_ = 0;
  std::size_t cells_ = 0;
};

}  // namespace loadstone
