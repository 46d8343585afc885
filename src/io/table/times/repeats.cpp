#include "io/table/times/repeats.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>
#include <utility>

#include "history/history.h"
#include "io/text/text.h"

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

/// Leaves the runs that give the time. Parts that add up all count.
void keep_most_telling(std::vector<std::size_t>& among, const RawTimes& times) {
  const auto outcome = [&](std::size_t at) { return times.runs[at].outcome; };
  const Outcome best = outcome(std::ranges::max(among, {}, outcome));
  double longest = 0;
  for (const std::size_t at : among) longest = std::max(longest, outcome(at) == best ? times.pairs[at].time : 0);
  std::erase_if(among, [&](std::size_t at) {
    return outcome(at) < best && !(outcome(at) >= Outcome::kFailed && times.pairs[at].time > longest);
  });
}

/// Leaves one time for each piece of each pair.
void combine_alike(RawTimes& times, Repeats how) {
  const bool has_runs = !times.runs.empty();
  const auto key = [&](std::size_t at) {
    return std::tuple(times.pairs[at].job, times.pairs[at].machine, has_runs ? times.runs[at].piece : 0);
  };
  std::vector<std::size_t> order(times.pairs.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, key);
  std::vector<Pair> pairs;
  std::vector<LoggedRun> runs;
  std::vector<std::size_t> timed;
  std::vector<double> values;
  const auto combined = [&](const auto& time_of) {
    values.resize(timed.size());
    std::ranges::transform(timed, values.begin(), time_of);
    return combined_time(values, how);
  };
  for (auto next = order.begin(); next != order.end();) {
    const std::size_t first = *next;
    Pair& pair = pairs.emplace_back(times.pairs[first]);
    timed.clear();
    for (; next != order.end() && key(*next) == key(first); ++next) {
      if (times.pairs[*next].time < kCannotRun) timed.push_back(*next);
      if (times.pairs[*next].time == kCannotRun) pair.time = kCannotRun;
    }
    if (has_runs) runs.push_back({Outcome::kCompleted, times.runs[first].piece, pair.time});
    if (timed.empty()) continue;
    if (has_runs) {
      if (how != Repeats::kSum) keep_most_telling(timed, times);
      runs.back().outcome = Outcome::kUntimed;
      for (const std::size_t at : timed) runs.back().outcome = std::max(runs.back().outcome, times.runs[at].outcome);
      runs.back().with_container = combined([&](std::size_t at) { return times.runs[at].with_container; });
    }
    pair.time = combined([&](std::size_t at) { return times.pairs[at].time; });
  }
  times.pairs = std::move(pairs);
  times.runs = std::move(runs);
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
    throw InputError(fmt::format("⟦--repeats⟧: {} is not one of latest, mean, median, max and sum", quote(name)));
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

void complete_runs(std::vector<LoggedRun>& runs, std::span<const Pair> pairs) {
  for (const Pair& pair : pairs.subspan(runs.size())) runs.push_back({.with_container = pair.time});
}

void combine_repeats(RawTimes& times, Repeats how, bool keeps_pieces) {
  if (!std::exchange(times.has_repeats, false)) return;
  const bool has_runs = !times.runs.empty();
  combine_alike(times, how);
  if (!has_runs || keeps_pieces) return;
  for (LoggedRun& run : times.runs) run.piece = 0;
  combine_alike(times, Repeats::kSum);
}

}  // namespace loadstone
