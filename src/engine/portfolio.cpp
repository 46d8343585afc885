#include "engine/portfolio.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

namespace loadstone {
namespace {

// Rounds start short, so that early gains are shared at once, and grow, so that later threads seldom wait.
constexpr double kFirstRoundWork = 6e4;
constexpr double kLongestRoundWork = 5e6;
constexpr double kRoundGrowth = 1.12;
constexpr double kSecondsPerWork = 4e-9;
constexpr int kMostExtraSlices = 400;
// Having lately closed a tenth of the gap triples an engine's share.
constexpr double kCreditWeight = 20;
constexpr double kCreditDecay = 0.95;
// However long an engine has been idle, it keeps one part in this many of its share.
constexpr double kMostFading = 12;
// Gains count as a find once they add up to this share of the gap.
constexpr double kLeastFind = 0.01;

}  // namespace

double Portfolio::Member::share() const {
  const double fading = std::min(1 + (idle / (fruitful + patience)), kMostFading);
  return prior * (1 + (kCreditWeight * std::min(credit, 0.2))) / fading;
}

void Portfolio::add(std::string_view name, PortfolioEntry entry) {
  members_.push_back({.name = name,
                      .engine = std::move(entry.engine),
                      .prior = entry.prior,
                      .patience = entry.patience,
                      .usage = entry.head_start / entry.prior});
}

void Portfolio::play_round() {
  round_work_ = std::clamp(round_work_ * kRoundGrowth, kFirstRoundWork, kLongestRoundWork);
  // A round must be worth the passes over all jobs that it takes to set up and to merge.
  const double work = std::max(round_work_, 20.0 * shared_.best.workload().times.num_jobs());
  std::ranges::stable_sort(members_, {}, &Member::usage);
  // An engine that cannot use all of its share, for want of more threads than one, does not save it up.
  const double in_line = members_[std::min<std::size_t>(members_.size(), shared_.threads.size()) - 1].usage;
  for (Member& member : members_) member.usage = std::max(member.usage, in_line - (20 * work));
  const std::size_t playing = std::min<std::size_t>(members_.size(), shared_.threads.size());
  std::vector<LocalIncumbent> incumbent(playing, LocalIncumbent(shared_.best, shared_.wanted_gap));
  std::vector<std::uint64_t> spent(playing);
  std::vector<double> used(playing);
  std::vector<double> elapsed(playing);
  std::atomic<std::size_t> still_in_slice = playing;
  shared_.threads.run([&](std::size_t thread) {
    if (thread >= playing) return;
    Limits whole = shared_.limits.slice(Limits::kUnlimited);
    const auto play = [&](Limits slice) {
      members_[thread].engine->run(incumbent[thread], slice, whole);
      spent[thread] += slice.spent();
      return slice.reason().has_value() && !incumbent[thread].is_good_enough() && !whole.exhausted();
    };
    const Clock::time_point start = Clock::now();
    const double seconds = work * kSecondsPerWork;
    bool has_more = play(whole.is_repeatable() ? whole.slice(static_cast<std::uint64_t>(work))
                                               : whole.slice(Limits::kUnlimited, seconds));
    used[thread] = whole.is_repeatable() ? static_cast<double>(spent[thread] + whole.spent())
                                         : seconds_since(start) / kSecondsPerWork;
    // A step that cannot be split may outlast its slice. The others go on meanwhile.
    --still_in_slice;
    for (int extra = 0; has_more && !whole.is_repeatable() && still_in_slice > 0 && extra < kMostExtraSlices; ++extra) {
      has_more = play(whole.slice(Limits::kUnlimited, seconds / 8));
    }
    spent[thread] += whole.spent();
    elapsed[thread] = seconds_since(start);
  });

  const double gap = shared_.best.makespan() - shared_.best.bound();
  for (Member& member : members_) member.credit *= kCreditDecay;
  for (std::size_t thread = 0; thread < playing; ++thread) {
    Member& member = members_[thread];
    incumbent[thread].merge_into(shared_.best, member.name);
    member.engine->publish();
    shared_.best.ledger().charge(member.name, elapsed[thread], spent[thread]);
    shared_.limits.spend(std::max<std::uint64_t>(spent[thread], 1000));
    const double left = incumbent[thread].makespan() - incumbent[thread].bound();
    // Under rules there may be no schedule yet. The first then closes all of the gap.
    const double gain = std::isfinite(gap) ? 1 - (left / gap) : left < kCannotRun ? 1 : 0;
    member.credit += gain;
    member.idle += used[thread];
    member.small_gains += gain;
    if (member.small_gains >= kLeastFind) {
      member.fruitful += std::exchange(member.idle, 0);
      member.small_gains = 0;
    }
    member.usage += std::max(used[thread], work) / member.share();
  }
  std::erase_if(members_, [](const Member& member) { return member.engine->has_retired(); });
}

}  // namespace loadstone
