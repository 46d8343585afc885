#pragma once

#include <span>
#include <vector>

#include "paper/completion.h"

namespace loadstone {

/// Augment adds heavy assignments for jobs that the projection leaves out. Edit may also delete or move its jobs.
enum class NeighbourhoodKind { kAugment, kEdit };

/// One step away from the projected prediction: fix the job on a machine of this type, or with kNoMachine free it.
struct Change {
  int job = 0;
  int type = 0;
  double time = 0;
  double rise = 0;  // Of the projection's dual bound.
};

/// A dual bound for a partial assignment, and what each change would add to it under the same weights.
class Prices {
 public:
  void set(const Problem& problem, const Assignment& fixed, std::span<const double> weights, Limits& limits);

  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] double rise(const Change& change) const {
    return (change.type == kNoMachine ? cheapest_[change.job] : weights_[change.type] * change.time) -
           current_[change.job];
  }
  /// The most that one deletion or edit can lower the bound by.
  [[nodiscard]] double largest_fall() const { return largest_fall_; }

 private:
  std::vector<double> weights_;
  std::vector<double> cheapest_;
  std::vector<double> current_;
  double bound_ = 0;
  double largest_fall_ = 0;
};

/// Step 2 of Algorithm 1: the partial assignments within `budget` changes of the projection, as a tree. Changes
/// are sorted by their rise, so that one comparison cuts off all later siblings. A path takes them in falling
/// order, so that each LP starts from one that has made the larger changes.
struct Neighbourhood {
  Neighbourhood(const Problem& of, Assignment centre, NeighbourhoodKind of_kind, int max_changes);

  /// Lists the changes that could belong to a candidate under the cutoff, given the projection's completion.
  void list_changes(double heavy_threshold, const Completion& root, Limits& limits);

  const Problem& problem;
  Assignment projection;
  NeighbourhoodKind kind;
  int depth;
  Basis basis;
  Prices prices;
  std::vector<Change> changes;
};

/// One thread's depth-first walk over parts of a neighbourhood.
class NeighbourhoodWalk {
 public:
  NeighbourhoodWalk(const Neighbourhood& neighbourhood, Completion& completion);

  /// Completes every candidate whose first change is this one.
  void explore(std::size_t change, Limits& limits);

 private:
  struct Node {
    Basis basis;
    Prices prices;
    double root_bound = 0;  // Under the projection's weights.
    Assignment settled{};
  };

  void descend(std::size_t first, std::size_t last, int depth, Limits& limits);
  void visit(std::size_t index, int machine, int depth, Limits& limits);
  /// Whether the change only fixes a job where the node's own solutions all have it.
  [[nodiscard]] bool repeats(const Node& node, const Change& change) const;
  [[nodiscard]] std::vector<int> machines_for(const Change& change) const;

  const Neighbourhood& neighbourhood_;
  Completion& completion_;
  Assignment fixed_;
  std::vector<Node> path_;
};

}  // namespace loadstone
