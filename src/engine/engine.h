#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "base/limits.h"
#include "base/random.h"
#include "lp/relaxation.h"
#include "problem/incumbent.h"
#include "problem/problem.h"

namespace loadstone {

/// One engine's view of the best schedule and bound during a round: the incumbent's, or its own if better.
class LocalIncumbent {
 public:
  LocalIncumbent(const Incumbent& shared, double wanted_gap)
      : shared_(shared), wanted_gap_(wanted_gap), makespan_(shared.makespan()), bound_(shared.bound()) {}

  /// Keeps the schedule if it is better, and returns whether it was.
  bool offer(const Assignment& assignment) {
    const double makespan = shared_.makespan_of(assignment);
    if (makespan >= makespan_) return false;
    makespan_ = makespan;
    own_ = assignment;
    return true;
  }
  /// `bound` must be proved.
  void raise_bound(double bound) { bound_ = std::max(bound_, shared_.workload().grid.round_up(bound)); }

  /// As raise_bound(), for a bound that these prices prove alone.
  void certify(Proof proof) {
    raise_bound(proof.bound);
    if (proof.bound > proof_.bound) proof_ = std::move(proof);
  }

  [[nodiscard]] const Assignment& assignment() const { return own_.empty() ? shared_.assignment() : own_; }
  [[nodiscard]] double makespan() const { return makespan_; }
  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] double wanted_gap() const { return wanted_gap_; }
  [[nodiscard]] bool is_good_enough() const {
    return shared_.workload().grid.meets(bound_, makespan_) ||
           (makespan_ < kCannotRun && makespan_ - bound_ <= wanted_gap_ * makespan_);
  }

  void merge_into(Incumbent& best, std::string_view method) const {
    if (!own_.empty()) best.offer(own_, method);
    best.raise_bound(bound_, method);
    best.certify(proof_, method);
  }

 private:
  const Incumbent& shared_;
  double wanted_gap_;
  double makespan_;
  double bound_;
  Assignment own_;
  Proof proof_;
};

/// A method that works in slices: each run() goes on from where the last one stopped.
class Engine {
 public:
  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  /// Works until the slice is spent or the incumbent is good enough. A step that cannot be resumed, such as
  /// set-up, may outlast the slice; it polls `whole`, the limits of the entire solve.
  virtual void run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) = 0;
  /// Called after each of its rounds, while no engine runs: the time to change what others read.
  virtual void publish() {}
  /// True once it has nothing more to give. It is then destroyed, and its time goes to the others.
  [[nodiscard]] virtual bool has_retired() const { return false; }
};

/// What engines are chosen by and made from. All that it refers to outlives them.
struct Setting {
  const Problem& problem;
  const Incumbent& best;
  const Relaxation& relaxation;
  const Assignment& rounded;  // The LP's rounding; empty if the best schedule is the better start.
  std::uint64_t seed = 0;
  /// Only bounds that come with prices are wanted.
  bool prices_only = false;

  /// The LP's, by type.
  [[nodiscard]] std::span<const double> weights() const { return relaxation.weights(); }
  /// About the work in which the searches meet an easy gap. An engine whose set-up cannot pause waits for that.
  [[nodiscard]] double first_descent() const {
    constexpr double kWorkPerPair = 70;
    constexpr double kMostWork = 1e7;
    return std::min(kWorkPerPair * static_cast<double>(problem.times.num_entries()), kMostWork);
  }
};

/// An engine, and its claim on the threads.
struct PortfolioEntry {
  std::unique_ptr<Engine> engine;
  /// Twice the prior gets twice the time, other things being equal, but never more than one thread.
  double prior = 1;
  /// The others have this much work to themselves first, if there are enough of them for all threads.
  double head_start = 0;
  /// Its share halves when it has found nothing for this much more work than it took to its last find. That suits a
  /// search that is quick on some tables and futile on the rest, but not a proof, which shows nothing until it ends.
  double patience = kCannotRun;
};

/// One line of a roster, whose engines are made from an `AnySetting`.
template <typename AnySetting>
struct RosterLine {
  std::string_view name;
  bool (*suits)(const AnySetting& setting) = [](const AnySetting&) { return true; };
  /// Copies are numbered from 0.
  PortfolioEntry (*make)(AnySetting& setting, int copy) = nullptr;
  /// Whether further threads get a copy each. Copies must differ, as by their random numbers.
  bool has_copies = false;
  /// Whether its bounds come with prices, so that it can work on a certificate.
  bool certifies = false;
};

using EngineKind = RosterLine<const Setting>;

}  // namespace loadstone
