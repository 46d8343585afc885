#include "split/kernel/batch.h"

#include <loadstone/balance.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/random.h"

namespace loadstone {
namespace {

/// A merge sort without branches on the keys, which a processor cannot guess.
void sort_keys(std::vector<std::uint64_t>& keys) {
  const std::size_t size = keys.size();
  keys.resize((size + 1) / 2 * 2, ~std::uint64_t{0});
  std::vector<std::uint64_t> merged(keys.size());
  for (std::size_t run = 1; run < keys.size(); run *= 2) {
    for (std::size_t first = 0; first < keys.size(); first += 2 * run) {
      const std::uint64_t* left = keys.data() + first;
      std::uint64_t* out = merged.data() + first;
      if (first + (2 * run) > keys.size()) {
        const std::uint64_t* middle = left + std::min(run, keys.size() - first);
        std::merge(left, middle, middle, left + (keys.size() - first), out);
        break;
      }
      // Equal runs are merged from both ends at once, and then neither can run out.
      const std::uint64_t* right = left + run;
      const std::uint64_t* left_end = right;
      const std::uint64_t* right_end = right + run;
      for (std::uint64_t* out_end = out + (2 * run); out != out_end;) {
        const auto is_left = static_cast<std::ptrdiff_t>(*left <= *right);
        *out++ = std::min(*left, *right);
        left += is_left;
        right += 1 - is_left;
        const auto is_left_last = static_cast<std::ptrdiff_t>(left_end[-1] > right_end[-1]);
        *--out_end = std::max(left_end[-1], right_end[-1]);
        left_end -= is_left_last;
        right_end -= 1 - is_left_last;
      }
    }
    keys.swap(merged);
  }
  keys.resize(size);
}

/// Weights are multiplied by a power of two, which rounds nothing, and leaves whole numbers exact if they fit.
class TickScale {
 public:
  TickScale(const GivenBatch& given, int weight_bits, int load_bits) {
    double largest = 0;
    for (const std::span<const double> list : {given.weights, given.busy}) {
      for (const double weight : list) largest = std::max(largest, weight);
    }
    int exponent = 0;
    std::frexp(largest, &exponent);
    shift_by(weight_bits - exponent);
    double total = 0;
    std::uint64_t bits = 0;
    for (const std::span<const double> list : {given.weights, given.busy}) {
      for (const double weight : list) {
        total += weight * first_ * second_;
        bits |= static_cast<std::uint64_t>((*this)(weight));
      }
    }
    int total_bits = 0;
    std::frexp(total, &total_bits);
    const int needless = bits == 0 ? 0 : std::countr_zero(bits);
    shift_by(weight_bits - exponent - std::max(needless, total_bits - load_bits));
  }

  std::int64_t operator()(double weight) const { return static_cast<std::int64_t>(weight * first_ * second_); }

 private:
  /// In two steps, since the power that tiny weights need is past the range of a double.
  void shift_by(int bits) {
    first_ = std::ldexp(1.0, bits / 2);
    second_ = std::ldexp(1.0, bits - (bits / 2));
  }

