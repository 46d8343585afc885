#include "lp/candidates.h"

#include <algorithm>
#include <numeric>

#include "lp/kernels.h"
#include "model/row_kernels.h"

namespace loadstone {
namespace {

// Perturbation can reorder pairs whose true costs are this close.
constexpr double kTieMargin = 1 + (1.01 * kPerturbation);
// Wide enough to keep both ends of a link, whose costs differ by rounding only.
constexpr double kNarrowestWidth = 1 + 1e-11;
// Pairs sampled to choose a width: more gives a list nearer the wanted size.
constexpr std::size_t kSampledPairs = 8192;

}  // namespace

Candidates::Candidates(const TimeTable& times)
    : times_(times),
      job_start_(times.num_jobs() + 1),
      type_start_(times.num_types() + 2),
      positions_(times.num_types()) {}

int Candidates::near_positions(const Row& row, const Basis& basis, double threshold, double width) {
  const int num_types = times_.num_types();
  const double* weight = basis.weight.data();
  if (width == kCannotRun) return positions_within(row, num_types, weight, threshold, kCannotRun, positions_.data());
  if (basis.num_tiers == 1)
    return positions_near_least(row, num_types, weight, threshold, width * kTieMargin, positions_.data());
  int last_tier = 0;
  double least = kCannotRun;
  for (int at = 0; at < row.size; ++at) {
    const int tier = basis.tier[row.type[at]];
    if (row.time[at] > threshold || tier < last_tier) continue;
    least = std::min(tier > last_tier ? kCannotRun : least, row.time[at] * weight[row.type[at]]);
    last_tier = tier;
  }
  const int count = positions_within(row, num_types, weight, threshold, least * width * kTieMargin, positions_.data());
  const auto in_other_tier = [&](int at) { return basis.tier[row.type[at]] != last_tier; };
  return static_cast<int>(std::remove_if(positions_.begin(), positions_.begin() + count, in_other_tier) -
                          positions_.begin());
}

double Candidates::width_for(const Residual& residual, const Basis& basis, std::size_t wanted) {
  constexpr std::size_t kCheaperToListAll = 2;
  if (times_.num_entries() <= wanted ||
      (times_.num_entries() < kSampledPairs && times_.num_entries() <= kCheaperToListAll * wanted))
    return kCannotRun;
  // An odd stride, so that tables with a short period are still sampled fairly.
  const auto stride = static_cast<int>((times_.num_entries() / std::max(kSampledPairs, 64 * positions_.size())) | 1U);
  ratios_.clear();
  std::size_t rows = 0;
  for (int job = 0; job < times_.num_jobs(); job += stride) {
    if (!residual.is_free(job)) continue;
    const Row row = times_.row(job);
    const int count = near_positions(row, basis, residual.threshold, kNoThreshold);
    const std::size_t first = ratios_.size();
    double least = kCannotRun;
    for (const int at : std::span(positions_).first(count)) {
      ratios_.push_back(perturbed(row.time[at], job, row.type[at]) * basis.weight[row.type[at]]);
      least = std::min(least, ratios_.back());
    }
    for (double& ratio : std::span(ratios_).subspan(first)) ratio /= least;
    ++rows;
  }
  const std::size_t rank = rows + (wanted / stride);
  // Short of listing everything, take all of each job's own tier but not the many pairs in others.
  if (rank >= ratios_.size()) return times_.num_entries() > 16 * wanted ? kNoThreshold : kCannotRun;
  std::nth_element(ratios_.begin(), ratios_.begin() + static_cast<std::ptrdiff_t>(rank), ratios_.end());
  return std::clamp(ratios_[rank], kNarrowestWidth, kNoThreshold);
}

Candidates::Listing Candidates::rebuild(const Residual& residual, const Basis& basis, double width,
                                        std::span<Candidate> homes, Limits& limits) {
  width_ = width;
  by_job_.clear();
  for (int job = 0; job < times_.num_jobs(); ++job) {
    const std::size_t first = job_start_[job] = by_job_.size();
    if (!residual.is_free(job)) continue;
    prefetch_row(times_, job + kRowsAhead);
    const Row row = times_.row(job);
    const int count = near_positions(row, basis, residual.threshold, width_);
    if (count == 0) return Listing::kJobHasNoPair;
    if (!limits.spend(row.size + (4 * count))) return Listing::kStopped;
    int last_tier = 0;
    double least = kCannotRun;
    for (const int at : std::span(positions_).first(count)) {
      const Candidate pair{row.type[at], perturbed(row.time[at], job, row.type[at])};
      by_job_.push_back(pair);
      const int tier = basis.tier[pair.index];
      const double cost = pair.time * basis.weight[pair.index];
      if (tier > last_tier || (tier == last_tier && cost < least)) {
        last_tier = tier;
        least = cost;
        homes[job] = pair;
      }
    }
    if (count > 1 && width_ < 2 * kTieMargin - 1) {
      const auto too_dear = [&](const Candidate& pair) {
        return pair.time * basis.weight[pair.index] > least * width_;
      };
      by_job_.erase(std::remove_if(by_job_.begin() + static_cast<std::ptrdiff_t>(first), by_job_.end(), too_dear),
                    by_job_.end());
    }
    if (by_job_.size() == first + 1) by_job_.pop_back();
  }
  job_start_.back() = by_job_.size();
  index_by_type();
  return Listing::kListed;
}

void Candidates::index_by_type() {
  // Counts go in two places ahead, so that filling leaves each start where it belongs.
  std::ranges::fill(type_start_, 0);
  for (const Candidate& pair : by_job_) ++type_start_[pair.index + 2];
  std::partial_sum(type_start_.begin(), type_start_.end(), type_start_.begin());
  by_type_.resize(by_job_.size());
  for (int job = 0; job < times_.num_jobs(); ++job) {
    for (const Candidate& pair : of_job(job)) by_type_[type_start_[pair.index + 1]++] = {job, pair.time};
  }
}

Candidate Candidates::cheapest(int job, std::span<const double> weight, double threshold) {
  const Row row = times_.row(job);
  Candidate best{kNoMachine, kCannotRun};
  const double least = least_cost(row, times_.num_types(), weight.data(), threshold);
  if (least == kCannotRun) return best;
  const int count =
      positions_within(row, times_.num_types(), weight.data(), threshold, least * kTieMargin, positions_.data());
  for (const int at : std::span(positions_).first(count)) {
    const Candidate pair{row.type[at], perturbed(row.time[at], job, row.type[at])};
    if (best.index == kNoMachine || pair.time * weight[pair.index] < best.time * weight[best.index]) best = pair;
  }
  return best;
}

}  // namespace loadstone
