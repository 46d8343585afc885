#include "rules/problem/prices.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "model/instance_data.h"

namespace loadstone {

Rates rates_by_speed(const RuledProblem& problem) {
  // Each pair's time beside its job's mean, so that a type is not judged by which jobs it can run.
  std::vector<double> taken(problem.num_types());
  std::vector<double> usual(problem.num_types());
  const int stride = 1 + static_cast<int>(problem.times.num_entries() / 2'000'000);
  for (int job = 0; job < problem.num_jobs(); job += stride) {
    const Row row = problem.times.row(job);
    const double mean = std::accumulate(row.time, row.time + row.size, 0.0) / row.size;
    for (int at = 0; at < row.size; ++at) {
      taken[row.type[at]] += row.time[at];
      usual[row.type[at]] += mean;
    }
  }
  Rates rates(problem.num_types(), problem.num_limits());
  for (int type = 0; type < problem.num_types(); ++type)
    rates.of(type)[0] = taken[type] > 0 ? usual[type] / taken[type] : 1;
  return rates;
}

Spills::Spills(const RuledProblem& problem)
    : too_many_(problem.num_machines() + 1),
      margin_(problem.step > 0 ? 0 : Grid::kTolerance),
      order_(problem.users.size()) {
  std::vector<double> shortest(problem.has_setups() ? problem.num_jobs() : 0);
  for (int job = 0; job < std::ssize(shortest); ++job) shortest[job] = problem.times.row(job).shortest();
  for (int setup = 0; setup < problem.users.size(); ++setup) {
    const std::span<const int> jobs = problem.users[setup];
    std::vector<int> common(problem.needs[jobs.front()].begin(), problem.needs[jobs.front()].end());
    double& work = work_.emplace_back();
    for (const int job : jobs) {
      work += shortest[job];
      std::erase_if(common, [&](int other) { return !std::ranges::binary_search(problem.needs[job], other); });
    }
    common_.add(common);
    users_.push_back(jobs.size());
    const std::vector<Setup>& given = problem.instance.rules().setups;
    least_time_.push_back(problem.grid.scaled(std::ranges::min(given[setup].time)));
  }
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::stable_sort(order_, {}, [&](int setup) { return users_[setup]; });
}

std::vector<double> Spills::machines_needed(double target) const {
  std::vector<double> work = work_;
  std::vector<double> needed(work.size());
  for (const int setup : order_) {
    double room = target * (1 + margin_);
    for (const int other : common_[setup]) room -= least_time_[other];
    const double total = work[setup] * (1 - margin_);
    // A quotient that rounds down to a whole number only weakens the bound.
    needed[setup] = total == 0 && room >= 0 ? 1 : room <= 0 ? too_many_ : std::min(std::ceil(total / room), too_many_);
    for (const int other : common_[setup])
      work[other] += users_[other] > users_[setup] ? needed[setup] * least_time_[setup] : 0;
  }
  return needed;
}

std::vector<double> PricedBound::job_costs(const Rates& rates, double target) const {
  std::vector<double> costs(problem_.num_jobs(), kCannotRun);
  for (int job = 0; job < problem_.num_jobs(); ++job) {
    const Row row = problem_.times.row(job);
    const std::size_t places = rates.places_of(problem_.sets[job]);
    for (int at = 0; at < row.size; ++at) {
      const double cost =
          rates.cost(row.type[at], row.time[at], problem_.demand(job)) + rates.place(places, row.type[at]);
      if (cost < costs[job] &&
          (problem_.has_setups() ? problem_.time_alone(job, row.type[at]) : row.time[at]) <= target)
        costs[job] = cost;
    }
  }
  return costs;
}

std::vector<double> PricedBound::setup_costs(const Rates& rates) const {
  const std::vector<Setup>& given = problem_.instance.rules().setups;
  std::vector<double> costs(given.size(), kCannotRun);
  for (int setup = 0; setup < std::ssize(given); ++setup) {
    for (int type = 0; type < problem_.num_types(); ++type) {
      if (given[setup].time[type] < kCannotRun)
        costs[setup] = std::min(costs[setup], rates.of(type)[0] * problem_.setup_time(setup, type));
    }
  }
  return costs;
}

double PricedBound::least_load(const Rates& rates, double target) const {
  const std::vector<double> costs = job_costs(rates, target);
  double cost = std::accumulate(costs.begin(), costs.end(), 0.0);
  const std::vector<double> needed = spills_.machines_needed(target);
  const std::vector<double> setups = setup_costs(rates);
  for (std::size_t setup = 0; setup < needed.size(); ++setup)
    cost += needed[setup] > problem_.num_machines() ? kCannotRun : needed[setup] * setups[setup];
  double room = 0;
  double rate_of_time = 0;
  for (int machine = 0; machine < problem_.num_machines(); ++machine) {
    const int type = problem_.fleet.type_of(machine);
    cost += rates.of(type)[0] * problem_.busy[machine];
    room += rates.cost(type, 0, problem_.capacity(type));
    rate_of_time += rates.of(type)[0];
  }
  for (int set = 0; set < rates.num_sets(); ++set) {
    for (int type = 0; type < problem_.num_types(); ++type)
      room += problem_.fleet.copies(type) * rates.place(rates.places_of({&set, 1}), type);
  }
  // Every term is positive, so each operation costs one relative ulp at most.
  const double terms = 1.0 * problem_.num_jobs() + problem_.num_machines() + problem_.users.size() +
                       (2 * problem_.num_limits()) + (1.0 * rates.num_sets() * problem_.num_types()) + 8;
  const double margin = 2 * terms * std::numeric_limits<double>::epsilon();
  const double excess = (cost * (1 - margin)) - (room * (1 + margin));
  return excess > 0 ? excess / rate_of_time : 0;
}

double PricedBound::refuted(const Rates& rates, double low, double high, int passes, Limits& limits) const {
  const auto below = [&](double load) {
    return problem_.step > 0 ? (std::ceil(load / problem_.step) - 1) * problem_.step : load * (1 - 1e-12);
  };
  double best = -1;
  // A pass at one target also refutes every load below the least that it finds, up to that target.
  for (double target = high; passes-- > 0 && low <= high; target = problem_.round_down((low + high) / 2)) {
    const double least = least_load(rates, target);
    best = std::max(best, least > 0 ? std::min(target, below(least)) : -1);
    low = std::max(low, best + problem_.step);
    if (least <= target) high = below(target);
    if (!limits.spend(problem_.times.num_entries() * (1 + problem_.num_limits())) || (least > target && target == high))
      break;
  }
  return best;
}

Proof ruled_proof(const RuledProblem& problem, double target, std::span<const double> prices, const Rates& rates,
                  std::span<const double> setup_prices) {
  const double total = std::accumulate(prices.begin(), prices.end(), 0.0) +
                       std::accumulate(setup_prices.begin(), setup_prices.end(), 0.0);
  // A power of two, so that prices that are whole already keep their ratios exactly. Any coarser, and rounding
  // them down could use up what a bound has to spare.
  const double scale = total > 0 ? std::ldexp(1.0, 51 - std::ilogb(total)) : 1;
  Proof proof{.bound = problem.bound_past(std::min(target, problem.longest_load * (1 - 1e-15))), .needs_rules = true};
  for (const double price : prices) proof.prices.push_back(static_cast<std::int64_t>(price * scale));
  for (const double price : setup_prices) proof.setup_prices.push_back(static_cast<std::int64_t>(price * scale));
  for (int type = 0; type < problem.num_types(); ++type) {
    ProofRates& of_type =
        proof.rates.emplace_back(ProofRates{.time = rates.of(type)[0] * scale * problem.grid.scaled(1)});
    of_type.resources.resize(problem.instance.rules().resources.size());
    for (int limit = 0; limit < problem.num_limits(); ++limit) {
      const bool is_slots = data_of(problem.instance).rules->is_slots(problem.limits[limit]);
      (is_slots ? of_type.slot : of_type.resources[problem.limits[limit]]) =
          rates.of(type)[1 + limit] * scale / problem.unit[limit];
    }
  }
  return proof;
}

Proof priced_proof(const RuledProblem& problem, const PricedBound& bound, const Rates& rates, double target) {
  // The checker must find something to spare, after the prices and the rates are rounded.
  constexpr double kSpare = 1e-10;
  std::vector<double> prices = bound.job_costs(rates, target);
  std::vector<double> setup_prices = bound.setup_costs(rates);
  const double least = bound.least_load(rates, target);
  if (const auto stuck = std::ranges::find(prices, kCannotRun); stuck != prices.end()) {
    for (double& price : prices) price = &price == &*stuck ? 1 : 0;
    setup_prices.clear();
  } else if (const std::vector<double> needed = bound.spills().machines_needed(target);
             !needed.empty() && std::ranges::max(needed) > problem.num_machines()) {
    std::ranges::fill(prices, 0);
    for (std::size_t setup = 0; setup < needed.size(); ++setup)
      setup_prices[setup] = needed[setup] > problem.num_machines() ? 1 : 0;
  }
  return ruled_proof(problem, std::min(target, problem.round_down(least * (1 - kSpare))), prices, rates, setup_prices);
}

}  // namespace loadstone
