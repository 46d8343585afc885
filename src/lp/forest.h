#pragma once

#include <span>
#include <vector>

#include "lp/basis.h"

namespace loadstone {

/// The links of one tier as rooted trees, with the flows that would bring every type to the tier's level.
class Forest {
 public:
  static constexpr int kNoLink = -1;

  explicit Forest(int num_types);

  /// Visits the tier's types, each tree from the top down. The type of largest weight is the first root, so that
  /// rounding errors end where they matter least.
  void traverse(const Basis& basis, int tier);

  /// After traverse(): sets each link's share, and returns the level, the tier's weighted average load.
  double balance(Basis& basis, std::span<const double> load, std::span<const double> copies);

  /// Depth first, so that a subtree is a run of this order.
  [[nodiscard]] std::span<const int> order() const { return order_; }
  [[nodiscard]] int parent_link(int type) const { return parent_link_[type]; }
  [[nodiscard]] int root_of(const Basis& basis, int type) const {
    while (parent_link_[type] != kNoLink)
      type = basis.links[parent_link_[type]].home + basis.links[parent_link_[type]].other - type;
    return type;
  }
  /// The rest only after balance(). Excess and capacity are weighted, and cover the type's subtree.
  [[nodiscard]] std::span<const int> subtree(int type) const { return order().subspan(position_[type], size_[type]); }
  [[nodiscard]] double excess(int type) const { return excess_[type]; }
  [[nodiscard]] double capacity(int type) const { return capacity_[type]; }

 private:
  void visit_tree(const Basis& basis, int root);

  std::vector<int> order_;
  std::vector<int> position_;
  std::vector<int> parent_link_;
  std::vector<int> size_;
  std::vector<double> excess_;
  std::vector<double> capacity_;
  std::vector<int> first_end_;  // Adjacency lists over link ends: end 2k is link k's home, 2k + 1 its other.
  std::vector<int> next_end_;
  std::vector<int> stack_;
};

}  // namespace loadstone
