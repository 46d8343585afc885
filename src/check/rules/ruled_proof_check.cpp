#include "check/rules/ruled_proof_check.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

namespace loadstone::checker {
namespace {

constexpr std::int64_t kFirstSearchEffort = 2'000'000;
constexpr std::int64_t kSearchEffortGrowth = 4;
constexpr std::int64_t kWorkToListAJob = 300;
constexpr double kNegligibleGain = 1e-12;  // Counted in full, to save memory.

}  // namespace

RuledProofCheck::RuledProofCheck(const WholeProblem& problem, const Proof& proof)
    : problem_(problem), proof_(proof), prices_{proof.prices, proof.setup_prices} {
  prices_.of_setup.resize(problem.instance.rules().setups.size());
  for (const Price price : prices_.of_job) divisor_ = std::gcd(divisor_, price);
  for (const Price price : prices_.of_setup) divisor_ = std::gcd(divisor_, price);
  divisor_ = std::max<Price>(divisor_, 1);
  for (Price& price : prices_.of_job) total_ += price /= divisor_;
  if (proof.setup_prices.empty()) return;
  const std::vector<Wide> needed = problem.machines_needed();
  for (std::size_t setup = 0; setup < needed.size(); ++setup)
    total_ += needed[setup] * (prices_.of_setup[setup] /= divisor_);
}

/// By dimension, for a whole unit and in the divided prices.
std::vector<double> RuledProofCheck::rates_of(int type) const {
  std::vector<double> rates(1 + problem_.limits.size());
  if (proof_.rates.empty()) return rates;
  const ProofRates& given = proof_.rates[type];
  rates[0] = given.time * (proof_.bound / static_cast<double>(problem_.scale.bound()));
  for (std::size_t at = 0; at < given.resources.size(); ++at)
    rates[1 + at] = given.resources[at] * problem_.limits[at].value_of(1);
  if (!problem_.instance.rules().max_jobs.empty()) rates.back() = given.slot;
  for (double& rate : rates) rate /= static_cast<double>(divisor_);
  return rates;
}

std::vector<Start> RuledProofCheck::starts() const {
  const Instance& instance = problem_.instance;
  std::vector<Start> all(instance.num_machines());
  for (int job = 0; job < instance.num_jobs(); ++job) {
    if (const int machine = problem_.firm_pin(job); machine != kNoMachine) all[machine].pinned.push_back(job);
  }
  std::vector<int> last_payer(prices_.of_setup.size(), kNoMachine);
  for (int machine = 0; machine < instance.num_machines(); ++machine) {
    auto& [type, room, pinned, worth] = all[machine];
    type = instance.type_of(machine);
    room.push_back(problem_.longest_load - problem_.units(instance.busy(machine)));
    for (const Amounts& limit : problem_.limits) room.push_back(limit.capacity[type]);
    for (const int job : pinned) {
      room[0] -= problem_.units(instance.time(job, machine));
      for (std::size_t at = 1; at < room.size(); ++at) room[at] -= problem_.limits[at - 1].demand[job];
      worth += prices_.of_job[job];
      for (const int setup : problem_.needs[job]) {
        if (std::exchange(last_payer[setup], machine) == machine) continue;
        room[0] -= problem_.setup_time(setup, type);
        worth += prices_.of_setup[setup];
      }
    }
  }
  return all;
}

template <typename Visit>
void RuledProofCheck::for_each_candidate(const Visit& visit) const {
  const auto has_price = [&](int setup) { return prices_.of_setup[setup] > 0; };
  for (int job = 0; job < problem_.times.num_jobs(); ++job) {
    if (problem_.firm_pin(job) != kNoMachine) continue;
    if (prices_.of_job[job] == 0 && std::ranges::none_of(problem_.needs[job], has_price)) continue;
    const Row row = problem_.times.row(job);
    for (int at = 0; at < row.size; ++at) {
      const Wide time = problem_.units(row.time[at]);
      if (problem_.fits_alone(job, row.type[at], time)) visit(job, row.type[at], time);
    }
  }
}

Wide RuledProofCheck::sum_of(Price Range::* end) const {
  Wide sum = 0;
  for (const Alike& alike : machines_) sum += Wide{alike.worth.*end} * alike.copies;
  return sum;
}

// A set is worth no more than its machine's room at the rates, and what jobs and setups are worth beyond their cost.
bool RuledProofCheck::holds_at_the_rates() {
  struct OfType {
    std::vector<double> rates{};
    double gains = 0;
    Price prices = 0;  // Of all that might be added.
  };
  const double margin = rounding_margin(1 + problem_.limits.size());
  std::vector<OfType> types(problem_.instance.num_types());
  std::map<std::pair<int, int>, double> best_gain;  // By label and type: a set has one job of a label at most.
  const auto add = [&](OfType& sums, Price price, double cost, std::span<const int> labels = {}) {
    double gain = std::max(static_cast<double>(price) - (cost * (1 - margin)), 0.0);
    if (!labels.empty() && gain > kNegligibleGain * cost) {
      double& best = best_gain[{labels.front(), static_cast<int>(&sums - types.data())}];
      gain = std::max(gain - std::exchange(best, std::max(best, gain)), 0.0);
    }
    sums.gains += gain;
    sums.prices += price;
  };
  for (int type = 0; type < std::ssize(types); ++type) {
    OfType& sums = types[type] = {rates_of(type)};
    for (int setup = 0; setup < std::ssize(prices_.of_setup); ++setup) {
      if (const Wide time = problem_.setup_time(setup, type); time <= problem_.longest_load)
        add(sums, prices_.of_setup[setup], sums.rates[0] * static_cast<double>(time));
    }
  }
  for_each_candidate([&](int job, int type, Wide time) {
    const std::vector<double>& rates = types[type].rates;
    double cost = rates[0] * static_cast<double>(time);
    for (std::size_t at = 1; at < rates.size(); ++at)
      cost += rates[at] * static_cast<double>(problem_.limits[at - 1].demand[job]);
    add(types[type], prices_.of_job[job], cost, problem_.labels[job]);
  });
  const double sum_margin = rounding_margin(prices_.of_job.size() + prices_.of_setup.size());
  for (Start& start : starts()) {
    if (start.room[0] < 0) return true;
    const OfType& sums = types[start.type];
    double bound = sums.gains * (1 + sum_margin);
    for (std::size_t at = 0; at < start.room.size(); ++at)
      bound += sums.rates[at] * static_cast<double>(start.room[at]);
    bound *= 1 + margin;
    const Price gain = bound < static_cast<double>(sums.prices) ? static_cast<Price>(bound) : sums.prices;
    const Range worth{start.worth, start.worth + gain};
    machines_.push_back({std::move(start), 1, worth, sums.rates, kFirstSearchEffort});
  }
  return sum_of(&Range::high) < total_;
}

void RuledProofCheck::merge_alike(const std::vector<std::vector<int>>& jobs_of_type) {
  const auto is_before = [&](int one, int other) {
    const auto traits = [&](int type) { return std::tie(jobs_of_type[type], problem_.setup_times[type]); };
    if (traits(one) != traits(other)) return traits(one) < traits(other);
    const auto differs = [&](int job) { return problem_.times.time(job, one) != problem_.times.time(job, other); };
    const auto job = std::ranges::find_if(jobs_of_type[one], differs);
    return job != jobs_of_type[one].end() && problem_.times.time(*job, one) < problem_.times.time(*job, other);
  };
  std::map<int, int, decltype(is_before)> kinds(is_before);
  std::vector<int> kind(jobs_of_type.size());
  for (int type = 0; type < std::ssize(kind); ++type) kind[type] = kinds.try_emplace(type, type).first->second;
  std::map<std::tuple<int, std::vector<Wide>, std::vector<int>>, std::size_t> known;
  std::vector<Alike> merged;
  for (Alike& machine : machines_) {
    const Start& start = machine.start;
    const auto [entry, is_new] = known.try_emplace({kind[start.type], start.room, start.pinned}, merged.size());
    if (is_new) {
      merged.push_back(std::move(machine));
    } else {
      ++merged[entry->second].copies;
    }
  }
  machines_ = std::move(merged);
}

// A claim with something to spare needs no exact answers, so each machine may be off by a share of what is spare.
// The share halves with each pass.
ProofStatus RuledProofCheck::search(Work work) {
  std::vector<std::vector<int>> jobs_of_type(problem_.instance.num_types());
  for_each_candidate([&](int job, int type, Wide /*time*/) { jobs_of_type[type].push_back(job); });
  merge_alike(jobs_of_type);
  Wide low = sum_of(&Range::low);
  Wide high = sum_of(&Range::high);
  const auto goes_on = [&] { return low < total_ && total_ <= high && work.left > 0; };
  for (int pass = 1; goes_on() && std::ranges::any_of(machines_, &Alike::is_open); ++pass) {
    Wide open = 0;
    for (const Alike& alike : machines_) open += alike.is_open() ? alike.copies : 0;
    for (Alike& alike : machines_) {
      const Range before = alike.worth;
      const Wide share = ((total_ - 1 - low) / open) >> std::min(pass, 100);
      if (!goes_on() || !alike.is_open() || before.high - before.low <= share) continue;
      const std::vector<int>& jobs = jobs_of_type[alike.start.type];
      const std::int64_t effort = std::min(alike.effort, work.left);
      Work part{effort};
      WorthSearch sets(problem_, prices_, alike.start, jobs, alike.rates);
      sets.narrow(alike.worth, static_cast<Price>(share), part);
      work.spend(effort - part.left + (kWorkToListAJob * (std::ssize(jobs) + std::ssize(prices_.of_setup) + 1)));
      if (part.left <= 0 && alike.effort < work.left) alike.effort *= kSearchEffortGrowth;
      alike.is_given_up = sets.is_too_deep() && share == 0;
      low += Wide{alike.worth.low - before.low} * alike.copies;
      high += Wide{alike.worth.high - before.high} * alike.copies;
    }
  }
  if (high < total_) return ProofStatus::kHolds;
  return low >= total_ ? ProofStatus::kDoesNotHold : ProofStatus::kTooCostly;
}

}  // namespace loadstone::checker
