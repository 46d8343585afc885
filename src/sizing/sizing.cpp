#include "sizing/sizing.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include <algorithm>
#include <cmath>

#include "model/groups.h"
#include "model/instance_data.h"
#include "model/size_limits.h"

namespace loadstone {

Sizing::Sizing(const Instance& instance, const Options& options)
    : grouped_(instance),
      instance_(merge_groups(instance)),
      pins_(pins_of_groups(instance, options.pins)),
      deadline_(options.deadline.value_or(0)),
      is_free_(instance.num_types(), true) {
  if (!(deadline_ > 0 && std::isfinite(deadline_)))
    throw InputError(fmt::format("the deadline is {}, but it must be above 0", deadline_));
  if (options.max_moves) throw InputError("a deadline changes the fleet, so it cannot go with a cap on moves");
  for (const int type : options.fixed_types) {
    if (type < 0 || type >= instance.num_types())
      throw InputError(fmt::format("fixed_types has {}, but there are {} types", type, instance.num_types()));
    is_free_[type] = false;
  }
  if (std::ranges::count(is_free_, true) == 0)
    throw InputError(
        "the count of every machine type is fixed, so the deadline has none to find; leave one type's out");

  const InstanceData& data = data_of(instance);
  least_busy_.resize(instance.num_types());
  for (int type = 0; type < instance.num_types(); ++type) {
    const auto first = data.busy.begin();
    least_busy_[type] =
        static_cast<int>(std::min_element(first + data.fleet.begin(type), first + data.fleet.end(type)) - first);
  }
  for (int job = 0; job < instance_.num_jobs(); ++job) {
    const int pin = machine_for(pins_, job);
    if (pin != kNoMachine && is_free_[instance.type_of(pin)] && !suits_any(pins_, job))
      least_count_ = std::max(least_count_, pin - data.fleet.begin(instance.type_of(pin)) + 1);
  }
}

Instance Sizing::instance_with(int count) const {
  std::vector<int> copies = copies_of(instance_);
  for (int type = 0; type < instance_.num_types(); ++type) copies[type] = is_free_[type] ? count : copies[type];
  return with_copies_as_busy(grouped_, copies);
}

bool Sizing::suits_any(const PartialAssignment& partial, int job) const {
  const int type = instance_.type_of(machine_for(partial, job));
  return suits_any_copy(partial, job) || (is_free_[type] && data_of(instance_).fleet.copies(type) == 1);
}

PartialAssignment Sizing::carry_over(const PartialAssignment& partial, const Instance& sized) const {
  const Fleet& fleet = data_of(sized).fleet;
  PartialAssignment carried{partial.machine, std::vector<bool>(partial.machine.size()), partial.ignored};
  for (int job = 0; job < std::ssize(partial.machine); ++job) {
    const int machine = partial.machine[job];
    if (machine == kNoMachine) continue;
    const int type = instance_.type_of(machine);
    carried.any_copy[job] = suits_any(partial, job);
    const int copy = carried.any_copy[job] ? 0 : machine - data_of(instance_).fleet.begin(type);
    carried.machine[job] = copy < fleet.copies(type) ? fleet.begin(type) + copy : kNoMachine;
    if (carried.machine[job] == kNoMachine) ++carried.ignored;
  }
  return carried;
}

int Sizing::most_count() const {
  const std::vector<int> copies = copies_of(instance_);
  int given = 0;
  int room = static_cast<int>(kMaxMachines);
  for (int type = 0; type < instance_.num_types(); ++type) {
    if (is_free_[type]) {
      given = std::max(given, copies[type]);
    } else {
      room -= copies[type];
    }
  }
  const Fleet& fleet = data_of(instance_).fleet;
  int most = given + instance_.num_jobs();
  for (int machine = 0; machine < instance_.num_machines(); ++machine) {
    if (instance_.busy(machine) > deadline_) most = std::min(most, machine - fleet.begin(fleet.type_of(machine)));
  }
  return std::min(most, room / static_cast<int>(std::ranges::count(is_free_, true)));
}

Sizing::Chance Sizing::best_chance(int job) const {
  const InstanceData& data = data_of(instance_);
  const int pin = machine_for(pins_, job);
  const bool is_firm = pin != kNoMachine && !suits_any(pins_, job);
  const Row row = data.times.row(job);
  Chance best{.machine = std::max(pin, 0)};
  for (int at = 0; at < row.size; ++at) {
    const int type = row.type[at];
    if (pin != kNoMachine && type != instance_.type_of(pin)) continue;
    const auto end_on = [&](int machine) {
      return data.grid.unscaled(data.grid.scaled(data.busy[machine]) + data.grid.scaled(row.time[at]));
    };
    if (const int machine = is_firm ? pin : least_busy_[type]; end_on(machine) < best.end)
      best = {end_on(machine), machine, best.has_further_copy};
    if (is_free_[type] && !is_firm && end_on(data.fleet.end(type) - 1) <= deadline_) best.has_further_copy = true;
  }
  return best;
}

void Sizing::refuse(const std::string& cause) const {
  const std::string message = fmt::format("no count meets the deadline of {}: {}", deadline_, cause);
  if (grouped_.has_rules()) throw Infeasible(message);
  throw InputError(message);
}

void Sizing::require_each_fits() const {
  for (int machine = 0; machine < instance_.num_machines(); ++machine) {
    const int type = instance_.type_of(machine);
    const bool is_needed = !is_free_[type] || machine - data_of(instance_).fleet.begin(type) < least_count_;
    if (is_needed && instance_.busy(machine) > deadline_)
      refuse(fmt::format("'{}' is busy until {}", instance_.machine_name(machine), instance_.busy(machine)));
  }
  int worst = 0;
  int late = 0;
  Chance latest{.end = deadline_};
  for (int job = 0; job < instance_.num_jobs(); ++job) {
    const Chance chance = best_chance(job);
    // A pin that cannot run has a message of its own.
    if (chance.end <= deadline_ || chance.end == kCannotRun) continue;
    ++late;
    if (chance.end <= latest.end) continue;
    latest = chance;
    worst = job;
  }
  if (late == 0) return;
  refuse(fmt::format("'{}' alone ends at {} at best, on '{}'{}", instance_.job_name(worst), latest.end,
                     instance_.type_name(instance_.type_of(latest.machine)),
                     late > 1 ? fmt::format("; {} more are too long as well", late - 1) : ""));
}

std::string Sizing::obstacle() const {
  for (int machine = 0; machine < instance_.num_machines(); ++machine) {
    if (instance_.busy(machine) > deadline_)
      return fmt::format("a larger count takes in '{}', which is busy until {}", instance_.machine_name(machine),
                         instance_.busy(machine));
  }
  int longest = 0;
  int count = 0;
  double latest = -1;
  for (int job = 0; job < instance_.num_jobs(); ++job) {
    const Chance chance = best_chance(job);
    if (chance.has_further_copy) continue;
    ++count;
    if (chance.end <= latest) continue;
    latest = chance.end;
    longest = job;
  }
  if (count == 0) return "a larger count is past the limit on machines";
  return fmt::format("'{}' and {} more are pinned, or fit only on machines whose count is fixed",
                     instance_.job_name(longest), count - 1);
}

}  // namespace loadstone