  double first_ = 1;
  double second_ = 1;
};

void find_sets(std::span<const std::int64_t> labels, Batch& batch) {
  // A hash table of the last job with each label, and from each job a link to the one before.
  const auto table_bits = static_cast<unsigned>(std::bit_width(2 * labels.size()));
  std::vector<int> last(std::size_t{1} << table_bits, -1);
  std::vector<int> before(labels.size(), -1);
  const auto label_of = [&](int job) { return labels[batch.given_job[job]]; };
  for (int job = 0; job < batch.num_jobs(); ++job) {
    if (label_of(job) == kUnlabelled) continue;
    std::size_t at = scramble(static_cast<std::uint64_t>(label_of(job))) >> (64U - table_bits);
    while (last[at] >= 0 && label_of(last[at]) != label_of(job)) at = (at + 1) & (last.size() - 1);
    before[job] = std::exchange(last[at], job);
  }
  std::vector<int> members;
  for (int job = batch.num_jobs() - 1; job >= 0; --job) {
    if (before[job] < 0) continue;
    batch.set_of.resize(labels.size(), Batch::kNoSet);
    members.clear();
    for (int member = job; member >= 0; member = std::exchange(before[member], -1))
      batch.set_of[members.emplace_back(member)] = batch.sets.size();
    batch.sets.add(members);
  }
}

std::int64_t bound_of(const Batch& batch) {
  const std::int64_t jobs = batch.num_jobs();
  const std::int64_t parts = batch.num_parts();
  std::vector<std::int64_t> sums(jobs + 1);  // Of the heaviest.
  std::partial_sum(batch.weights.begin(), batch.weights.end(), sums.begin() + 1);
  const std::int64_t total = std::accumulate(batch.busy.begin(), batch.busy.end(), sums.back());
  std::int64_t bound = 0;
  // Of the heaviest k x parts + 1 jobs, some part has k + 1.
  for (std::int64_t k = 0; k * parts < jobs; ++k)
    bound = std::max(bound, sums[(k * parts) + 1] - sums[k * (parts - 1)]);
  // The parts with the heaviest jobs must also take what the others have no slots for.
  const std::int64_t slots = std::ranges::max(batch.slots);
  for (std::int64_t some = 1; some <= std::min(parts, jobs); ++some) {
    const std::int64_t more = std::max<std::int64_t>(jobs - ((parts - some) * slots) - some, 0);
    if (more == 0 && some > 1) continue;
    bound = std::max(bound, (sums[some] + sums[jobs] - sums[jobs - more] + some - 1) / some);
  }
  // With two slots, the heaviest jobs are best paired with the lightest.
  for (std::int64_t job = parts; slots == 2 && job < std::min(jobs, 2 * parts); ++job)
    bound = std::max(bound, batch.weights[job] + batch.weights[(2 * parts) - 1 - job]);
  return std::max({bound + std::ranges::min(batch.busy), std::ranges::max(batch.busy), (total + parts - 1) / parts});
}

}  // namespace

Batch::Batch(const GivenBatch& given)
    : given_job(given.weights.size()),
      weights(given.weights.size()),
      busy(given.parts),
      slots(given.slots.begin(), given.slots.end()),
      part_bits(static_cast<unsigned>(std::bit_width(static_cast<unsigned>(given.parts)))) {
  const auto job_bits = static_cast<unsigned>(std::bit_width(weights.size()));
  const TickScale ticks(given, 62 - static_cast<int>(job_bits), 61 - static_cast<int>(part_bits));
  std::vector<std::uint64_t> keys(weights.size());
  for (std::size_t job = 0; job < keys.size(); ++job)
    keys[job] = (~static_cast<std::uint64_t>(ticks(given.weights[job])) << job_bits) | job;
  sort_keys(keys);
  for (std::size_t job = 0; job < keys.size(); ++job) {
    given_job[job] = static_cast<int>(keys[job] & ((std::uint64_t{1} << job_bits) - 1));
    weights[job] = static_cast<std::int64_t>(~keys[job] >> job_bits);
  }
  std::ranges::transform(given.busy, busy.begin(), ticks);
  slots.resize(given.parts, num_jobs());
  if (given.sizes != nullptr) {
    sizes.reserve(weights.size());
    for (const int job : given_job) sizes.push_back(given.sizes->demand[job]);
    capacity = given.sizes->capacity;
  }
  if (!given.labels.empty()) find_sets(given.labels, *this);
  bound = bound_of(*this);
}

Assignment Batch::from_given(std::span<const int> parts) const {
  Assignment ours(parts.size());
  for (int job = 0; job < num_jobs(); ++job) ours[job] = parts[given_job[job]];
  return ours;
}

Assignment Batch::to_given(std::span<const int> parts) const {
  Assignment theirs(parts.size());
  for (int job = 0; job < num_jobs(); ++job) theirs[given_job[job]] = parts[job];
  return theirs;
}

}  // namespace loadstone
