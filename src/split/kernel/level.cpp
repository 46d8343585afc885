// A tabu search that only ever changes the fullest part. Jobs are numbered by weight, so those that are worth swapping
// for a job are the next few after it, whatever parts they are in.
#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "base/random.h"
#include "split/kernel/kernel.h"
#include "split/kernel/part_contents.h"
#include "split/kernel/tournament.h"

namespace loadstone {
namespace {

// Changing any of these changes the answers, which all callers must agree on.
constexpr double kWorkPerJob = 120;
constexpr int kFewestJobsPaidFor = 256;
// A trade with the lightest part is taken at once if it closes one part in this many of the gap between the two.
constexpr int kGoodEnoughDivisor = 16;
// Once a swap helps, the scan ends if it has seen this many.
constexpr int kSwapsWeighed = 16;
// Two jobs are traded at once among this many of each part, and with this many parts at a step.
constexpr int kJobsBundled = 5;
constexpr int kBundlePartners = 2;
// A job that was moved for no gain stays for up to this many steps.
constexpr int kLongestStay = 16;
// After this many steps without a new best, the search goes back to the best and is shaken.
constexpr int kPatientSteps = 300;

constexpr std::int64_t kNoPeak = std::numeric_limits<std::int64_t>::max() / 2;

/// Up to two jobs.
using JobPair = std::array<int, 2>;

/// Jobs that the fullest part gives to another, and those that it gets back.
struct PartTrade {
  std::int64_t peak = kNoPeak;  // The greater of the two loads afterwards.
  int part = kNoMachine;
  JobPair out{kNobody, kNobody};
  JobPair back{kNobody, kNobody};
};

class PartLeveller {
 public:
  PartLeveller(const Batch& batch, Assignment start, std::int64_t work)
      : batch_(batch),
        weights_(batch.weights),
        parts_(batch, std::move(start)),
        fullest_(batch),
        lightest_(batch),
        next_lighter_(weights_.size(), batch.num_jobs()),
        stays_until_(weights_.size()),
        work_(work) {
    for (int job = batch.num_jobs() - 2; job >= 0; --job)
      next_lighter_[job] = weights_[job + 1] < weights_[job] ? job + 1 : next_lighter_[job + 1];
    fullest_.fill([&](int part) { return -parts_.load(part); });
    lightest_.fill([&](int part) { return parts_.load(part); });
  }

  Levelled run(std::int64_t goal) {
    std::int64_t best = parts_.load(fullest_.winner());
    for (std::int64_t fruitless = 0; best > goal && work_ > 0; ++fruitless) {
      ++step_;
      const int from = fullest_.winner();
      const PartTrade trade = best_trade(from);
      const bool helps = trade.peak < parts_.load(from);
      if (fruitless > kPatientSteps) {
        go_back();
        shake();
        fruitless = 0;
      } else if (trade.part != kNoMachine) {
        make(trade, from, !helps);
      } else {
        shake();
      }
      if (parts_.load(fullest_.winner()) > best) continue;
      if (parts_.load(fullest_.winner()) < best) fruitless = 0;
      best = parts_.load(fullest_.winner());
      journal_.clear();
    }
    Levelled result{parts_.schedule(), best};
    for (; !journal_.empty(); journal_.pop_back()) result.schedule[journal_.back().first] = journal_.back().second;
    return result;
  }

 private:
  struct Bundle {
    std::int64_t weight;
    JobPair jobs;
  };
  /// No job, then each one, then each two.
  struct Bundles {
    std::array<Bundle, 1 + (kJobsBundled * (kJobsBundled + 1) / 2)> all;
    std::array<int, 4> first_of_count;
  };

  [[nodiscard]] bool must_stay(int job) const { return stays_until_[job] > step_; }

  /// The cheaper kinds of trade come first, and one that is good enough ends the search.
  PartTrade best_trade(int from) {
    PartTrade best;
    const int lightest = lightest_.winner();
    const std::int64_t load = parts_.load(from);
    work_ -= 30;
    if (lightest == from) return best;
    weigh_swaps_with(from, lightest, best);
    if (best.peak < load - ((load - parts_.load(lightest)) / kGoodEnoughDivisor)) return best;
    weigh_near_swaps(from, best);
    if (best.peak < load) return best;
    const Bundles ours = bundles_of(from);
    for (int tried = 0; tried < kBundlePartners && best.peak >= load; ++tried) {
      const int part = tried == 0 && random_.below(2) == 0 ? lightest : lighter_part();
      if (part != from) weigh_bundles(ours, from, part, best);
    }
    return best;
  }

