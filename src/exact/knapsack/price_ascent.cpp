#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/engine.h"
#include "exact/knapsack/packer.h"
#include "exact/scaling/soft_packing.h"
#include "lp/kernels.h"
#include "problem/ticks.h"

namespace loadstone {
namespace {

// Past this many pairs of a job and a machine, or jobs a machine, it is too slow to converge.
constexpr double kMostSweptPairs = 4e6;
constexpr double kMostSweptJobsPerMachine = 12;
// A machine with many jobs packs only from a few candidates, which it chooses afresh every so many sweeps.
constexpr int kLeastCandidates = 20;
constexpr int kCandidatesPerJob = 3;
constexpr int kSweepsOnCandidates = 8;
constexpr double kCandidateLuck = 0.02;
// Over a cycle, the step falls from the first of these multiples of the gap to the second. Cycles grow.
constexpr double kFirstStepToGap = 3;
constexpr double kLastStepToGap = 0.3;
constexpr double kLargestPriceStep = 0.2;
constexpr double kFirstCycle = 60;
constexpr double kCycleGrowth = 1.5;
// The target lies this share of the gap above the bound. Higher gains more, and less often.
constexpr double kAscentReach = 0.15;
// The average of the prices is tested this often, and forgets this share of itself in each sweep.
constexpr int kSweepsBetweenTests = 20;
constexpr double kForgetting = 0.08;
// No price falls so far below the mean that it could not soon recover.
constexpr double kLeastPriceShare = 1e-4;
// Steps of a knapsack search in a sweep, where rough will do, and in a test; and the targets that a test bisects.
constexpr int kTestProbes = 4;
constexpr std::int64_t kSweepSteps = 300;
constexpr std::int64_t kTestSteps = 200'000;
// Its share of time. Tree searches do better on a small fleet.
constexpr double kAscentHeadStart = 5e5;
constexpr double kAscentHeadStartPerPair = 15;
constexpr double kAscentPatiencePerMachine = 1.5e5;
constexpr double kAscentPrior = 1;

/// Solves the configuration LP's dual roughly, at a size where a master LP would be too slow, by multiplicative
/// weights (Garg and Könemann, 2007). Each machine in turn takes its most valuable set, and those jobs' prices fall;
/// jobs that nobody takes grow dearer. The average of the prices is then tested exactly.
class PriceAscent final : public Engine {
 public:
  explicit PriceAscent(const Setting& setting)
      : problem_(setting.problem),
        weights_(setting.weights()),
        ceiling_(setting.best.makespan()),
        ticks_(problem_.grid, ceiling_),
        random_(setting.seed, 4000),
        most_candidates_(kLeastCandidates + (kCandidatesPerJob * problem_.num_jobs() / problem_.num_machines())),
        candidates_(problem_.num_machines()) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) override {
    if (prices_.empty()) set_up(whole);
    while (!incumbent.is_good_enough() && !slice.exhausted()) {
      const double low = std::max(incumbent.bound(), largest_base_);
      const double gap = incumbent.makespan() - low;
      const double target = problem_.grid.halfway(low, low + (2 * kAscentReach * gap));
      const double progress = sweeps_ / cycle_;
      const double step = std::min(gap / incumbent.makespan() * kFirstStepToGap, kLargestPriceStep) *
                          std::pow(kLastStepToGap / kFirstStepToGap, progress);
      if (!sweep(ticks_.whole(target), step, slice)) return;
      if (++sweeps_ % kSweepsBetweenTests == 0) test(incumbent, low, whole);
      if (sweeps_ >= cycle_) {
        sweeps_ = 0;
        cycle_ *= kCycleGrowth;
      }
    }
  }

 private:
  void set_up(Limits& limits) {
    std::vector<double> floored(weights_.begin(), weights_.end());
    for (double& weight : floored) weight = std::max(weight, 0.1 / problem_.num_machines());
    jobs_of_type_.resize(problem_.num_types());
    std::vector<int> smallest_first(problem_.num_jobs());
    std::iota(smallest_first.begin(), smallest_first.end(), 0);
    std::ranges::stable_sort(smallest_first, {}, [&](int job) { return problem_.shortest[job]; });
    prices_.resize(smallest_first.size());
    for (const int job : smallest_first) {
      const Row row = problem_.times.row(job);
      prices_[job] = least_cost(row, problem_.num_types(), floored.data(), ceiling_);
      for (int at = 0; at < row.size; ++at) {
        if (row.time[at] <= ceiling_) jobs_of_type_[row.type[at]].push_back({ticks_.whole(row.time[at]), 0, job});
      }
    }
    limits.spend(8 * problem_.times.num_entries());
    largest_base_ = std::ranges::max(problem_.base_load);
    normalise();
    average_ = prices_;
  }

  void normalise() {
    const double scale = Packer::kMostProfit / 2 / std::reduce(prices_.begin(), prices_.end());
    const double least = kLeastPriceShare * Packer::kMostProfit / 2 / problem_.num_jobs();
    for (double& price : prices_) price = std::max(price * scale, least);
  }

