#include "io/table/times/plain_cells.h"

#include <fast_float/fast_float.h>
#include <loadstone/instance.h>

#include <array>
#include <bit>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "io/table/times/plain_cells.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loadstone::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

std::size_t separators_in(std::string_view line, const char* readable_end, char separator, std::uint32_t* offsets) {
  const hn::CappedTag<std::uint8_t, 64> lanes;
  const auto sought = hn::Set(lanes, static_cast<std::uint8_t>(separator));
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(line.data());  // NOLINT(*-reinterpret-cast)
  std::size_t count = 0;
  std::uint32_t start = 0;
  for (; start < line.size() && readable_end - line.data() >= start + 64LL; start += 64) {
    std::uint64_t bits = 0;
    for (std::size_t at = 0; at < 64; at += hn::Lanes(lanes)) {
      std::array<std::uint8_t, 8> mask{};
      hn::StoreMaskBits(lanes, hn::Eq(hn::LoadU(lanes, bytes + start + at), sought), mask.data());
      bits |= std::bit_cast<std::uint64_t>(mask) << at;
    }
    if (line.size() - start < 64) bits &= (std::uint64_t{1} << (line.size() - start)) - 1;
    // Four at a time, needed or not: a test for each would be mispredicted.
    std::uint32_t* next = offsets + count;
    for (count += std::popcount(bits); bits != 0; next += 4) {
#pragma GCC unroll 4
      for (int at = 0; at < 4; ++at, bits &= bits - 1) next[at] = start + std::countr_zero(bits);
    }
  }
  for (; start < line.size(); ++start) {
    if (line[start] == separator) offsets[count++] = start;
  }
  return count;
}

/// The `count` bytes before `end`, from 1 to 8, as the values of digits, behind leading zeros.
HWY_INLINE std::uint64_t digits_before(const char* end, unsigned count) {
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, end - sizeof bytes, sizeof bytes);
  return (bytes ^ 0x3030303030303030ULL) & (~std::uint64_t{0} << (64 - (8 * count)));
}

/// The top bit of each byte that is no digit. It may also mark the byte after one.
HWY_INLINE std::uint64_t non_digits(std::uint64_t digits) {
  return (digits | (digits + 0x7676767676767676ULL)) & 0x8080808080808080ULL;
}

HWY_INLINE std::uint64_t value_of_digits(std::uint64_t digits) {
  digits = ((digits * 2561) >> 8U) & 0x00FF00FF00FF00FFULL;
  digits = ((digits * 6553601) >> 16U) & 0x0000FFFF0000FFFFULL;
  return (digits * 42949672960001ULL) >> 32U;
}

HWY_INLINE std::uint64_t power_of_ten(unsigned exponent) {
  static constexpr auto kPowers = [] {
    std::array<std::uint64_t, 19> powers{1};
    for (std::size_t at = 1; at < powers.size(); ++at) powers[at] = 10 * powers[at - 1];
    return powers;
  }();
  return kPowers[exponent];
}

/// Both operands are exact, so it rounds correctly.
HWY_INLINE double exact_quotient(std::uint64_t digits, unsigned decimals) {
  return static_cast<double>(static_cast<std::int64_t>(digits)) /
         static_cast<double>(static_cast<std::int64_t>(power_of_ten(decimals)));
}

/// From 1 to 8 bytes.
HWY_INLINE bool read_short_cell(const char* end, unsigned size, char decimal, double& time) {
  const std::uint64_t digits = digits_before(end, size);
  const std::uint64_t marks = non_digits(digits);
  if (marks == 0) {
    time = static_cast<double>(static_cast<std::int64_t>(value_of_digits(digits)));
    return true;
  }
  const unsigned decimals = static_cast<unsigned>(std::countl_zero(marks)) / 8;
  if ((marks & (marks - 1)) != 0 || decimals + 1 == size || *(end - decimals - 1) != decimal) return false;
  const std::uint64_t whole = digits & ((marks >> 7U) - 1);
  const std::uint64_t fraction = digits & (0 - (marks << 1U));
  time = exact_quotient(value_of_digits((whole << 8U) | fraction), decimals);
  return true;
}

/// More than 8 bytes: up to 7 digits, the mark, and more digits, 19 in all at most.
HWY_INLINE bool read_long_cell(const char* end, unsigned size, char decimal, double& time) {
  constexpr unsigned kMostBytes = 20;
  const char* const start = end - size;
  const std::uint64_t head = digits_before(start + 8, 8);
  const unsigned wholes = static_cast<unsigned>(std::countr_zero(non_digits(head))) / 8;
  if (size > kMostBytes || wholes == 0 || wholes == 8 || start[wholes] != decimal) return false;
  const unsigned decimals = size - wholes - 1;
  std::uint64_t value = value_of_digits(head << (64 - (8 * wholes))) * power_of_ten(decimals);
  std::uint64_t marks = 0;
#pragma GCC unroll 3
  for (unsigned done = 0; done < kBytesBeforeCellEnd; done += 8) {
    if (done >= decimals) break;
    const std::uint64_t digits = digits_before(end - done, std::min(decimals - done, 8U));
    marks |= non_digits(digits);
    value += value_of_digits(digits) * power_of_ten(done);
  }
  if (marks != 0) return false;
  // Doubles written in full have 15 to 17 digits, and must all take one branch.
  if (size <= 15) {
    time = exact_quotient(value, decimals);
    return true;
  }
  const auto rounded = fast_float::compute_float<fast_float::binary_format<double>>(-std::int64_t{decimals}, value);
  if (rounded.power2 < 0) return false;
  fast_float::to_float(false, rounded, time);
  return true;
}

std::size_t simple_cells_in(const char* line, const std::uint32_t* ends, char decimal, std::span<double> times) {
  std::uint32_t before = ends[-1];
  for (std::size_t cell = 0; cell < times.size(); before = ends[cell++]) {
    const unsigned size = ends[cell] - before - 1;
    if (size == 0) {
      times[cell] = kCannotRun;
    } else if (size <= 8 ? !read_short_cell(line + ends[cell], size, decimal, times[cell])
                         : !read_long_cell(line + ends[cell], size, decimal, times[cell])) {
      return cell;
    }
  }
  return times.size();
}

}  // namespace loadstone::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loadstone {

HWY_EXPORT(separators_in);
HWY_EXPORT(simple_cells_in);

std::size_t find_separators(std::string_view line, const char* readable_end, char separator, std::uint32_t* offsets) {
  // Where bytes come in the other order, none is taken as readable, and so each is looked at alone.
  if (std::endian::native != std::endian::little) readable_end = line.data();
  return HWY_DYNAMIC_DISPATCH(separators_in)(line, readable_end, separator, offsets);
}

std::size_t read_simple_cells(const char* line, const std::uint32_t* ends, char decimal, std::span<double> times) {
  if (std::endian::native != std::endian::little) return 0;
  return HWY_DYNAMIC_DISPATCH(simple_cells_in)(line, ends, decimal, times);
}

}  // namespace loadstone
#endif
