#include "check/decimal_scale.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>

namespace loadstone::checker {
namespace {

constexpr int kBoundDigits = 21;

constexpr auto kPowersOfTen = [] {
  std::array<Wide, kBoundDigits + 1> powers{1};
  for (int at = 1; at <= kBoundDigits; ++at) powers[at] = powers[at - 1] * 10;
  return powers;
}();

}  // namespace

Decimal shortest_decimal(double value) {
  if (value == 0) return {};
  std::array<char, 32> text{};
  const char* end = std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::scientific).ptr;
  Decimal decimal;
  const char* at = text.data();
  for (; *at != 'e'; ++at) {
    if (*at == '.') continue;
    decimal.digits = (decimal.digits * 10) + (*at - '0');
    ++decimal.length;
  }
  std::from_chars(at + (at[1] == '+' ? 2 : 1), end, decimal.exponent);
  decimal.exponent -= decimal.length - 1;
  return decimal;
}

DecimalScale::DecimalScale(double bound) : bound_(bound) {
  const Decimal decimal = shortest_decimal(bound);
  unit_exponent_ = decimal.exponent + decimal.length - kBoundDigits;
  bound_units_ = decimal.digits * kPowersOfTen[kBoundDigits - decimal.length];
}

Units DecimalScale::operator()(double time) const {
  // Doubles are in the same order as their shortest decimals.
  if (time >= bound_) return {bound_units_, bound_units_};
  if (time <= 0) return {};
  if (time < 0x1p53 && unit_exponent_ <= 0) {  // Whole numbers are common, and are their own shortest decimals.
    if (const auto whole = static_cast<std::int64_t>(time); static_cast<double>(whole) == time)
      return {whole * kPowersOfTen[-unit_exponent_], whole * kPowersOfTen[-unit_exponent_]};
  }
  const Decimal decimal = shortest_decimal(time);
  const int shift = decimal.exponent - unit_exponent_;
  if (shift >= 0) return {decimal.digits * kPowersOfTen[shift], decimal.digits * kPowersOfTen[shift]};
  // The last digit is not 0, so something is cut off.
  const Wide down = decimal.digits / kPowersOfTen[std::min(-shift, kBoundDigits)];
  return {down, down + 1};
}

}  // namespace loadstone::checker
