#include "rules/search/trade_search.h"

#include <algorithm>
#include <cmath>

namespace loadstone {
namespace {

// Prices against penalties at their first weight. More keeps jobs on their cheap types, and is slower to mend.
constexpr double kTradePriceWeight = 1.0;
constexpr double kTradeLeastBreach = 0.2;
// Partners looked at before the weights rise, and before a gain that was found is taken.
constexpr int kMostPartners = 32;
constexpr int kLeastPartners = 4;
/// Weights rise by a factor. After as many rises as there are machines, they fall by a share.
struct Temper {
  double rise;
  double fade;
};
// Gentle weights leave the prices in charge, which suits unlike machines. Harsh ones pass an excess on at once, which
// suits a tight packing.
constexpr Temper kGentle{1.15, 0.03};
constexpr Temper kHarsh{8, 0.4};
// A machine with more jobs than this offers only some alone. The other lots are pairs.
constexpr int kMostSingleLots = 20;
constexpr std::size_t kLongestClashChain = 24;
// Stands for a time that cannot run, in average jobs.
constexpr double kLongestTradeTime = 1e12;
constexpr double kLeastTradeGain = 1e-7;

}  // namespace

void TradeSearch::Lots::add_up(ByLot& values) const {
  for (int lot = singles + 1; lot < count; ++lot) values[lot] = values[rest[lot]] + values[single[lot]];
}

void TradeSearch::Lots::list(int lot, std::vector<int>& jobs) const {
  for (jobs.clear(); lot != 0; lot = rest[lot]) jobs.push_back(job[lot]);
}

TradeSearch::TradeSearch(const RuledProblem& problem, const Rates& rates, Random random)
    : problem_(problem),
      dimensions_(problem.num_dimensions()),
      lookups_(static_cast<int>((problem.needs.num_entries() + problem.sets.num_entries() + problem.num_jobs() - 1) /
                                problem.num_jobs())),
      state_(problem, rates, kTradePriceWeight, kTradeLeastBreach),
      random_(random),
      is_harsh_(problem.num_types() == 1 && !problem.moves),
      lots_(problem.num_machines()),
      uses_(std::size_t{1} * problem.num_machines() * dimensions_) {
  for (int at = 0; at < dimensions_; ++at) scales_.push_back(std::ldexp(1.0, std::ilogb(state_.terms(0)[at].unit)));
  for (Side& side : sides_) side.terms.resize(dimensions_);
}

void TradeSearch::assign(const Assignment& schedule) {
  state_.assign(schedule);
  for (Lots& lots : lots_) lots.count = 0;
}

void TradeSearch::change_temper() {
  is_harsh_ = !is_harsh_;
  state_.fade_weights(1, true);
}

void TradeSearch::draw_lots(int machine) {
  const RuledSchedule& schedule = state_.schedule();
  const std::vector<int>& jobs = schedule.jobs_on(machine);
  const auto size = static_cast<int>(jobs.size());
  Lots& lots = lots_[machine];
  lots.singles = std::min<int>(size, kMostSingleLots);
  // Evenly spaced from a random start, so that none is taken twice.
  const int start = random_.below(size);
  const int stride = size > lots.singles ? 1 + random_.below(size / lots.singles) : 1;
  ByLot* use = uses(machine);
  for (int lot = 1; lot <= lots.singles; ++lot) {
    const int job = lots.job[lot] = jobs[(start + (lot * stride)) % size];
    lots.rest[lot] = 0;
    lots.single[lot] = static_cast<std::uint8_t>(lot);
    use[0][lot] = static_cast<float>(std::min(schedule.own_time(job) * scales_[0], kLongestTradeTime));
    for (int at = 1; at <= problem_.num_limits(); ++at)
      use[at][lot] = static_cast<float>(problem_.demand(job)[at - 1] * scales_[at]);
    if (problem_.members.size() > 0) use[dimensions_ - 1][lot] = static_cast<float>(schedule.clashes(job, machine));
  }
  lots.count = lots.singles + 1;
  const auto extend = [&](int lot, int single) {
    lots.job[lots.count] = lots.job[single];
    lots.rest[lots.count] = static_cast<std::uint8_t>(lot);
    lots.single[lots.count++] = static_cast<std::uint8_t>(single);
  };
  if (lots.singles * (lots.singles + 1) / 2 < kMostLots) {
    // All pairs, then all threes, and so on while there is room.
    for (int lot = 1; lot < lots.count; ++lot) {
      for (int single = lots.single[lot] + 1; single <= lots.singles && lots.count < kMostLots; ++single)
        extend(lot, single);
    }
  } else {
    while (lots.count < kMostLots) {
      const int one = random_.below(lots.singles);
      extend(1 + one, 1 + ((one + 1 + random_.below(lots.singles - 1)) % lots.singles));
    }
  }
  for (int at = 0; at < dimensions_; ++at) lots.add_up(use[at]);
}

/// With setups and apart sets, a lot's figures are sums of its jobs' own, and so only estimates.
TradeSide TradeSearch::prepare(int machine, int partner, Side& side) {
  if (lots_[machine].count == 0) draw_lots(machine);
  const RuledSchedule& schedule = state_.schedule();
  const Lots& lots = lots_[machine];
  const ByLot* use = uses(machine);
  const PenalisedSchedule::Term* here = state_.terms(machine);
  for (int at = 0; at < dimensions_; ++at) {
    const double excess = std::clamp((schedule.use(machine)[at] - here[at].limit) * scales_[at],
                                     -kLongestTradeTime / 100, kLongestTradeTime);
    const double unit = here[at].unit / scales_[at];
    side.terms[at] = {&use[at], &use[at], static_cast<float>(excess), static_cast<float>(here[at].weight * unit),
                      static_cast<float>(state_.least_breach() / unit)};
  }
  if (problem_.members.size() > 0) {
    for (int lot = 1; lot <= lots.singles; ++lot)
      side.clashes[lot] = static_cast<float>(schedule.clashes(lots.job[lot], partner));
    lots.add_up(side.clashes);
    side.terms.back().arriving = &side.clashes;
  }
  static const ByLot free{};
  if (!problem_.has_setups() && !problem_.moves && problem_.fleet.type_of(machine) == problem_.fleet.type_of(partner))
    return {lots.count, &free, side.terms};

  const PenalisedSchedule::Term* there = state_.terms(partner);
  const double price_here = here->price / scales_[0];
  const double price_there = there->price / scales_[0];
  for (int lot = 1; lot <= lots.singles; ++lot) {
    const int job = lots.job[lot];
    const double time =
        std::min((problem_.has_setups() ? schedule.extra_time(job, partner) : problem_.time(job, partner)) * scales_[0],
                 kLongestTradeTime);
    double price = (price_there * time) - (price_here * use[0][lot]);
    for (int at = 1; at <= problem_.num_limits(); ++at)
      price += (there[at].price - here[at].price) * problem_.demand(job)[at - 1];
    if (problem_.moves)
      price += state_.move_cost() *
               (int{problem_.moves->is_move(job, partner)} - int{problem_.moves->is_move(job, machine)});
    side.times[lot] = static_cast<float>(time);
    side.prices[lot] = static_cast<float>(std::clamp(price, -kLongestTradeTime, kLongestTradeTime));
  }
  lots.add_up(side.times);
  lots.add_up(side.prices);
  side.terms.front().arriving = &side.times;
  return {lots.count, &side.prices, side.terms};
}

int TradeSearch::choose_partner(int machine) {
  const std::vector<int>& jobs = state_.schedule().jobs_on(machine);
  if (problem_.num_machines() > kMostPartners && !jobs.empty()) {
    const int job = jobs[random_.below(jobs.size())];
    const int kind = random_.below(4);
    if (kind == 0 && problem_.moves && problem_.moves->is_move(job, machine)) return problem_.moves->home[job];
    if (kind < 3 && !problem_.needs[job].empty()) {
      const std::span<const int> users = problem_.users[problem_.needs[job][random_.below(problem_.needs[job].size())]];
      if (const int host = state_.schedule().machine_of(users[random_.below(users.size())]); host != machine)
        return host;
    }
    if (kind < 3 && problem_.num_types() > 1) return state_.cheap_machine(job, random_);
  }
  return next_partner_ = next_partner_ + 1 < problem_.num_machines() ? next_partner_ + 1 : 0;
}

/// Tries the swap in `traded_`.
void TradeSearch::consider(int machine, int partner) {
  const double change = state_.change({machine, partner, traded_[0], traded_[1]});
  if (!(change < best_change_)) return;
  best_change_ = change;
  best_partner_ = partner;
  best_traded_ = traded_;
}

/// The kernel cannot see that a job which would clash may take the other's place. Returns the work.
std::uint64_t TradeSearch::try_chain(int machine, int partner) {
  const std::vector<int>& jobs = state_.schedule().jobs_on(machine);
  if (jobs.empty()) return 0;
  const int job = jobs[random_.below(jobs.size())];
  if (state_.schedule().clashes(job, partner) == 0) return 2;
  traded_[0].assign(1, job);
  traded_[1].clear();
  if (state_.schedule().add_clashing(machine, partner, traded_, kLongestClashChain)) consider(machine, partner);
  return (traded_[0].size() + traded_[1].size()) * (8 + problem_.members[problem_.sets[job].front()].size());
}

bool TradeSearch::improve(int machine, Limits& limits) {
  const double penalty = state_.penalty(machine);
  best_change_ = -kLeastTradeGain;
  best_partner_ = kNoMachine;
  next_partner_ = random_.below(problem_.num_machines());
  const int partners = std::min<int>(problem_.num_machines(), kMostPartners);
  std::uint64_t work = 10;
  for (int seen = 0; seen < partners && (best_partner_ == kNoMachine || seen < kLeastPartners); ++seen) {
    const int partner = choose_partner(machine);
    if (partner == machine) continue;
    if (problem_.members.size() > 0) work += try_chain(machine, partner);
    const TradeSide first = prepare(machine, partner, sides_[0]);
    const TradeSide second = prepare(partner, machine, sides_[1]);
    const Trade trade = best_trade(first, second);
    work += 20 + (second.lots * (first.lots > 16 ? 2 : 1) * (dimensions_ + 3) / 4) +
            (lookups_ * (first.lots + second.lots));
    if (trade.first_lot + trade.second_lot == 0 || trade.cost - penalty - state_.penalty(partner) >= best_change_)
      continue;
    lots_[machine].list(trade.first_lot, traded_[0]);
    lots_[partner].list(trade.second_lot, traded_[1]);
    consider(machine, partner);
  }
  limits.spend(work);
  const bool has_gained = best_partner_ != kNoMachine;
  if (has_gained) {
    state_.apply({machine, best_partner_, best_traded_[0], best_traded_[1]});
    lots_[best_partner_].count = 0;
    if (problem_.num_types() > 1 || problem_.moves) changed_.insert(changed_.end(), {machine, best_partner_});
  }
  // A machine with more subsets than lots offers others next time.
  if (has_gained || (1 << std::min(lots_[machine].singles, 8)) > kMostLots) lots_[machine].count = 0;
  return has_gained;
}

bool TradeSearch::reach_goal(Limits& limits) {
  const Temper temper = is_harsh_ ? kHarsh : kGentle;
  while (!state_.is_at_goal()) {
    if (!limits.spend(1)) return false;
    if (!changed_.empty()) {
      const int machine = changed_.back();
      changed_.pop_back();
      if (state_.penalty(machine) == 0) improve(machine, limits);
      continue;
    }
    const std::vector<int>& broken = state_.broken();
    if (state_.has_too_many_moves() && random_.below(broken.size() + 1) == 0) {
      int job = 0;
      do {
        job = random_.below(problem_.num_jobs());
      } while (!problem_.moves->is_move(job, state_.schedule().machine_of(job)));  // NOLINT(*-optional-access)
      if (improve(state_.schedule().machine_of(job), limits)) continue;
      state_.raise_move_weight(temper.rise);
    } else {
      const int machine = broken[random_.below(broken.size())];
      if (improve(machine, limits)) continue;
      state_.raise_weights(machine, temper.rise);
    }
    if (++raises_ >= problem_.num_machines()) {
      raises_ = 0;
      state_.fade_weights(temper.fade, true);
    }
  }
  return true;
}

}  // namespace loadstone
