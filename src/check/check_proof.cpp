// Decides a certificate. Each machine's best price is kept in a range, and ranges are narrowed, cheaply at first, until
// their sum is on one side of the price of all jobs.
//
// A time with digits below the unit is rounded down in a *loose* knapsack, which can only show that the claim holds,
// and up in a *tight* one, which can only refute it. As a rule there are no such digits, and the two are one.
#include <fmt/format.h>
#include <loadstone/check.h>
#include <loadstone/error.h>

#include <limits>
#include <map>
#include <numeric>
#include <tuple>

#include "check/knapsack.h"
#include "check/leaders.h"
#include "check/rules/audit_rules.h"
#include "check/rules/ruled_proof_check.h"
#include "io/text/text.h"
#include "model/instance_data.h"
#include "model/proof_rules.h"

namespace loadstone {
namespace checker {
namespace {

constexpr std::int64_t kFirstEffort = 100'000;
constexpr std::int64_t kEffortGrowth = 8;
constexpr std::int64_t kWorkOfAJob = 200;

/// Copies of one type with equal room.
struct Group {
  int type = 0;
  Wide loose_capacity = 0;
  Wide tight_capacity = 0;
  int copies = 0;
  Range loose{};
  Range tight{};
  std::int64_t effort = kFirstEffort;
  bool is_finished = false;

  [[nodiscard]] bool is_open() const { return !is_finished && tight.low < loose.high; }
};

/// The jobs that one type may take, densest first.
struct TypeItems {
  int type = -1;
  std::vector<Item> loose{};
  std::vector<Item> tight{};  // Empty if no time was rounded.
};

class ProofCheck {
 public:
  /// With `ruled`, a job goes only where it fits alone under the rules.
  ProofCheck(const Instance& instance, const Proof& proof, const PartialAssignment& pins, std::int64_t work_limit,
             const WholeProblem* ruled = nullptr)
      : instance_(instance),
        ruled_(ruled),
        times_(data_of(instance).times),
        pins_(pins),
        bound_(proof.bound),
        scale_(proof.bound),
        prices_(proof.prices),
        work_{work_limit} {}

  ProofStatus decide() {
    if (!form_groups()) return ProofStatus::kHolds;
    count_prices();
    fill_fractionally();
    if (!is_settled()) list_jobs();
    for (int pass = 1; !is_settled() && work_.left > 0 && std::ranges::any_of(groups_, &Group::is_open); ++pass)
      narrow_groups(pass);
    if (high_ < total_) return ProofStatus::kHolds;
    return low_ >= total_ && surely_has_room_ ? ProofStatus::kDoesNotHold : ProofStatus::kTooCostly;
  }

  /// Whether a check that is not settled ran out of work, and not of digits.
  [[nodiscard]] bool is_out_of_work() const { return work_.left <= 0; }

 private:
  [[nodiscard]] bool is_settled() const { return high_ < total_ || low_ >= total_; }

  /// False if some machine has no room.
  bool form_groups() {
    std::vector<Units> used(instance_.num_machines());
    for (int machine = 0; machine < instance_.num_machines(); ++machine)
      used[machine] = scale_(instance_.busy(machine));
    for (int job = 0; job < instance_.num_jobs(); ++job) {
      const int machine = machine_for(pins_, job);
      if (machine == kNoMachine || suits_any_copy(pins_, job)) continue;
      const Units time = scale_(instance_.time(job, machine));
      used[machine] = {used[machine].down + time.down, used[machine].up + time.up};
      prices_[job] = 0;
    }
    std::map<std::tuple<int, Wide, Wide>, int> copies;
    for (int machine = 0; machine < instance_.num_machines(); ++machine) {
      const auto [down, up] = used[machine];
      if (down >= scale_.bound()) return false;
      if (up >= scale_.bound()) surely_has_room_ = false;
      ++copies[{instance_.type_of(machine), scale_.bound() - 1 - down, scale_.bound() - 1 - up}];
    }
    for (const auto& [key, count] : copies)
      groups_.push_back({std::get<0>(key), std::get<1>(key), std::get<2>(key), count});
    return true;
  }

