#include "history/history.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace loadstone {

bool has_time(std::span<const KnownTime> row) {
  return std::ranges::any_of(row, [](const KnownTime& known) { return known.time < kCannotRun; });
}

bool lists_type(std::span<const KnownTime> row, int type) {
  return std::ranges::find(row, type, &KnownTime::type) != row.end();
}

std::vector<int> order_by_name(std::span<const std::string> names) {
  std::vector<int> order(names.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int at) -> const std::string& { return names[at]; });
  return order;
}

double tidy(double value) {
  constexpr double kMostUnits = 1e13;
  constexpr int kMostPlaces = 22;  // Higher powers of ten are not exact.
  double scale = 1;
  for (int places = 0; places <= kMostPlaces && value * scale < kMostUnits; ++places, scale *= 10) {
    const double decimal = std::rint(value * scale) / scale;
    if (std::abs(decimal - value) <= 2 * std::numeric_limits<double>::epsilon() * value) return decimal;
  }
  return value;
}

double tidy_sum(std::vector<double> terms) {
  std::ranges::sort(terms);
  if (terms.empty() || terms.back() == kCannotRun) return terms.empty() ? 0 : kCannotRun;
  double sum = 0;
  double lost = 0;  // Kahan's compensation.
  for (const double term : terms) {
    const double next = sum + (term + lost);
    lost = (term + lost) - (next - sum);
    sum = next;
  }
  return tidy(sum);
}

void fill_by_speeds(History& history, std::span<const double> speeds, bool as_estimates) {
  for (std::vector<KnownTime>& row : history.rows) {
    std::vector<double> sizes;
    std::vector<bool> is_listed(speeds.size());
    bool is_estimated = as_estimates;
    for (const KnownTime& known : row) {
      is_listed[known.type] = true;
      if (speeds[known.type] == 0 || known.time == kCannotRun) continue;
      sizes.push_back(known.time * speeds[known.type]);
      is_estimated = is_estimated || known.is_estimated;
    }
    if (sizes.empty()) continue;
    const double size = tidy_sum(sizes) / static_cast<double>(sizes.size());
    for (int type = 0; type < std::ssize(speeds); ++type) {
      if (speeds[type] > 0 && !is_listed[type]) row.push_back({type, tidy(size / speeds[type]), is_estimated});
    }
  }
}

}  // namespace loadstone
