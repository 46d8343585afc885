#include "search/belief/odds_table.h"

#include <algorithm>
#include <array>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/belief/odds_table.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loadstone::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr int kOddsBlock = 16;
// Every cell holds at least this, so that no product is a slow subnormal number.
constexpr float kTrace = 1e-15F;

/// Going forwards, row k is the chance of each load from the first k jobs. Going back, `rest` is how well the later
/// jobs end from each load. `cells` needs (jobs + 3) x (loads + 2 blocks).
void fill_odds(std::span<OddsTable::Job> jobs, std::span<const float> ending, float* cells) {
  const hn::CappedTag<float, kOddsBlock> lanes;
  const int width = static_cast<int>(hn::Lanes(lanes));
  const int loads = static_cast<int>((ending.size() + kOddsBlock - 1) / kOddsBlock * kOddsBlock);
  const std::ptrdiff_t stride = loads + kOddsBlock;
  float* rest = cells;
  float* row = cells + (2 * stride) + kOddsBlock;
  std::fill(cells, row + loads, kTrace);
  for (std::size_t load = 0; load < ending.size(); ++load) rest[load] = std::max(ending[load], kTrace);
  row[0] = 1;
  for (const OddsTable::Job& job : jobs) {
    const float* before = row;
    row += stride;
    std::fill(row - kOddsBlock, row, kTrace);
    const auto in = hn::Set(lanes, job.chance);
    const auto out = hn::Set(lanes, 1 - job.chance);
    for (int at = 0; at < loads; at += width) {
      const auto shifted = at + width <= job.size ? hn::Set(lanes, kTrace) : hn::LoadU(lanes, before + at - job.size);
      hn::StoreU(hn::Add(hn::Mul(out, hn::LoadU(lanes, before + at)), hn::Mul(in, shifted)), lanes, row + at);
    }
  }
  for (std::size_t index = jobs.size(); index-- > 0;) {
    OddsTable::Job& job = jobs[index];
    row -= stride;
    // Each place in a block has its own sum, so that every vector width rounds alike.
    std::array<float, kOddsBlock> with{};
    std::array<float, kOddsBlock> without{};
    for (int offset = 0; offset < kOddsBlock; offset += width) {
      auto sum_with = hn::Zero(lanes);
      auto sum_without = hn::Zero(lanes);
      for (int at = offset; at < loads; at += kOddsBlock) {
        const auto earlier = hn::LoadU(lanes, row + at);
        sum_with = hn::Add(sum_with, hn::Mul(earlier, hn::LoadU(lanes, rest + at + job.size)));
        sum_without = hn::Add(sum_without, hn::Mul(earlier, hn::LoadU(lanes, rest + at)));
      }
      hn::StoreU(sum_with, lanes, with.data() + offset);
      hn::StoreU(sum_without, lanes, without.data() + offset);
    }
    job.odds = std::accumulate(with.begin(), with.end(), 0.0) / std::accumulate(without.begin(), without.end(), 0.0);
    const auto in = hn::Set(lanes, job.chance);
    const auto out = hn::Set(lanes, 1 - job.chance);
    for (int at = 0; at < loads; at += width)
      hn::StoreU(
          hn::Add(hn::Mul(out, hn::LoadU(lanes, rest + at)), hn::Mul(in, hn::LoadU(lanes, rest + at + job.size))),
          lanes, rest + at);
  }
}

}  // namespace loadstone::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loadstone {

HWY_EXPORT(fill_odds);

void OddsTable::answer(std::span<Job> jobs, std::span<const float> ending) {
  cells_.resize(std::max(cells_.size(), (jobs.size() + 3) * (ending.size() + 48)));
  HWY_DYNAMIC_DISPATCH(fill_odds)(jobs, ending, cells_.data());
}

}  // namespace loadstone
#endif
