#include "rules/search/penalised_schedule.h"

#include <algorithm>
#include <numeric>

namespace loadstone {
namespace {

// How many types count as a job's cheapest.
constexpr int kCheapTypesUnderRules = 8;
// Overtime counts on a type whose rate is 0 too: at this share of the mean rate.
constexpr double kLeastTimeRate = 0.2;
// Pairs that are looked at to find what an average job costs.
constexpr std::size_t kPairsForAnAverage = 200'000;

}  // namespace

PenalisedSchedule::PenalisedSchedule(const RuledProblem& problem, const Rates& rates, double price_weight,
                                     double least_breach)
    : problem_(problem),
      dimensions_(problem.num_dimensions()),
      price_weight_(price_weight),
      least_breach_(least_breach),
      schedule_(problem),
      terms_(std::size_t{1} * problem.num_machines() * dimensions_),
      costs_(problem.num_machines()),
      place_in_broken_(problem.num_machines(), -1),
      is_short_(problem.num_machines()),
      move_cap_(problem.move_cap),
      after_(std::size_t{2} * dimensions_) {
  std::vector<double> units(dimensions_, 1);
  for (int limit = 0; limit < problem.num_limits(); ++limit) {
    double total = 0;
    for (int job = 0; job < problem.num_jobs(); ++job) total += problem.demand(job)[limit];
    units[1 + limit] = problem.num_jobs() / total;
  }
  for (int machine = 0; machine < problem.num_machines(); ++machine) {
    Term* term = &terms_[std::size_t{1} * machine * dimensions_];
    for (int at = 0; at < dimensions_; ++at) term[at].unit = units[at];
    for (int limit = 0; limit < problem.num_limits(); ++limit)
      term[1 + limit].limit = problem.capacity(problem.fleet.type_of(machine))[limit];
  }
  set_rates(rates);
}

void PenalisedSchedule::set_rates(const Rates& rates) {
  rates_ = rates;
  cheap_types_.clear();
  double mean_rate = 0;
  for (int machine = 0; machine < problem_.num_machines(); ++machine)
    mean_rate += rates.of(problem_.fleet.type_of(machine))[0] / problem_.num_machines();
  const auto time_rate = [&](int type) {
    return mean_rate > 0 ? std::max(rates.of(type)[0], kLeastTimeRate * mean_rate) : 1;
  };

  double jobs = 0;
  double total_cost = 0;
  double total_time = 0;
  for (int job = 0; job < problem_.num_jobs();
       job += 1 + static_cast<int>(problem_.times.num_entries() / kPairsForAnAverage)) {
    const Row row = problem_.times.row(job);
    std::pair least(kCannotRun, kCannotRun);
    for (int at = 0; at < row.size; ++at) {
      double time = row.time[at];
      for (const int setup : problem_.needs[job])
        time += problem_.setup_time(setup, row.type[at]) / static_cast<double>(problem_.users[setup].size());
      least = std::min(least, {rates.cost(row.type[at], time, problem_.demand(job)), time_rate(row.type[at]) * time});
    }
    jobs += 1;
    total_cost += least.first;
    total_time += least.second;
  }
  // Rates at which nearly every job is free somewhere would otherwise give prices that no penalty could match.
  total_cost = std::max(total_cost, kLeastTimeRate * total_time);
  const bool are_prices_constant = problem_.num_types() == 1 && !problem_.has_setups();
  for (int machine = 0; machine < problem_.num_machines(); ++machine) {
    const int type = problem_.fleet.type_of(machine);
    Term* term = &terms_[std::size_t{1} * machine * dimensions_];
    term[0].unit =
        total_time > 0 ? time_rate(type) * jobs / total_time : 1 / std::max(problem_.longest_load / jobs, 1e-100);
    for (int at = 0; at <= problem_.num_limits(); ++at)
      term[at].price =
          total_cost > 0 && !are_prices_constant ? price_weight_ * rates.of(type)[at] * jobs / total_cost : 0;
  }
  review_all();
}

void PenalisedSchedule::set_price_weight(double weight) {
  for (Term& term : terms_) term.price *= weight / price_weight_;
  price_weight_ = weight;
  review_all();
}

void PenalisedSchedule::assign(const Assignment& schedule) {
  schedule_.assign(schedule);
  review_all();
}

void PenalisedSchedule::aim(double target, double goal) {
  goal_ = goal;
  for (std::size_t at = 0; at < terms_.size(); at += dimensions_) terms_[at].limit = std::min(target, goal);
  review_all();
}

std::optional<double> PenalisedSchedule::offer_to(LocalIncumbent& incumbent) {
  if (problem_.is_valid(schedule_.assignment())) {
    incumbent.offer(problem_.expand(schedule_.assignment()));
    return std::min(problem_.target_below(incumbent.makespan()),
                    problem_.target_below(problem_.grid.unscaled(schedule_.makespan())));
  }
  for (std::size_t first = 0; first < terms_.size(); first += dimensions_) {
    for (int at = 1; at <= problem_.num_limits(); ++at) terms_[first + at].limit -= 1;
  }
  review_all();
  return std::nullopt;
}

double PenalisedSchedule::cost_of(int machine, const double* use) const {
  double total = penalty_of(machine, use);
  for (int at = 0; at < dimensions_; ++at) total += terms(machine)[at].price * use[at];
  return total;
}

double PenalisedSchedule::change(const Swap& swap) {
  const double scatter = schedule_.preview(swap, after_.data(), &after_[dimensions_]);
  const double total = (scatter_weight_ * scatter * terms(swap.first)->unit) +
                       (cost_of(swap.first, after_.data()) - costs_[swap.first]) +
                       (cost_of(swap.second, &after_[dimensions_]) - costs_[swap.second]);
  if (!problem_.moves) return total;
  const int extra = schedule_.extra_moves(swap);
  const double over = static_cast<double>(schedule_.moves()) -
                      static_cast<double>(std::min<std::size_t>(move_cap_, problem_.num_jobs()));
  return total + (move_price_ * extra) + (move_weight_ * (std::max(over + extra, 0.0) - std::max(over, 0.0)));
}

void PenalisedSchedule::apply(const Swap& swap) {
  schedule_.apply(swap);
  review(swap.first);
  review(swap.second);
}

void PenalisedSchedule::review(int machine) {
  const double* use = schedule_.use(machine);
  const Term* term = terms(machine);
  costs_[machine] = cost_of(machine, use);
  bool breaks_a_rule = false;
  for (int at = 1; at < dimensions_; ++at) breaks_a_rule |= use[at] > term[at].limit;
  const bool is_short = breaks_a_rule || use[0] > goal_;
  short_of_goal_ += int{is_short} - std::exchange(is_short_[machine], static_cast<char>(is_short));
  int& place = place_in_broken_[machine];
  if ((breaks_a_rule || use[0] > term[0].limit) == (place >= 0)) return;
  if (place < 0) {
    place = static_cast<int>(broken_.size());
    broken_.push_back(machine);
    return;
  }
  broken_[place] = broken_.back();
  place_in_broken_[broken_.back()] = place;
  broken_.pop_back();
  place = -1;
}

void PenalisedSchedule::review_all() {
  for (int machine = 0; machine < problem_.num_machines(); ++machine) review(machine);
}

void PenalisedSchedule::raise_weights(int machine, double factor) {
  Term* term = &terms_[std::size_t{1} * machine * dimensions_];
  for (int at = 0; at < dimensions_; ++at) {
    if (schedule_.use(machine)[at] > term[at].limit) term[at].weight = std::min(term[at].weight * factor, kMostWeight);
  }
  costs_[machine] = cost_of(machine, schedule_.use(machine));
}

void PenalisedSchedule::fade_weights(double share, bool broken_too) {
  for (int machine = 0; machine < problem_.num_machines(); ++machine) {
    Term* term = &terms_[std::size_t{1} * machine * dimensions_];
    for (int at = 0; at < dimensions_; ++at) {
      if (broken_too || schedule_.use(machine)[at] <= term[at].limit) term[at].weight -= share * (term[at].weight - 1);
    }
    if (broken_too) costs_[machine] = cost_of(machine, schedule_.use(machine));
  }
  if (broken_too || !has_too_many_moves()) move_weight_ -= share * (move_weight_ - 1);
}

double PenalisedSchedule::excess() const {
  double total = has_too_many_moves() ? static_cast<double>(schedule_.moves() - move_cap_) : 0;
  for (const int machine : broken_) {
    for (int at = 1; at < dimensions_; ++at)
      total += std::max(schedule_.use(machine)[at] - terms(machine)[at].limit, 0.0) * terms(machine)[at].unit;
  }
  return total;
}

int PenalisedSchedule::cheap_machine(int job, Random& random) {
  const Row row = problem_.times.row(job);
  if (row.size <= kCheapTypesUnderRules) return problem_.random_machine(job, random);
  if (cheap_types_.empty()) cheap_types_.assign(std::size_t{kCheapTypesUnderRules} * problem_.num_jobs(), -1);
  int* types = &cheap_types_[std::size_t{kCheapTypesUnderRules} * job];
  if (types[0] < 0) {
    std::vector<std::pair<double, int>> costs(row.size);
    // Types that cost the same take turns, job by job.
    for (int at = 0; at < row.size; ++at) {
      const int turned = (at + job) % row.size;
      costs[at] = {rates_.cost(row.type[turned], problem_.time_alone(job, row.type[turned]), problem_.demand(job)), at};
    }
    std::ranges::partial_sort(costs, costs.begin() + kCheapTypesUnderRules);
    for (int at = 0; at < kCheapTypesUnderRules; ++at) types[at] = row.type[(costs[at].second + job) % row.size];
  }
  return problem_.random_copy(types[random.below(kCheapTypesUnderRules)], random);
}

}  // namespace loadstone
