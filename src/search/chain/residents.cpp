#include "search/chain/residents.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/chain/residents.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loadstone::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

int filter_residents(const float* figures, int count, const Residents::Question& question, int* places, float* values) {
  constexpr std::ptrdiff_t kBlock = Residents::kBlock;
  const hn::CappedTag<float, kBlock> lanes;
  const int width = static_cast<int>(hn::Lanes(lanes));
  const auto zero = hn::Zero(lanes);
  int passed = 0;
  for (int at = 0; at < count; at += width) {
    const float* times = figures + (at / kBlock * 3 * kBlock) + (at % kBlock);
    const auto short_by = hn::Max(hn::Sub(hn::Set(lanes, question.need), hn::LoadU(lanes, times)), zero);
    const auto too_large_by =
        hn::Max(hn::Sub(hn::LoadU(lanes, times + (2 * kBlock)), hn::Set(lanes, question.hole)), zero);
    const auto value =
        hn::Add(hn::Add(hn::Mul(short_by, hn::Set(lanes, question.price)), hn::LoadU(lanes, times + kBlock)),
                hn::Mul(too_large_by, hn::Set(lanes, question.size_price)));
    hn::StoreU(value, lanes, values + at);
    std::uint8_t bytes[8] = {};  // NOLINT(*-c-arrays)
    hn::StoreMaskBits(lanes, hn::Lt(value, hn::Set(lanes, question.limit)), bytes);
    for (unsigned bits = bytes[0] | (unsigned{bytes[1]} << 8U); bits != 0; bits &= bits - 1)
      places[passed++] = at + std::countr_zero(bits);
  }
  return passed;
}

}  // namespace loadstone::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loadstone {

HWY_EXPORT(filter_residents);

namespace {
constexpr Residents::Figures kUnused{.exit = std::numeric_limits<float>::infinity()};
constexpr std::size_t kStride = Residents::kBlock;

std::size_t offset_of(std::size_t place) { return (place / kStride * 3 * kStride) + (place % kStride); }
}  // namespace

void Residents::set(std::size_t place, Figures figures) {
  figures_[offset_of(place)] = figures.time;
  figures_[offset_of(place) + kStride] = figures.exit;
  figures_[offset_of(place) + (2 * kStride)] = figures.size;
}

void Residents::add(int job, Figures figures) {
  if (3 * jobs_.size() == figures_.size()) {
    figures_.resize(figures_.size() + (3 * kStride));
    for (std::size_t place = jobs_.size(); place < jobs_.size() + kStride; ++place) set(place, kUnused);
  }
  set(jobs_.size(), figures);
  jobs_.push_back(job);
}

void Residents::remove(int job) {
  const auto place = static_cast<std::size_t>(std::ranges::find(jobs_, job) - jobs_.begin());
  const std::size_t last = offset_of(jobs_.size() - 1);
  set(place, {figures_[last], figures_[last + kStride], figures_[last + (2 * kStride)]});
  jobs_[place] = jobs_.back();
  jobs_.pop_back();
  set(jobs_.size(), kUnused);
}

int Residents::worth_ejecting(const Question& question, int* places, float* values) const {
  return HWY_DYNAMIC_DISPATCH(filter_residents)(figures_.data(), static_cast<int>(jobs_.size()), question, places,
                                                values);
}

}  // namespace loadstone
#endif