  /// The jobs that are worth the most for their time, with some luck so that the choice keeps changing.
  void choose_candidates(int machine, Limits& limits) {
    const std::vector<Packer::Item>& jobs = jobs_of_type_[problem_.fleet.type_of(machine)];
    ranked_.clear();
    for (int at = 0; at < std::ssize(jobs); ++at)
      ranked_.emplace_back(
          static_cast<double>(jobs[at].size) * (1 + (kCandidateLuck * random_.fraction())) / prices_[jobs[at].label],
          at);
    std::ranges::nth_element(ranked_, ranked_.begin() + most_candidates_);
    ranked_.resize(most_candidates_);
    std::ranges::sort(ranked_, {}, &std::pair<double, int>::second);
    candidates_[machine].clear();
    for (const auto& [rank, at] : ranked_) candidates_[machine].push_back(jobs[at]);
    limits.spend(4 * jobs.size());
  }

  /// Without `all_jobs` it may look at the machine's candidates alone, and then bounds nothing.
  std::int64_t pack(int machine, std::int64_t capacity, const std::vector<double>& prices, bool all_jobs,
                    Limits& limits) {
    packer_.items = all_jobs || candidates_[machine].empty() ? jobs_of_type_[problem_.fleet.type_of(machine)]
                                                             : candidates_[machine];
    for (Packer::Item& item : packer_.items) item.profit = static_cast<std::int32_t>(prices[item.label]);
    packer_.prepare(capacity - ticks_.whole(problem_.base_load[machine]), true);
    const std::int64_t most = packer_.maximise(all_jobs ? kTestSteps : kSweepSteps);
    limits.spend(packer_.take_work());
    return all_jobs ? most : packer_.found();
  }

  /// Returns false if it had to pause.
  bool sweep(std::int64_t capacity, double step, Limits& limits) {
    for (; next_machine_ < problem_.num_machines(); ++next_machine_) {
      if (!limits.spend(1)) return false;
      const bool has_many = std::ssize(jobs_of_type_[problem_.fleet.type_of(next_machine_)]) > 2L * most_candidates_;
      if (has_many && (candidates_[next_machine_].empty() || random_.below(kSweepsOnCandidates) == 0))
        choose_candidates(next_machine_, limits);
      pack(next_machine_, capacity, prices_, false, limits);
      for (const int job : packer_.labels()) prices_[job] *= 1 - step;
    }
    next_machine_ = 0;
    normalise();
    for (std::size_t job = 0; job < prices_.size(); ++job)
      average_[job] += kForgetting * (prices_[job] - average_[job]);
    limits.spend(4 * prices_.size());
    return true;
  }

  bool refutes(double target, bool all_jobs, Limits& limits) {
    std::int64_t surplus = 0;
    for (const double price : average_) surplus -= static_cast<std::int32_t>(price);
    std::int64_t worth = 0;
    for (int machine = 0; machine < problem_.num_machines() && surplus < 0; ++machine) {
      const bool is_like_last = machine > problem_.fleet.begin(problem_.fleet.type_of(machine)) &&
                                problem_.base_load[machine] == problem_.base_load[machine - 1];
      if (!is_like_last) worth = pack(machine, ticks_.whole(target), average_, all_jobs, limits);
      if (limits.reason()) return false;
      surplus += worth;
    }
    return surplus < 0;
  }

  void test(LocalIncumbent& incumbent, double low, Limits& limits) {
    if (!refutes(low, false, limits) || !refutes(low, true, limits)) return;
    double high = incumbent.makespan();
    for (int probe = 0; probe < kTestProbes && !problem_.grid.meets(ticks_.bound_past(low), high); ++probe) {
      const double middle = problem_.grid.halfway(ticks_.bound_past(low), high);
      (refutes(middle, false, limits) && refutes(middle, true, limits) ? low : high) = middle;
    }
    Proof proof{ticks_.bound_past(low)};
    for (const double price : average_) proof.prices.push_back(static_cast<std::int32_t>(price));
    incumbent.certify(std::move(proof));
  }

  const Problem& problem_;
  std::span<const double> weights_;
  double ceiling_;
  Ticks ticks_;
  Random random_;
  int most_candidates_;
  std::vector<std::vector<Packer::Item>> candidates_;  // By machine; empty where all jobs are.
  std::vector<std::pair<double, int>> ranked_;
  std::vector<std::vector<Packer::Item>> jobs_of_type_;
  Packer packer_;
  std::vector<double> prices_;  // They sum to half of the most that a knapsack can hold.
  std::vector<double> average_;
  double largest_base_ = 0;
  double cycle_ = kFirstCycle;
  int sweeps_ = 0;
  int next_machine_ = 0;
};

bool sweeps_are_quick(const Setting& setting) {
  const Problem& problem = setting.problem;
  if (!setting.prices_only && SoftPacking::pays_on(problem)) return false;
  const double pairs = static_cast<double>(problem.times.num_entries()) * problem.num_machines() / problem.num_types();
  return pairs <= kMostSweptPairs &&
         (setting.prices_only || problem.num_jobs() <= kMostSweptJobsPerMachine * problem.num_machines());
}

}  // namespace

extern const EngineKind kPriceAscent{
    .name = "price ascent",
    .suits = sweeps_are_quick,
    .make =
        [](const Setting& setting, int) {
          return PortfolioEntry{
              .engine = std::make_unique<PriceAscent>(setting),
              .prior = kAscentPrior,
              .head_start = kAscentHeadStart +
                            (kAscentHeadStartPerPair * static_cast<double>(setting.problem.times.num_entries())),
              .patience = kAscentPatiencePerMachine * setting.problem.num_machines()};
        },
    .certifies = true};

}  // namespace loadstone
