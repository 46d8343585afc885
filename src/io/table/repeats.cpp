#include "io/table/repeats.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "io/text/text.h"
#include "io/text/time_cell.h"

namespace loadstone {
namespace {

/// To the digits that a double holds, so that 0.1 and 0.2 add up to a time on the grid of tenths.
double without_rounding_noise(double time) {
  return TimeReader('.').read(fmt::format("{:.15g}", time), 0).value_or(time);
}

double combined_time(std::vector<double>& times, Repeats how) {
  if (times.empty()) return kCannotRun;
  if (times.size() == 1 || how == Repeats::kLatest || how == Repeats::kRefuse) return times.back();
  std::ranges::sort(times);
  if (how == Repeats::kMax) return times.back();
  const std::size_t middle = times.size() / 2;
  if (how == Repeats::kMedian)
    return times.size() % 2 == 1 ? times[middle] : without_rounding_noise((times[middle - 1] + times[middle]) / 2);
  const auto sum = static_cast<double>(std::accumulate(times.begin(), times.end(), 0.0L));
  return without_rounding_noise(how == Repeats::kSum ? sum : sum / static_cast<double>(times.size()));
}

}  // namespace

std::optional<Repeats> parse_repeats(std::string_view name) {
  using Choice = std::pair<std::string_view, Repeats>;
  constexpr std::array kChoices{Choice{"latest", Repeats::kLatest}, Choice{"mean", Repeats::kMean},
                                Choice{"median", Repeats::kMedian}, Choice{"max", Repeats::kMax},
                                Choice{"sum", Repeats::kSum}};
  if (name.empty()) return std::nullopt;
  const auto* choice = std::ranges::find(kChoices, name, &Choice::first);
  if (choice == kChoices.end())
    throw InputError(fmt::format("--repeats: {} is not one of latest, mean, median, max and sum", quote(name)));
  return choice->second;
}

void make_sparse(RawTimes& times) {
  if (times.is_sparse) return;
  const std::span<const double> cells = times.cells();
  for (std::size_t at = 0; at < cells.size(); ++at) {
    if (cells[at] < kCannotRun)
      times.pairs.push_back({static_cast<int>(at / times.columns), static_cast<int>(at % times.columns), cells[at]});
  }
  times.is_sparse = true;
  times.matrix = std::vector<double>();
  times.block = {};
}

void combine_repeats(RawTimes& times, Repeats how) {
  if (!std::exchange(times.has_repeats, false)) return;
  std::vector<Pair>& pairs = times.pairs;
  std::ranges::stable_sort(pairs, {}, [](const Pair& pair) { return std::pair(pair.job, pair.machine); });
  std::vector<double> measured;
  std::size_t kept = 0;
  for (std::size_t at = 0; at < pairs.size();) {
    Pair pair = pairs[at];
    measured.clear();
    for (; at < pairs.size() && pairs[at].job == pair.job && pairs[at].machine == pair.machine; ++at) {
      if (pairs[at].time < kCannotRun) measured.push_back(pairs[at].time);
    }
    pair.time = combined_time(measured, how);
    pairs[kept++] = pair;
  }
  pairs.resize(kept);
}

}  // namespace loadstone
