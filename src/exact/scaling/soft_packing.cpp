#include "exact/scaling/soft_packing.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "lp/kernels.h"

namespace loadstone {
namespace {

// With more jobs a machine than this, the configuration LP says little more than the load LP.
constexpr int kMostSoftJobsPerMachine = 12;
// Without pooling, smaller fleets are left to the tree searches, shorter rows to beliefs and the price ascent, and more
// pairs of a job and an unlike machine are too slow.
constexpr int kFewestListedMachines = 100;
constexpr std::size_t kShortestListedRow = 8;
constexpr double kMostListedPairs = 8e6;
// Copies are pooled where types are this few, and have this many each.
constexpr int kMostPooledTypes = 64;
constexpr int kFewestPooledCopies = 6;
// More cells lose less to rounding, and slow each sweep. A pooled table costs their square, and a listed one their
// number.
constexpr double kSquaredPooledCells = 1.2e7;
constexpr double kMostPooledCells = 1500;
constexpr double kAllListedCells = 2.4e5;
constexpr double kFewestListedCells = 250;
constexpr double kMostListedCells = 700;
// A list has this many jobs, and so many more for each that the machine and its copies hold.
constexpr int kLeastListed = 8;
constexpr int kListedPerJob = 3;
// What the best set is worth when warmest, and when coldest. Far beyond that, odds would overflow.
constexpr double kWarmestWorth = 50;
constexpr double kColdestPooledWorth = 1000;
constexpr double kColdestListedWorth = 560;
constexpr double kFastestCooling = 1.1;
// A price moves by this much for each factor of e in how often its job is drawn, up to the factor that follows, and
// keeps a share of its speed, up to the last (Nesterov's momentum).
constexpr double kSoftStep = 0.5;
constexpr double kLargestDrawError = 8;
constexpr double kFastestPrice = 4;
// A machine off the bottleneck has weight 0, and its time must still be worth something.
constexpr double kLeastSoftWeight = 0.05;
// A bound is guessed to this share of itself. If it cannot be proved, so many lower ones are tried.
constexpr double kGuessPrecision = 3e-4;
constexpr int kProofsTried = 3;

/// Runs of machines with one type and base load.
int count_soft_bins(const Problem& problem) {
  int bins = 0;
  for (int machine = 0; machine < problem.num_machines(); ++machine) {
    const bool is_first = machine == problem.fleet.begin(problem.fleet.type_of(machine));
    bins += is_first || problem.base_load[machine] != problem.base_load[machine - 1] ? 1 : 0;
  }
  return bins;
}

bool pools_copies(const Problem& problem) {
  return problem.num_types() <= kMostPooledTypes &&
         problem.num_machines() >= kFewestPooledCopies * problem.num_types() &&
         count_soft_bins(problem) == problem.num_types();
}

}  // namespace

bool SoftPacking::pays_on(const Problem& problem) {
  if (problem.num_jobs() / kMostSoftJobsPerMachine >= problem.num_machines()) return false;
  const std::size_t pairs = problem.times.num_entries();
  return pools_copies(problem) ||
         (problem.num_machines() >= kFewestListedMachines && pairs >= kShortestListedRow * problem.num_jobs() &&
          static_cast<double>(pairs) * count_soft_bins(problem) / problem.num_types() <= kMostListedPairs);
}

SoftPacking::SoftPacking(const Problem& problem, std::span<const double> weights, double bound, double ceiling,
                         Limits& limits)
    : problem_(problem),
      ticks_(problem.grid, ceiling),
      is_pooled_(pools_copies(problem)),
      sorts_(problem.num_types()),
      schedule_(problem.num_jobs(), kNoMachine) {
  const double cells = is_pooled_
                           ? std::min(std::sqrt(kSquaredPooledCells / problem.num_types()), kMostPooledCells)
                           : std::clamp(kAllListedCells / problem.num_types(), kFewestListedCells, kMostListedCells);
  cell_ = 1 + static_cast<std::int64_t>(ticks_.in(std::max(bound, ceiling / 2)) / cells);
  sort_jobs();

  std::vector<double> floored(weights.begin(), weights.end());
  const double heaviest = std::ranges::max(weights);
  for (double& weight : floored) weight = std::max(weight / heaviest, kLeastSoftWeight) / ceiling;
  for (int sort = 0; sort < std::ssize(first_job_); ++sort) {
    const Row row = problem.times.row(jobs_[first_job_[sort]]);
    prices_.price.push_back(least_cost(row, problem.num_types(), floored.data(), ceiling));
    for (int at = 0; at < row.size; ++at) {
      if (row.time[at] > ceiling) continue;
      const std::int64_t ticks = ticks_.whole(row.time[at]);
      sorts_[row.type[at]].push_back({ticks, static_cast<int>(ticks / cell_), sort});
    }
    limits.spend(4 * static_cast<std::size_t>(row.size));
  }
  velocity_.resize(first_job_.size());
  prices_.unplaced = prices_.jobs;
  cool(kWarmestWorth);

  for (int first = 0, end = 0; first < problem.num_machines(); first = end) {
    const int type = problem.fleet.type_of(first);
    while (end < problem.fleet.end(type) && problem.base_load[end] == problem.base_load[first]) ++end;
    const int listed = kLeastListed + static_cast<int>(kListedPerJob * std::sqrt(end - first) * problem.num_jobs() /
                                                       problem.num_machines());
    bins_.push_back(
        {is_pooled_ ? make_pooled_odds(prices_, sorts_[type], cell_, static_cast<int>(ticks_.whole(ceiling) / cell_))
                    : make_listed_odds(prices_, sorts_[type], listed),
         ticks_.whole(problem.base_load[first]), first, end - first, end - first});
  }
}

/// A job that is smaller than a cell somewhere is in no sort, and has no price.
void SoftPacking::sort_jobs() {
  std::vector<std::tuple<double, double, int>> keys;
  for (int job = 0; job < problem_.num_jobs(); ++job) {
    if (ticks_.whole(problem_.shortest[job]) >= cell_)
      keys.emplace_back(problem_.shortest[job], problem_.times.row(job).time[0], job);
  }
  std::ranges::sort(keys);
  for (const auto& [shortest, first_time, job] : keys) {
    const Row row = problem_.times.row(job);
    const Row last = problem_.times.row(jobs_.empty() ? job : jobs_.back());
    if (jobs_.empty() || row.size != last.size || !std::equal(row.time, row.time + row.size, last.time) ||
        !std::equal(row.type, row.type + row.size, last.type)) {
      first_job_.push_back(static_cast<int>(jobs_.size()));
      prices_.jobs.push_back(0);
    }
    jobs_.push_back(job);
    ++prices_.jobs.back();
  }
}

void SoftPacking::cool(double factor) {
  for (double& price : prices_.price) price *= factor;
  cooled_ *= factor;
  worth_ *= factor;
}

double SoftPacking::sweep(double target, double coldness, double momentum, Random& random, Limits& limits) {
  const double coldest = is_pooled_ ? kColdestPooledWorth : kColdestListedWorth;
  cool(std::min(kWarmestWorth * std::pow(coldest / kWarmestWorth, coldness) / worth_, kFastestCooling));
  const std::size_t sorts = prices_.price.size();
  prices_.drawn.assign(sorts, 0);
  prices_.odds.resize(sorts);
  for (std::size_t sort = 0; sort < sorts && !is_pooled_; ++sort)
    prices_.odds[sort] = prices_.unplaced[sort] > 0 ? std::exp(prices_.price[sort]) : 0;
  capacity_ = ticks_.whole(target);
  double worth = 1;
  for (const Bin& bin : bins_) {
    if (bin.empty == 0) continue;
    const auto room = static_cast<int>(std::max<std::int64_t>(capacity_ - bin.base, 0) / cell_);
    worth = std::max(worth, bin.sets->weigh(room, bin.empty, cooled_, random, limits));
  }
  cooled_ = 1;
  limits.spend(32 + (8 * sorts));

  double drawn = 0;
  double wanted = 0;
  for (std::size_t sort = 0; sort < sorts; ++sort) {
    const double weight = std::max(prices_.price[sort], 1.0);
    drawn += weight * prices_.drawn[sort];
    wanted += weight * prices_.unplaced[sort];
  }
  if (!std::isfinite(worth) || !std::isfinite(drawn)) {
    cool(0.5);
    return 1;
  }
  const double cover = drawn > 0 ? drawn / wanted : 1;
  for (std::size_t sort = 0; sort < sorts; ++sort) {
    if (prices_.unplaced[sort] == 0) continue;
    const double error = prices_.drawn[sort] / (cover * prices_.unplaced[sort]);
    const double push = -kSoftStep * std::log(std::clamp(error, 1 / kLargestDrawError, kLargestDrawError));
    double& velocity = velocity_[sort];
    velocity = std::clamp((momentum * velocity) + push, -kFastestPrice, kFastestPrice);
    prices_.price[sort] = std::max(prices_.price[sort] + (momentum * velocity) + push, -kWarmestWorth);
    worth = std::max(worth, prices_.price[sort]);
  }
  worth_ = worth;
  return cover;
}

/// Whether all machines together hold less than all jobs are worth.
bool SoftPacking::refutes(std::int64_t capacity, bool is_guess, Limits& limits) {
  std::int64_t surplus = -std::inner_product(prices_.jobs.begin(), prices_.jobs.end(), prices_.whole_price.begin(),
                                             std::int64_t{0}, std::plus{}, std::multiplies<std::int64_t>{});
  for (const Bin& bin : bins_) {
    surplus += bin.copies * bin.sets->most_worth(std::max<std::int64_t>(capacity - bin.base, 0), is_guess, limits);
    if (surplus >= 0 || limits.reason()) return false;
  }
  return true;
}

Proof SoftPacking::prove(double low, double high, Limits& limits) {
  double total = 1;
  for (std::size_t sort = 0; sort < first_job_.size(); ++sort)
    total += std::max(prices_.price[sort], 0.0) * prices_.jobs[sort];
  prices_.whole_price.clear();
  for (const double price : prices_.price)
    prices_.whole_price.push_back(static_cast<std::int32_t>(std::max(price, 0.0) / total * Packer::kMostProfit / 2));
  for (const Bin& bin : bins_) bin.sets->prepare_proof(limits);

  // Lists know nothing of the sets that fit only in more cells than the last sweep's, so guesses stop there.
  const std::int64_t least = ticks_.whole(low);
  std::int64_t open = ticks_.whole(high);
  if (!is_pooled_) open = std::min(open, (((capacity_ / cell_) + 1) * cell_) + (cell_ / 2));
  if (open <= least || !refutes(least, true, limits)) return {};
  std::int64_t capacity = least;
  const auto precision = is_pooled_ ? 1 : std::max<std::int64_t>(ticks_.whole(kGuessPrecision * high), 1);
  if (refutes(open - 1, true, limits)) capacity = open - 1;
  while (open - capacity > precision) {
    const std::int64_t middle = std::midpoint(capacity, open);
    (refutes(middle, true, limits) ? capacity : open) = middle;
  }
  std::int64_t retreat = std::max(precision, cell_ / 3);
  for (int tried = 1; !refutes(capacity, false, limits); ++tried) {
    if (tried == kProofsTried || capacity == least) return {};
    retreat *= 3;
    capacity = std::max(capacity - retreat, std::midpoint(least, capacity));
  }
  Proof proof{ticks_.bound_past(ticks_.time_of(static_cast<double>(capacity))),
              std::vector<std::int64_t>(schedule_.size())};
  for (std::size_t sort = 0; sort < first_job_.size(); ++sort) {
    for (const int job : std::span(jobs_).subspan(first_job_[sort], prices_.jobs[sort]))
      proof.prices[job] = prices_.whole_price[sort];
  }
  return proof;
}

bool SoftPacking::fill(double share, Random& random, Limits& limits) {
  if (prices_before_filling_.empty()) {
    prices_before_filling_ = prices_.price;
    worth_before_filling_ = worth_;
  }
  std::vector<std::pair<double, int>> ranked;
  for (int bin = 0; bin < std::ssize(bins_); ++bin) {
    for (int copy = 0; copy < bins_[bin].empty; ++copy)
      ranked.emplace_back(bins_[bin].sets->certainty() + (kNegligible * random.fraction()), bin);
  }
  const auto count = static_cast<std::ptrdiff_t>(std::ceil(share * static_cast<double>(ranked.size())));
  std::ranges::partial_sort(ranked, ranked.begin() + count, std::greater{});
  limits.spend(8 * ranked.size());
  std::size_t filled = 0;
  std::vector<int> sorts;
  for (const auto& [certainty, index] : std::span(ranked).first(count)) {
    Bin& bin = bins_[index];
    sorts.clear();
    // The first set is kept even if it is short, so that filling always ends.
    const bool is_kept = bin.sets->draw(sorts, random, limits) || filled == 0;
    for (const int sort : sorts) ++prices_.unplaced[sort];
    if (!is_kept) continue;
    ++filled;
    --bin.empty;
    for (const int sort : sorts) schedule_[jobs_[first_job_[sort] + --prices_.unplaced[sort]]] = bin.first + bin.empty;
  }
  return filled < ranked.size() && std::ranges::any_of(prices_.unplaced, [](int jobs) { return jobs > 0; });
}

Assignment SoftPacking::take_schedule() {
  prices_.unplaced = prices_.jobs;
  prices_.price = std::exchange(prices_before_filling_, {});
  worth_ = worth_before_filling_;
  std::ranges::fill(velocity_, 0);
  cool(kWarmestWorth / worth_);
  for (Bin& bin : bins_) bin.empty = bin.copies;
  return std::exchange(schedule_, Assignment(schedule_.size(), kNoMachine));
}

}  // namespace loadstone
