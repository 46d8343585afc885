#pragma once

#include <cstdint>
#include <vector>

#include "search/chain/residents.h"
#include "search/chain/shortlist.h"

namespace loadstone {

/// A walk over schedules towards one within a target. It lowers
///
///     the sum of the jobs' reduced costs + the sum over machines of price x time above the target
///
/// by ejection chains, after Yagiura, Ibaraki and Glover (2004): a job moves to a machine and pushes another out,
/// which moves on, until one fits or lands where the first left. Where no chain helps an overloaded machine, its
/// price rises, and that is what leads out of local minima. Every job always has a machine, each chain lowers the
/// sum, and loads may pass the target.
class ChainWalk {
 public:
  ChainWalk(const Problem& problem, Random& random) : problem_(problem), random_(random) {}

  /// Prices carry over from the last start. Returns false if a limit was met; the walk must then start again.
  bool start(const Aim& aim, const Assignment& schedule, double target, Limits& limits);
  void set_target(double target);
  void forget_prices() { price_.clear(); }

  /// Applies one chain, or raises one price.
  void step(Limits& limits);

  /// Up to rounding error.
  [[nodiscard]] double makespan() const { return makespan_; }
  [[nodiscard]] bool is_within_target() const { return overloaded_.empty(); }
  [[nodiscard]] std::size_t moves() const { return moves_; }
  [[nodiscard]] Assignment schedule() const { return list_.schedule_for(choice_); }
  [[nodiscard]] bool sees_every_job() const { return !list_.is_sample; }

 private:
  /// A chain so far, with one job in hand.
  struct Node {
    int job;
    int parent;
    int via;  // The placement that the parent's job takes, pushing this one out.
    int length;
    double cost;
    double root_room;
    std::uint64_t visited;  // A bit for each machine after the root, modulo 64: a false alarm only skips a chain.
  };
  struct ChainEnd {
    double cost;
    int node;
    int placement;
  };
  struct Label {
    std::uint64_t search = 0;
    double promise = 0;
  };

  bool improve_from(int root, Limits& limits);
  std::size_t extend(int index, int root, ChainEnd& best, bool may_grow);
  void raise_price(int machine);
  void settle(int job);
  void move(int job, int placement);
  void measure(int machine);
  void compare_with_extremes(int machine);
  void survey(Limits& limits);
  void check_books() const;

  const Problem& problem_;
  Random& random_;
  Shortlist list_;
  bool counts_moves_ = false;
  double target_ = 0;
  double unit_ = 1;  // Turns a time into the residents' units.
  std::vector<int> choice_;
  std::vector<Residents> residents_;
  std::vector<double> room_;
  std::vector<double> price_;
  double waste_ = 0;
  std::size_t moves_ = 0;

  std::vector<int> overloaded_;
  std::vector<int> place_in_overloaded_;
  int fullest_ = 0;
  int emptiest_ = 0;
  bool extremes_are_stale_ = false;
  double makespan_ = 0;
  double largest_room_ = 0;  // Weighted, as is the next.
  double net_room_ = 0;

  double wanted_waste_ = 0;
  double owed_fall_ = 0;
  std::uint64_t raises_ = 0;
  std::uint64_t searches_ = 0;
  std::vector<Node> nodes_;
  std::vector<Label> labels_;
  std::vector<int> places_;
  std::vector<float> values_;
};

}  // namespace loadstone