  /// In units of their common divisor, so that fractional fills round down further.
  void count_prices() {
    Price divisor = 0;
    for (const Price price : prices_) divisor = std::gcd(divisor, price);
    for (Price& price : prices_) {
      price /= std::max<Price>(divisor, 1);
      total_ += price;
    }
  }

  /// Visits each pair that has a price, is shorter than the bound, and is allowed by the pins.
  template <typename Visit>
  void for_each_pair(const Visit& visit) const {
    for (int job = 0; job < times_.num_jobs(); ++job) {
      if (prices_[job] == 0) continue;
      const int pin = machine_for(pins_, job);
      const int only_type = pin == kNoMachine ? -1 : instance_.type_of(pin);
      const Row row = times_.row(job);
      for (int at = 0; at < row.size; ++at) {
        if (ruled_ != nullptr && !ruled_->fits_alone(job, row.type[at], ruled_->units(row.time[at]))) continue;
        if (row.time[at] < bound_ && (only_type < 0 || row.type[at] == only_type))
          visit(job, row.type[at], std::max(0.0, row.time[at]));  // Never -0, whose rate would be the least.
      }
    }
  }

  void fill_fractionally() {
    std::vector<Leaders> leaders(instance_.num_types(), Leaders(bound_));
    for_each_pair([&](int job, int type, double time) { leaders[type].offer(time, prices_[job]); });
    for (Leaders& of_type : leaders) of_type.close(scale_);
    for (Group& group : groups_) {
      group.loose = group.tight = leaders[group.type].range(group.tight_capacity, group.loose_capacity);
      count(group, 1);
    }
  }

  void count(const Group& group, int sign) {
    low_ += Wide{group.tight.low} * group.copies * sign;
    high_ += Wide{group.loose.high} * group.copies * sign;
  }

  void list_jobs() {
    jobs_of_type_.resize(instance_.num_types());
    for_each_pair([&](int job, int type, double /*time*/) { jobs_of_type_[type].push_back(job); });
  }

  [[nodiscard]] TypeItems items_of(int type) const {
    TypeItems items{type};
    for (const int job : jobs_of_type_[type]) {
      const Units time = scale_(times_.time(job, type));
      items.loose.push_back({time.down, prices_[job]});
      items.tight.push_back({time.up, prices_[job]});
    }
    if (items.tight == items.loose) items.tight.clear();
    std::ranges::sort(items.loose, is_denser);
    std::ranges::sort(items.tight, is_denser);
    return items;
  }

  /// A claim with something to spare needs no exact answers, so each machine may be off by a share of what is spare.
  /// The share halves with each pass.
  void narrow_groups(int pass) {
    Wide open = 0;
    for (const Group& group : groups_) open += group.is_open() ? group.copies : 0;
    TypeItems items;
    for (Group& group : groups_) {
      if (is_settled() || work_.left <= 0) return;
      const auto tolerance = static_cast<Price>(((total_ - 1 - low_) / open) >> std::min(pass, 60));
      if (!group.is_open() || group.loose.high - group.tight.low <= tolerance) continue;
      if (items.type != group.type) items = items_of(group.type);
      count(group, -1);
      narrow_group(group, items, tolerance);
      count(group, 1);
    }
  }

  void narrow_group(Group& group, const TypeItems& items, Price tolerance) {
    const auto succeeds = [&](const std::vector<Item>& list, Wide capacity, Range& range) {
      const std::int64_t effort = std::min(group.effort, work_.left);
      Work work{effort};
      narrow({list, capacity}, range, tolerance, work);
      const bool is_narrow = range.high - range.low <= tolerance;
      // A search that gave up early pays for a part of its effort, so that the limit is always reached.
      work_.spend(std::max(effort - work.left, is_narrow ? 0 : effort / 4) + (kWorkOfAJob * (std::ssize(list) + 1)));
      return is_narrow;
    };
    bool is_narrow = succeeds(items.loose, group.loose_capacity, group.loose);
    if (items.tight.empty() && group.tight_capacity == group.loose_capacity) {
      group.tight = group.loose;
    } else if (group.tight_capacity >= 0) {
      group.tight.high = std::min(group.tight.high, group.loose.high);
      is_narrow =
          succeeds(items.tight.empty() ? items.loose : items.tight, group.tight_capacity, group.tight) && is_narrow;
    }
    group.is_finished = is_narrow && tolerance == 0;
    if (!is_narrow && group.effort < work_.left) group.effort *= kEffortGrowth;
  }