  int lighter_part() {
    const int one = random_.below(batch_.num_parts());
    const int other = random_.below(batch_.num_parts());
    return parts_.load(one) <= parts_.load(other) ? one : other;
  }

  void consider(int job, int part, int back, std::int64_t peak, PartTrade& best) {
    work_ -= batch_.has_job_rules() ? 8 : 4;
    if (!must_stay(job) && (back == kNobody || !must_stay(back)) && parts_.allows(job, part, back))
      best = {peak, part, {job, kNobody}, {back, kNobody}};
  }

  /// Moves and swaps with one part, in one walk along both lists.
  void weigh_swaps_with(int from, int part, PartTrade& best) {
    const std::int64_t load = parts_.load(from);
    const std::int64_t other = parts_.load(part);
    const std::span<const int> ours = parts_.jobs_in(from);
    const std::span<const int> theirs = parts_.jobs_in(part);
    const std::size_t ends = theirs.size() + (parts_.free_slots(part) > 0 ? 1 : 0);
    std::size_t at = 0;
    std::size_t their_at = 0;
    while (at < ours.size() && their_at < ends) {
      const int back = their_at < theirs.size() ? theirs[their_at] : kNobody;
      const std::int64_t shift = weights_[ours[at]] - (back == kNobody ? 0 : weights_[back]);
      const std::int64_t peak = std::max(load - shift, other + shift);
      if (peak < best.peak && peak != load && shift > 0) consider(ours[at], part, back, peak, best);
      const auto is_too_much = static_cast<std::size_t>(2 * shift > load - other);
      at += is_too_much;
      their_at += 1 - is_too_much;
    }
    work_ -= 4 * static_cast<std::int64_t>(at + their_at);
  }

  /// Swaps with any part. A job's scan ends where even the lightest part would get too much.
  void weigh_near_swaps(int from, PartTrade& best) {
    const std::int64_t load = parts_.load(from);
    const std::int64_t least = parts_.load(lightest_.winner());
    const std::span<const int> ours = parts_.jobs_in(from);
    const int jobs = batch_.num_jobs();
    std::int64_t seen = 0;
    std::size_t at = random_.below(ours.size());
    for (std::size_t left = ours.size(); left > 0 && seen < work_ && (best.peak >= load || seen < kSwapsWeighed);
         --left) {
      at = at + 1 < ours.size() ? at + 1 : 0;
      const int job = ours[at];
      work_ -= 8;
      if (must_stay(job)) continue;
      const std::int64_t weight = weights_[job];
      int back = next_lighter_[job];
      for (; back < jobs && least + weight - weights_[back] < best.peak; ++back) {
        const std::int64_t shift = weight - weights_[back];
        const int part = parts_.part_of(back);
        const std::int64_t peak = std::max(load - shift, parts_.load(part) + shift);
        if (peak < best.peak && part != from && peak != load) consider(job, part, back, peak, best);
      }
      seen += back - next_lighter_[job];
    }
    work_ -= seen;
  }

  Bundles bundles_of(int part) {
    std::span<const int> jobs = parts_.jobs_in(part);
    if (jobs.size() > kJobsBundled) jobs = jobs.subspan(random_.below(jobs.size() - kJobsBundled + 1), kJobsBundled);
    Bundles bundles;  // NOLINT(*-member-init): filling it would take as long as using it.
    bundles.all[0] = {0, {kNobody, kNobody}};
    int count = 1;
    for (const int job : jobs) {
      if (!must_stay(job)) bundles.all[count++] = {weights_[job], {job, kNobody}};
    }
    const int first_pair = count;
    for (int one = 1; one < first_pair; ++one) {
      for (int other = one + 1; other < first_pair; ++other) {
        bundles.all[count++] = {bundles.all[one].weight + bundles.all[other].weight,
                                {bundles.all[one].jobs[0], bundles.all[other].jobs[0]}};
      }
    }
    bundles.first_of_count = {0, 1, first_pair, count};
    work_ -= 15 + (2 * count);
    return bundles;
  }

