#include "search/pool/pool_walk.h"

#include <algorithm>
#include <bit>

#include "lp/kernels.h"

namespace loadstone {
namespace {

// Machines looked at in a step. More find tighter fits, in fewer steps a second.
constexpr int kWindow = 256;
// The share of steps that try two pooled jobs together, which is how two small jobs replace a large one.
constexpr double kPairShare = 0.3;
// How much of a pair's reduced cost counts against it. More saves room overall, and passes over tight fits.
constexpr double kWasteWeight = 0.3;
constexpr double kNarrowWasteWeight = 1;
// A narrow step also tries this many of the pairs that cost up to so many times the job's least. They fill the gaps.
constexpr int kNearBids = 16;
constexpr double kNearCost = 1.5;
// Ways that push out a single job. More leaves fewer for sets of jobs.
constexpr int kMostSingles = 10;
constexpr int kBitsInAWay = 32;
constexpr int kNoPartner = -1;

}  // namespace

bool PoolWalk::start(std::span<const double> weights, double ceiling, const Assignment& schedule, Limits& limits) {
  weights_.assign(weights.begin(), weights.end());
  for (double& weight : weights_) weight = std::max(weight, kLeastWeightShare / problem_.num_machines());
  if (!cheapest_ || reach_ == Reach::kCheapestTypes) cheapest_.emplace(problem_, weights, ceiling);
  least_.clear();
  for (int job = 0; job < problem_.num_jobs(); ++job) {
    const Row row = problem_.times.row(job);
    if (!limits.spend(row.size + 16)) return false;
    least_.push_back(least_cost(row, problem_.num_types(), weights_.data(), std::max(ceiling, problem_.shortest[job])));
  }
  waste_weight_ = reach_ == Reach::kAny ? kWasteWeight : kNarrowWasteWeight;
  if (reach_ == Reach::kCheapestTypes) list_near_pairs(ceiling, limits);
  price_ = least_;
  time_unit_ = 1 / ceiling;
  price_unit_ = problem_.num_machines() / ceiling;
  schedule_.assign(schedule);
  ways_.resize(problem_.num_machines());
  ejections_.resize(ways_.size());
  bids_.resize(2 * static_cast<std::size_t>(kWindow));
  pool_.clear();
  unplaced_ = 0;
  return true;
}

void PoolWalk::list_near_pairs(double ceiling, Limits& limits) {
  near_.resize(problem_.num_jobs());
  std::vector<int> positions(problem_.num_types());
  for (int job = 0; job < problem_.num_jobs(); ++job) {
    const int count = positions_within(problem_.times.row(job), problem_.num_types(), weights_.data(), ceiling,
                                       kNearCost * least_[job], positions.data());
    near_[job].assign(positions.begin(), positions.begin() + count);
  }
  limits.spend(problem_.times.num_entries());
}

void PoolWalk::set_target(double target) {
  target_ = target * (1 + kFitTolerance);
  for (int machine = 0; machine < problem_.num_machines(); ++machine) {
    while (!schedule_.jobs_on(machine).empty() && room(machine) < 0) {
      const auto jobs = schedule_.jobs_on(machine);
      const auto cheapest = std::ranges::min_element(jobs, {}, [&](const auto& placed) { return least_[placed.job]; });
      take_out(machine, 1, cheapest - jobs.begin());
    }
    list_ways(machine);
  }
}

void PoolWalk::take_out(int machine, std::uint32_t places, std::size_t first) {
  const std::size_t before = pool_.size();
  schedule_.take(machine, places, &pool_, first);
  for (const int job : std::span(pool_).subspan(before)) unplaced_ += least_[job];
}

/// Up to four jobs, every subset is a way. Beyond, the ways are single jobs, small sets by lot, and all the jobs.
void PoolWalk::list_ways(int machine) {
  const auto jobs = schedule_.jobs_on(machine);
  const int count = std::min(static_cast<int>(jobs.size()), kBitsInAWay);
  for (std::size_t left = count > 4 ? jobs.size() : 0; left > 1; --left)
    std::swap(jobs[left - 1], jobs[random_.below(left)]);
  const double weight = weights_[problem_.fleet.type_of(machine)];
  std::array<double, kBitsInAWay> values;  // NOLINT(*-member-init)
  for (int place = 0; place < count; ++place) {
    const auto [job, time] = jobs[place];
    values[place] = price_[job] - (waste_weight_ * ((weight * time) - least_[job]));
  }
  const double left = room(machine);
  Ejections& listed = ejections_[machine];
  for (int way = 0; way < Ejections::kWays; ++way) {
    auto members = static_cast<std::uint32_t>(way);
    if (count <= 4 && way >= 1 << count) {
      listed.room[way] = -1;
      continue;
    }
    if (count > 4 && way > 0) {
      const auto any = [&] { return 1U << static_cast<unsigned>(random_.below(count)); };
      members = way <= std::min(count, kMostSingles) ? 1U << (members - 1) : any();
      for (int more = way > std::min(count, kMostSingles) ? 1 + (way % 3 == 0 ? 1 : 0) : 0; more > 0; --more)
        members |= any();
      if (way == Ejections::kWays - 1) members = ~0U >> static_cast<unsigned>(kBitsInAWay - count);
    }
    ways_[machine][way] = members;
    double freed = left;
    double value = 0;
    for (; members != 0; members &= members - 1) {
      freed += jobs[std::countr_zero(members)].time;
      value += std::max(values[std::countr_zero(members)], 0.0);
    }
    listed.room[way] = static_cast<float>(freed * time_unit_);
    listed.value[way] = static_cast<float>(value * price_unit_);
  }
}

void PoolWalk::collect_bids(int job, int partner) {
  const Fleet& fleet = problem_.fleet;
  const Row row = problem_.times.row(job);
  const Row other = problem_.times.row(partner == kNoPartner ? job : partner);
  const double least = least_[job] + (partner == kNoPartner ? 0 : least_[partner]);
  const int most_copies = std::max(1, kWindow / row.size);
  const double waste_unit = waste_weight_ * price_unit_;
  const bool has_copies = fleet.has_copies();
  Bid* bid = bids_.data();
  const Bid* const full = bid + kWindow;
  const auto bid_for = [&](int at) {
    double time = row.time[at];
    if (time > target_) return;
    const int type = row.type[at];
    if (partner != kNoPartner) {
      time += other.size == fleet.num_types() ? other.time[type] : problem_.times.time(partner, type);
      if (time > target_) return;
    }
    const auto need = static_cast<float>(time * time_unit_);
    const auto waste = static_cast<float>(waste_unit * ((weights_[type] * time) - least));
    if (!has_copies) {
      *bid++ = {type, need, waste};
      return;
    }
    const int end = fleet.end(type);
    int machine = fleet.begin(type) + random_.below(fleet.copies(type));
    for (int copies = std::min(fleet.copies(type), most_copies); copies > 0; --copies) {
      *bid++ = {machine, need, waste};
      if (++machine == end) machine = fleet.begin(type);
    }
  };
  const bool is_narrow = reach_ == Reach::kCheapestTypes && row.size > CheapestTypes::kListed;
  if ((is_narrow || row.size > kWindow) && cheapest_) {
    for (const int at : cheapest_->of(job)) bid_for(at);
  }
  for (int left = is_narrow && !near_[job].empty() ? kNearBids : 0; left > 0 && bid < full; --left)
    bid_for(near_[job][random_.below(near_[job].size())]);
  // Rows that are mostly too long or missing are passed over quickly, up to a point.
  int at = random_.below(row.size);
  for (int left = is_narrow ? 0 : std::min(row.size, 16 * kWindow); left > 0 && bid < full;
       --left, at = at + 1 == row.size ? 0 : at + 1)
    bid_for(at);
  num_bids_ = bid - bids_.data();
}

void PoolWalk::step(Limits& limits) {
  // The chosen jobs go to the end of the pool.
  const std::size_t last = pool_.size() - 1;
  std::swap(pool_[random_.below(last + 1)], pool_[last]);
  const int job = pool_[last];
  int partner = kNoPartner;
  if (last > 0 && random_.fraction() < kPairShare) {
    std::swap(pool_[random_.below(last)], pool_[last - 1]);
    partner = pool_[last - 1];
  }
  collect_bids(job, partner);
  limits.spend(num_bids_ + 32);
  const Opening opening = cheapest_opening(ejections_.data(), std::span(bids_).first(num_bids_));
  const double worth = price_[job] + (partner == kNoPartner ? 0 : price_[partner]);
  const double cost = opening.cost / price_unit_;
  if (opening.bid >= 0 && (cost < worth * (1 - kNegligible) || opening.way == 0)) {
    const int machine = bids_[opening.bid].machine;
    if (push_in(machine, ways_[machine][opening.way], job, partner)) return;
  }
  if (partner == kNoPartner && opening.bid >= 0) price_[job] += rise_ * price_[job];
}

/// Returns false if the floats misled, and the jobs do not fit after all.
bool PoolWalk::push_in(int machine, std::uint32_t way, int job, int partner) {
  const std::array both{job, partner};
  const auto coming = std::span(both).first(partner == kNoPartner ? 1 : 2);
  double left = room(machine);
  for (const int pooled : coming) left -= problem_.time(pooled, machine);
  for (std::uint32_t members = way; members != 0; members &= members - 1)
    left += schedule_.jobs_on(machine)[std::countr_zero(members)].time;
  if (left < 0) return false;
  pool_.resize(pool_.size() - coming.size());
  take_out(machine, way);
  for (const int pooled : coming) {
    schedule_.put(pooled, machine);
    unplaced_ -= least_[pooled];
  }
  list_ways(machine);
  return true;
}

}  // namespace loadstone