  const Instance& instance_;
  const WholeProblem* ruled_;
  const TimeTable& times_;
  const PartialAssignment& pins_;
  double bound_;
  DecimalScale scale_;
  std::vector<Price> prices_;
  Work work_;
  std::vector<Group> groups_;  // By type.
  std::vector<std::vector<int>> jobs_of_type_;
  bool surely_has_room_ = true;
  Wide total_ = 0;
  Wide low_ = 0;  // The machines' best prices add up to between these two.
  Wide high_ = 0;
};

void require_possible_pins(const Instance& instance, const PartialAssignment& pins) {
  require_fits(instance, pins, "the pins");
  for (int job = 0; job < instance.num_jobs(); ++job) {
    const int machine = machine_for(pins, job);
    if (machine != kNoMachine && !(instance.time(job, machine) < kCannotRun)) {
      throw InputError(fmt::format("job {} is pinned to machine {}, which cannot run it", quote(instance.job_name(job)),
                                   quote(instance.machine_name(machine))));
    }
  }
}

ProofStatus decide_under_rules(const Instance& instance, const Proof& proof, const PartialAssignment& pins,
                               std::int64_t work) {
  const WholeProblem problem(instance, pins, proof.bound);
  Assignment pinned(instance.num_jobs());
  for (int job = 0; job < instance.num_jobs(); ++job) pinned[job] = problem.firm_pin(job);
  if (const RuleAudit audit = audit_rules(instance, pinned); !audit.faults.empty())
    throw InputError("the pins break a rule: " + audit.faults.front());
  RuledProofCheck check(problem, proof);
  if (check.holds_at_the_rates()) return ProofStatus::kHolds;
  // Prices that come alone are likely to be about time alone, for which there are far better searches.
  if (proof.rates.empty() && proof.setup_prices.empty()) {
    work /= 2;
    if (ProofCheck(instance, proof, pins, work, &problem).decide() == ProofStatus::kHolds) return ProofStatus::kHolds;
  }
  return check.search({work});
}

}  // namespace
}  // namespace checker

std::string_view to_string(ProofStatus status) {
  if (status == ProofStatus::kHolds) return "holds";
  return status == ProofStatus::kDoesNotHold ? "does_not_hold" : "too_costly";
}

ProofVerdict check_proof(const Instance& instance, const Proof& proof, const PartialAssignment& pins,
                         std::uint64_t work_limit) {
  constexpr std::uint64_t kMostWork = std::numeric_limits<std::int64_t>::max() / (2 * checker::kEffortGrowth);
  require_well_formed(instance, proof);
  checker::require_possible_pins(instance, pins);
  ProofStatus status = ProofStatus::kHolds;
  bool is_out_of_work = false;
  const auto work = static_cast<std::int64_t>(std::min(work_limit, kMostWork));
  if (proof.bound > 0 && proof.needs_rules) {
    status = checker::decide_under_rules(instance, proof, pins, work);
    is_out_of_work = true;
  } else if (proof.bound > 0) {
    checker::ProofCheck run(instance, proof, pins, work);
    status = run.decide();
    is_out_of_work = run.is_out_of_work();
  }
  const bool has_pins = std::ranges::any_of(pins.machine, [](int machine) { return machine != kNoMachine; });
  std::string kept = has_pins ? "that keeps the pins " : "";
  if (proof.needs_rules) kept = has_pins ? "that keeps the rules and the pins " : "that keeps the rules ";
  const std::string claim = fmt::format("no schedule {}ends before {}", kept, proof.bound);
  if (status == ProofStatus::kHolds) return {status, fmt::format("The certificate holds: {}.", claim)};
  if (status == ProofStatus::kDoesNotHold) {
    return {status, fmt::format("The certificate does not hold: before {}, the machines have room for the price of all "
                                "jobs.",
                                proof.bound)};
  }
  return {status, fmt::format("The certificate is too costly to decide: {}. It is neither shown nor refuted that {}.",
                              is_out_of_work ? "its knapsacks outlast the checker's work limit"
                                             : "it turns on digits past the bound's 21st",
                              claim)};
}

}  // namespace loadstone
