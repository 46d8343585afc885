#include "lp/forest.h"

#include <algorithm>

namespace loadstone {
namespace {
constexpr int kUnvisited = -1;
}  // namespace

Forest::Forest(int num_types)
    : position_(num_types),
      parent_link_(num_types),
      size_(num_types),
      excess_(num_types),
      capacity_(num_types),
      first_end_(num_types),
      next_end_(2 * static_cast<std::size_t>(num_types)) {
  order_.reserve(num_types);
  stack_.reserve(num_types);
}

void Forest::traverse(const Basis& basis, int tier) {
  const int num_types = static_cast<int>(position_.size());
  std::ranges::fill(first_end_, kNoLink);
  std::ranges::fill(position_, kUnvisited);
  int end = 0;
  for (const Link& link : basis.links) {
    for (const int type : {link.home, link.other}) {
      next_end_[end] = first_end_[type];
      first_end_[type] = end++;
    }
  }
  int heaviest = kUnvisited;
  for (int type = 0; type < num_types; ++type) {
    if (basis.tier[type] == tier && (heaviest == kUnvisited || basis.weight[type] > basis.weight[heaviest]))
      heaviest = type;
  }
  order_.clear();
  visit_tree(basis, heaviest);
  for (int type = 0; type < num_types; ++type) {
    if (basis.tier[type] == tier && position_[type] == kUnvisited) visit_tree(basis, type);
  }
}

void Forest::visit_tree(const Basis& basis, int root) {
  parent_link_[root] = kNoLink;
  stack_.push_back(root);
  while (!stack_.empty()) {
    const int type = stack_.back();
    stack_.pop_back();
    position_[type] = static_cast<int>(order_.size());
    order_.push_back(type);
    for (int end = first_end_[type]; end != kNoLink; end = next_end_[end]) {
      const int index = end / 2;
      if (index == parent_link_[type]) continue;
      const int child = basis.links[index].home + basis.links[index].other - type;
      parent_link_[child] = index;
      stack_.push_back(child);
    }
  }
}

double Forest::balance(Basis& basis, std::span<const double> load, std::span<const double> copies) {
  double total_load = 0;
  double total_capacity = 0;
  for (const int type : order_) {
    capacity_[type] = basis.weight[type] * copies[type];
    total_load += basis.weight[type] * load[type];
    total_capacity += capacity_[type];
  }
  const double level = total_load / total_capacity;
  for (const int type : order_) {
    excess_[type] = basis.weight[type] * (load[type] - (level * copies[type]));
    size_[type] = 1;
  }
  for (std::size_t at = order_.size(); at-- > 0;) {
    const int type = order_[at];
    if (parent_link_[type] == kNoLink) continue;
    Link& link = basis.links[parent_link_[type]];
    // A split job costs the same at both ends, so weighted load is conserved along a link.
    link.share = (type == link.home ? excess_[type] : -excess_[type]) / (basis.weight[link.home] * link.home_time);
    const int parent = link.home + link.other - type;
    excess_[parent] += excess_[type];
    capacity_[parent] += capacity_[type];
    size_[parent] += size_[type];
  }
  return level;
}

}  // namespace loadstone
