// Where each job has two or three machines, placing one pushes others off its machine, and they push others in turn:
// the problem is close to 2-SAT, and what decides it is a chain that no prices can show. So at a target, each pair is
// tried and its consequences are followed. A pair that leads to a job with no machine is ruled out for good ("failed
// literal probing"). A job that loses all its pairs that way refutes the target. Bisection finds the last such target.
#include <algorithm>
#include <numeric>

#include "base/lists.h"
#include "engine/engine.h"
#include "problem/ticks.h"

namespace loadstone {
namespace {

// With more machines a job than this, on average, a placement seldom forces another.
constexpr std::size_t kMostProbedChoices = 3;
// Jobs that one trial may place before it is given up as harmless. More finds longer chains, and is slower.
constexpr std::size_t kLongestTrial = 3000;
// Bisection ends when the last target that can be refuted is known to this share.
constexpr double kProbingPrecision = 5e-4;
constexpr double kProbingPrior = 2;

class Probing final : public Engine {
 public:
  explicit Probing(const Problem& problem) : problem_(problem) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& /*whole*/) override {
    if (pairs_.empty()) list_pairs(slice);
    while (!incumbent.is_good_enough() && slice.spend(std::exchange(work_, 0) + 1)) {
      if (target_ < incumbent.bound()) {
        undecided_ = std::min(undecided_, incumbent.makespan());
        has_retired_ = undecided_ <= incumbent.bound() * (1 + kProbingPrecision);
        if (has_retired_) return;
        if (!start(problem_.grid.halfway(incumbent.bound(), undecided_))) refute(incumbent);
      } else if (next_ < order_.size()) {
        if (!probe(order_[next_++])) refute(incumbent);
      } else if (std::exchange(has_changed_, false)) {
        next_ = 0;
        ++round_;
      } else {
        undecided_ = std::exchange(target_, -1);
      }
    }
  }

  [[nodiscard]] bool has_retired() const override { return has_retired_; }

 private:
  struct OpenPair {
    int job;
    int machine;
    double time;
    double ticks = 0;
    int implied_in = 0;  // The last round in which a harmless trial placed it.
  };
  struct Placement {
    int pair;
    int first_open;  // Of its machine, before.
  };

