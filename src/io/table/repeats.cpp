#include "io/table/repeats.h"

#include <algorithm>
#include <array>
#include <utility>

#include "io/text/text.h"
#include "model/history.h"

namespace loadstone {
namespace {

double combined_time(std::vector<double>& times, Repeats how) {
  if (times.size() == 1 || how == Repeats::kLatest || how == Repeats::kRefuse) return times.back();
  std::ranges::sort(times);
  if (how == Repeats::kMax) return times.back();
  const std::size_t middle = times.size() / 2;
  if (how == Repeats::kMedian)
    return times.size() % 2 == 1 ? times[middle] : tidy((times[middle - 1] + times[middle]) / 2);
  return how == Repeats::kSum ? tidy_sum(times) : tidy(tidy_sum(times) / static_cast<double>(times.size()));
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
    if (cells[at] < kCannotRun || (times.keeps_bans && cells[at] == kCannotRun))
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
      if (pairs[at].time == kCannotRun) pair.time = kCannotRun;
    }
    if (!measured.empty()) pair.time = combined_time(measured, how);
    pairs[kept++] = pair;
  }
  pairs.resize(kept);
}

}  // namespace loadstone
