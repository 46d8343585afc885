#include "search/chain/chain_walk.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/checks.h"

namespace loadstone {
namespace {

// A wider and deeper search finds rarer chains, and takes fewer steps a second.
constexpr std::size_t kMostNodes = 400;
constexpr std::size_t kMostNodesWithMoves = 30;
constexpr int kLongestChain = 8;
// A job in hand that is larger than any hole must still land somewhere. Above 1, this drops such chains early.
constexpr double kOversizeCaution = 1.7;
// The share of steps that first look for a cheaper arrangement on any machine, which wins back slack.
constexpr double kTidyingShare = 0.65;

// Prices are multiples of the LP's weights. A larger rise leaves a local minimum sooner, and more roughly.
constexpr double kPriceRise = 1.6;
constexpr double kLowestPrice = 1e-3;
constexpr double kHighestPrice = 1e3;
// As one price rises all fall, by less or by more than makes up for it. Low prices keep jobs on their cheapest
// machines and loads uneven, high prices the reverse, so they are steered to spend a given share of the slack on
// reduced costs. The best share differs between instances, and is drawn afresh every so many rises a machine.
constexpr double kSteering = 0.5;
constexpr double kLeastWantedWaste = 0.15;
constexpr double kMostWantedWaste = 0.85;
constexpr std::uint64_t kRisesPerDraw = 100;
constexpr double kFirstWantedWaste = 0.6;
// On a large fleet, prices fall in this many batches for each rise a machine, so that a step stays cheap.
constexpr std::size_t kFallsPerRound = 32;

double overload(double room) { return std::max(-room, 0.0); }
std::uint64_t bit_of(int machine) { return std::uint64_t{1} << (static_cast<unsigned>(machine) % 64); }

}  // namespace

bool ChainWalk::start(const Aim& aim, const Assignment& schedule, double target, Limits& limits) {
  if (!list_.build(problem_, aim, schedule, random_, limits)) return false;
  if (price_.empty()) {
    price_ = list_.weight;
    wanted_waste_ = kFirstWantedWaste;
  }
  counts_moves_ = aim.rule != nullptr;
  unit_ = aim.ceiling > 0 ? 1 / aim.ceiling : 1;
  choice_ = list_.start_choice;
  residents_.assign(problem_.num_machines(), {});
  labels_.resize(list_.size());
  places_.resize(list_.size() + Residents::kBlock);
  values_.resize(places_.size());
  waste_ = 0;
  moves_ = 0;
  for (int job = 0; job < list_.size(); ++job) settle(job);
  if (counts_moves_) moves_ = aim.rule->count(schedule);
  room_.clear();
  set_target(target);
  return true;
}

void ChainWalk::check_books() const {
  std::size_t listed = 0;
  const std::vector<double> loads = problem_.loads(schedule());
  for (int machine = 0; machine < problem_.num_machines(); ++machine) {
    ensure(std::abs(target_ - room_[machine] - loads[machine]) <= Grid::kTolerance * std::max(target_, loads[machine]),
           "a machine's room is the target less its load");
    for (const int job : residents_[machine].jobs())
      ensure(list_.placements[choice_[job]].machine == machine, "residents are on their machine");
    listed += residents_[machine].jobs().size();
  }
  ensure(std::cmp_equal(listed, list_.size()), "every listed job is a resident");
}

void ChainWalk::set_target(double target) {
  if (checks_are_on() && !room_.empty()) check_books();
  target_ = target * (1 + kFitTolerance);
  room_.assign(problem_.num_machines(), 0);
  place_in_overloaded_.resize(room_.size());
  overloaded_.clear();
  net_room_ = 0;
  for (int machine = 0; machine < problem_.num_machines(); ++machine) measure(machine);
  Limits unlimited;
  survey(unlimited);
}

void ChainWalk::settle(int job) {
  const Placement& here = list_.placements[choice_[job]];
  const int next_best = list_.first[job] + (choice_[job] == list_.first[job] ? 1 : 0);
  const bool can_leave = next_best < list_.first[job + 1];
  const Placement& there = list_.placements[can_leave ? next_best : choice_[job]];
  const double size = std::min(list_.weight[here.machine] * here.time, list_.weight[there.machine] * there.time);
  const auto scaled = [&](double value) { return static_cast<float>(std::clamp(value * unit_, -1e20, 1e20)); };
  residents_[here.machine].add(
      job, {scaled(here.time), scaled(can_leave ? there.cost - here.cost : kCannotRun), scaled(size)});
  waste_ += here.waste;
  moves_ += here.is_move ? 1 : 0;
}

void ChainWalk::move(int job, int placement) {
  const Placement& from = list_.placements[choice_[job]];
  residents_[from.machine].remove(job);
  waste_ -= from.waste;
  moves_ -= from.is_move ? 1 : 0;
  choice_[job] = placement;
  settle(job);
}

/// Sums afresh, so that no rounding error builds up, and keeps the survey current.
void ChainWalk::measure(int machine) {
  double load = list_.base_load[machine];
  for (const int job : residents_[machine].jobs()) load += list_.placements[choice_[job]].time;
  const double room = target_ - load;
  const double before = std::exchange(room_[machine], room);
  net_room_ += (room - before) * list_.weight[machine];
  if (room < 0 && before >= 0) {
    place_in_overloaded_[machine] = static_cast<int>(overloaded_.size());
    overloaded_.push_back(machine);
  } else if (room >= 0 && before < 0) {
    place_in_overloaded_[overloaded_.back()] = place_in_overloaded_[machine];
    overloaded_[place_in_overloaded_[machine]] = overloaded_.back();
    overloaded_.pop_back();
  }
  extremes_are_stale_ = extremes_are_stale_ || machine == fullest_ || machine == emptiest_;
  compare_with_extremes(machine);
}

void ChainWalk::compare_with_extremes(int machine) {
  if (room_[machine] < room_[fullest_]) fullest_ = machine;
  if (room_[machine] * list_.weight[machine] > room_[emptiest_] * list_.weight[emptiest_]) emptiest_ = machine;
}

/// Only a chain through the fullest or emptiest machine needs a look at all, which is rarer the more there are.
void ChainWalk::survey(Limits& limits) {
  if (std::exchange(extremes_are_stale_, false)) {
    for (int machine = 0; machine < problem_.num_machines(); ++machine) compare_with_extremes(machine);
    limits.spend(room_.size());
  }
  largest_room_ = std::max(room_[emptiest_] * list_.weight[emptiest_], 0.0);
  makespan_ = target_ - room_[fullest_];
}

void ChainWalk::step(Limits& limits) {
  limits.spend(32);
  if ((overloaded_.empty() || random_.fraction() < kTidyingShare) && improve_from(random_.below(room_.size()), limits))
    return;
  if (overloaded_.empty()) return;
  if (const int machine = overloaded_[random_.below(overloaded_.size())]; !improve_from(machine, limits))
    raise_price(machine);
}

void ChainWalk::raise_price(int machine) {
  price_[machine] = std::min(price_[machine] * kPriceRise, kHighestPrice * list_.weight[machine]);
  if (++raises_ % (kRisesPerDraw * price_.size()) == 0) {
    wanted_waste_ = kLeastWantedWaste + ((kMostWantedWaste - kLeastWantedWaste) * random_.fraction());
  }
  // The slack, target - LP, is always the waste and the net room together. A charge for moves keeps waste high
  // whatever the prices, so then they only rise.
  const bool too_wasteful = !counts_moves_ && waste_ > wanted_waste_ * (waste_ + net_room_);
  owed_fall_ += (too_wasteful ? 1 + kSteering : 1 - kSteering) / static_cast<double>(price_.size());
  if (raises_ % (1 + (price_.size() / kFallsPerRound)) != 0) return;
  const double fall = std::pow(kPriceRise, -std::exchange(owed_fall_, 0));
  for (std::size_t at = 0; at < price_.size(); ++at)
    price_[at] = std::max(price_[at] * fall, kLowestPrice * list_.weight[at]);
}

/// Searches breadth first from each job on the root, and applies the best of the shortest chains that help.
bool ChainWalk::improve_from(int root, Limits& limits) {
  ++searches_;
  nodes_.clear();
  ChainEnd best{-kTieTolerance * target_ * std::max(list_.weight[root], price_[root]), -1, 0};
  const double relief = price_[root] * overload(room_[root]);
  const Residents::Question leaving{.need = static_cast<float>(overload(room_[root]) * unit_),
                                    .price = static_cast<float>(price_[root]),
                                    .limit = static_cast<float>((best.cost + relief) * unit_)};
  for (const int place :
       std::span(places_).first(residents_[root].worth_ejecting(leaving, places_.data(), values_.data()))) {
    const int job = residents_[root].jobs()[place];
    const double room = room_[root] + list_.placements[choice_[job]].time;
    nodes_.push_back({job, -1, 0, 1, (price_[root] * overload(room)) - relief, room, 0});
  }
  const std::size_t most_nodes = nodes_.size() + (counts_moves_ ? kMostNodesWithMoves : kMostNodes);
  std::size_t work = 8;
  for (std::size_t index = 0; index < nodes_.size(); ++index) {
    if (best.node >= 0 && nodes_[index].length > nodes_[best.node].length) break;
    work +=
        extend(static_cast<int>(index), root, best, nodes_.size() < most_nodes && nodes_[index].length < kLongestChain);
  }
  limits.spend(work + (4 * nodes_.size()));
  if (best.node < 0) return false;

  const int last_machine = list_.placements[best.placement].machine;
  for (int index = best.node, placement = best.placement; index >= 0;
       placement = nodes_[index].via, index = nodes_[index].parent) {
    move(nodes_[index].job, placement);
  }
  for (int index = best.node; nodes_[index].parent >= 0; index = nodes_[index].parent)
    measure(list_.placements[nodes_[index].via].machine);
  measure(root);
  if (last_machine != root) measure(last_machine);
  survey(limits);
  limits.spend(4 * residents_[root].jobs().size());
  return true;
}

/// Tries each machine for the job in hand: as the chain's end, and with each job that it could push out. A chain
/// goes on only while it is ahead of the best so far, the gain criterion of Lin and Kernighan. Returns the work.
std::size_t ChainWalk::extend(int index, int root, ChainEnd& best, bool may_grow) {
  const Node node = nodes_[index];
  const int current = choice_[node.job];
  const double cost_in_hand = node.cost - list_.placements[current].cost;
  Residents::Question question{
      .hole = static_cast<float>(std::max(node.root_room * list_.weight[root], largest_room_) * unit_),
      .size_price = static_cast<float>(kOversizeCaution * price_[root] / list_.weight[root])};
  std::size_t work = 0;
  for (int at = list_.first[node.job]; at < list_.first[node.job + 1]; ++at) {
    const Placement& placement = list_.placements[at];
    const double cost = cost_in_hand + placement.cost;
    if (at == current) continue;
    if (cost >= best.cost) break;
    work += 2;
    const int machine = placement.machine;
    if (machine != root && (node.visited & bit_of(machine)) != 0) continue;
    const double room = machine == root ? node.root_room : room_[machine];
    const double price = price_[machine];
    const double need = placement.time - room;
    const double if_cleared = cost - (price * overload(room));
    if (const double total = if_cleared + (price * std::max(need, 0.0)); total < best.cost) best = {total, index, at};
    if (machine == root || need <= 0 || !may_grow || best.node >= 0) continue;

    const Residents& residents = residents_[machine];
    question.need = static_cast<float>(need * unit_);
    question.price = static_cast<float>(price);
    question.limit = static_cast<float>((best.cost - if_cleared) * unit_);
    work += 4 + (residents.jobs().size() / 8);
    for (const int place :
         std::span(places_).first(residents.worth_ejecting(question, places_.data(), values_.data()))) {
      const int job = residents.jobs()[place];
      const double promise = (if_cleared * unit_) + values_[place];
      // All swaps are tried. Beyond them, a job goes on only with its most promising chain.
      if (node.length > 1 && labels_[job].search == searches_ && labels_[job].promise <= promise) continue;
      labels_[job] = {searches_, promise};
      const double still_needed = std::max(need - list_.placements[choice_[job]].time, 0.0);
      nodes_.push_back({job, index, at, node.length + 1, if_cleared + (price * still_needed), node.root_room,
                        node.visited | bit_of(machine)});
    }
  }
  return work;
}

}  // namespace loadstone