  /// Pairs lie machine by machine, the longest first, so those that no longer fit are a prefix.
  void list_pairs(Limits& limits) {
    for (int job = 0; job < problem_.num_jobs(); ++job) {
      const Row row = problem_.times.row(job);
      for (int at = 0; at < row.size; ++at) {
        // A type with copies is taken to have room for anything, which can only make more schedules fit.
        const double time = problem_.fleet.copies(row.type[at]) > 1 ? 0 : row.time[at];
        if (row.time[at] < kCannotRun) pairs_.push_back({job, problem_.fleet.begin(row.type[at]), time});
      }
    }
    std::ranges::sort(pairs_, {}, [](const OpenPair& pair) { return std::tuple(pair.machine, -pair.time, pair.job); });
    Lists jobs;
    first_.assign(problem_.num_machines() + 1, 0);
    for (const OpenPair& pair : pairs_) {
      jobs.add({&pair.job, 1});
      ++first_[pair.machine + 1];
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    of_job_ = jobs.transposed(problem_.num_jobs());
    order_.resize(problem_.num_jobs());
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::stable_sort(order_, std::greater{}, [&](int job) { return problem_.shortest[job]; });
    limits.spend(30 * pairs_.size());
  }

  bool start(double target) {
    target_ = target;
    const Ticks ticks(problem_.grid, target);
    for (OpenPair& pair : pairs_) pair.ticks = ticks.in(pair.time);
    room_.clear();
    for (const double load : problem_.base_load) room_.push_back(ticks.in(target)-ticks.in(load));
    first_open_ = first_;
    is_ruled_out_.assign(pairs_.size(), 0);
    is_placed_.assign(problem_.num_jobs(), 0);
    placements_.clear();
    next_ = 0;
    ++round_;
    has_changed_ = false;
    work_ += 4 * pairs_.size();
    waiting_ = order_;
    return std::ranges::min(room_) >= 0 && follow(SIZE_MAX);
  }

  void refute(LocalIncumbent& incumbent) {
    incumbent.raise_bound(Ticks(problem_.grid, target_).bound_past(target_));
    target_ = -1;
  }

  [[nodiscard]] bool is_open(int pair) const {
    return is_ruled_out_[pair] == 0 && pairs_[pair].ticks <= room_[pairs_[pair].machine];
  }

  void place(int pair) {
    const int machine = pairs_[pair].machine;
    int& first = first_open_[machine];
    placements_.push_back({pair, first});
    is_placed_[pairs_[pair].job] = 1;
    room_[machine] -= pairs_[pair].ticks;
    for (; first < first_[machine + 1] && pairs_[first].ticks > room_[machine]; ++first)
      waiting_.push_back(pairs_[first].job);
  }

  /// Places each waiting job that has one machine left. Returns false if one has none.
  bool follow(std::size_t most_placements) {
    bool holds = true;
    for (std::size_t at = 0; holds && at < waiting_.size() && placements_.size() < most_placements; ++at) {
      work_ += 6;
      if (is_placed_[waiting_[at]] != 0) continue;
      const std::span<const int> pairs = of_job_[waiting_[at]];
      const auto open = [&](int pair) { return is_open(pair); };
      const auto choices = std::ranges::count_if(pairs, open);
      if (choices == 1) place(*std::ranges::find_if(pairs, open));
      holds = choices > 0;
    }
    waiting_.clear();
    return holds;
  }

  /// Returns false if the target is refuted.
  bool probe(int job) {
    for (const int pair : of_job_[job]) {
      work_ += 2;
      if (is_placed_[job] != 0 || !is_open(pair) || pairs_[pair].implied_in == round_) continue;
      const std::size_t before = placements_.size();
      place(pair);
      const bool is_harmless = follow(before + kLongestTrial);
      for (; placements_.size() > before; placements_.pop_back()) {
        OpenPair& undone = pairs_[placements_.back().pair];
        if (is_harmless) undone.implied_in = round_;
        is_placed_[undone.job] = 0;
        room_[undone.machine] += undone.ticks;
        first_open_[undone.machine] = placements_.back().first_open;
      }
      if (is_harmless) continue;
      is_ruled_out_[pair] = 1;
      has_changed_ = true;
      waiting_.push_back(job);
      if (!follow(SIZE_MAX)) return false;
    }
    return true;
  }

  const Problem& problem_;
  std::vector<OpenPair> pairs_;
  Lists of_job_;
  std::vector<int> first_;  // By machine, as are the next two.
  std::vector<int> first_open_;
  std::vector<double> room_;
  std::vector<char> is_ruled_out_;  // By pair.
  std::vector<char> is_placed_;     // By job.
  std::vector<Placement> placements_;
  std::vector<int> waiting_;
  std::vector<int> order_;  // Jobs, the longest first.
  std::size_t next_ = 0;
  int round_ = 0;
  bool has_changed_ = false;
  double target_ = -1;
  double undecided_ = kCannotRun;  // The least target that could not be refuted.
  std::uint64_t work_ = 0;
  bool has_retired_ = false;
};

}  // namespace

extern const EngineKind kProbing{
    .name = "probing",
    .suits =
        [](const Setting& setting) {
          const Problem& problem = setting.problem;
          return problem.num_machines() < 2 * problem.num_types() &&
                 problem.times.num_entries() <= kMostProbedChoices * problem.num_jobs();
        },
    .make = [](const Setting& setting,
               int) { return PortfolioEntry{std::make_unique<Probing>(setting.problem), kProbingPrior}; }};

}  // namespace loadstone