  /// Trades of up to two jobs for up to two, with one part.
  void weigh_bundles(const Bundles& ours, int from, int part, PartTrade& best) {
    const Bundles theirs = bundles_of(part);
    const std::int64_t load = parts_.load(from);
    const std::int64_t other = parts_.load(part);
    for (int count = 1; count <= 2; ++count) {
      const int first = theirs.first_of_count[std::max(count - parts_.free_slots(part), 0)];
      const int end = theirs.first_of_count[count + std::min(parts_.free_slots(from), 2 - count) + 1];
      for (int at = ours.first_of_count[count]; at < ours.first_of_count[count + 1]; ++at) {
        const Bundle& out = ours.all[at];
        for (int their_at = first; their_at < end; ++their_at) {
          const std::int64_t shift = out.weight - theirs.all[their_at].weight;
          const std::int64_t peak = std::max(load - shift, other + shift);
          if (peak >= best.peak || peak == load || shift <= 0) continue;
          const JobPair& back = theirs.all[their_at].jobs;
          if (fits(part, out.jobs, back) && fits(from, back, out.jobs)) best = {peak, part, out.jobs, back};
        }
        work_ -= 3 + end - first;
      }
    }
  }

  /// As to sizes and sets.
  bool fits(int part, const JobPair& coming, const JobPair& leaving) {
    if (!batch_.has_job_rules()) return true;
    work_ -= 10;
    for (const int job : coming) {
      const int rival = job == kNobody ? kNobody : parts_.rival_in(part, job);
      if (rival != kNobody && rival != leaving[0] && rival != leaving[1]) return false;
    }
    const auto size = [&](int job) { return job == kNobody ? 0 : batch_.sizes[job]; };
    return batch_.sizes.empty() ||
           size(coming[0]) + size(coming[1]) <= parts_.room(part) + size(leaving[0]) + size(leaving[1]);
  }

  void make(const PartTrade& trade, int from, bool to_stay) {
    for (const auto& [jobs, to] : {std::pair(trade.out, trade.part), std::pair(trade.back, from)}) {
      for (const int job : jobs) {
        if (job == kNobody) continue;
        journal_.emplace_back(job, parts_.part_of(job));
        parts_.move(job, to);
        if (to_stay) stays_until_[job] = step_ + 2 + random_.below(kLongestStay);
        work_ -= 15 + std::ssize(parts_.jobs_in(to));
      }
    }
    rank(from);
    rank(trade.part);
  }

  void rank(int part) {
    fullest_.set(part, -parts_.load(part));
    lightest_.set(part, parts_.load(part));
    work_ -= 2 * std::int64_t{batch_.part_bits};
  }

  void go_back() {
    for (; !journal_.empty(); journal_.pop_back()) {
      const auto [job, part] = journal_.back();
      const int from = parts_.part_of(job);
      parts_.move(job, part);
      rank(from);
      rank(part);
      work_ -= 15;
    }
  }

  /// Moves or swaps a job of the fullest part at random.
  void shake() {
    const int from = fullest_.winner();
    const std::span<const int> ours = parts_.jobs_in(from);
    const int part = random_.below(batch_.num_parts());
    const std::span<const int> theirs = parts_.jobs_in(part);
    if (ours.empty() || part == from) return;
    const int job = ours[random_.below(ours.size())];
    const int at = random_.below(theirs.size() + (parts_.free_slots(part) > 0 ? 1 : 0));
    const int back = at < std::ssize(theirs) ? theirs[at] : kNobody;
    if (parts_.allows(job, part, back)) make({0, part, {job, kNobody}, {back, kNobody}}, from, true);
  }

  const Batch& batch_;
  std::span<const std::int64_t> weights_;
  PartContents parts_;
  Tournament fullest_;
  Tournament lightest_;
  std::vector<int> next_lighter_;  // By job: the first that weighs less.
  std::vector<std::int64_t> stays_until_;
  std::vector<std::pair<int, int>> journal_;  // Each job moved since the best schedule, and where it was.
  Random random_{0};
  std::int64_t step_ = 0;
  std::int64_t work_;
};

}  // namespace

std::int64_t work_for(const Batch& batch, double effort) {
  return static_cast<std::int64_t>(effort * kWorkPerJob * std::max(batch.num_jobs(), kFewestJobsPaidFor));
}

Levelled level(const Batch& batch, Assignment start, std::int64_t goal, std::int64_t work) {
  return PartLeveller(batch, std::move(start), work).run(goal);
}

}  // namespace loadstone
