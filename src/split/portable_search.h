#pragma once

// A small search whose answer is the same on every system: whole numbers, a fixed amount of work, one thread, and of
// floating point only the operations that IEEE 754 rounds exactly. The engines of `auto` promise none of that.

#include <loadstone/instance.h>

#include <cstdint>
#include <vector>

#include "model/fleet.h"

namespace loadstone {

struct WholeTimes {
  /// Above any load, and still safe to add a few of.
  static constexpr std::int64_t kNever = std::int64_t{1} << 60U;

  Fleet fleet;
  std::vector<std::int64_t> busy;   // By machine.
  std::vector<std::int64_t> times;  // A row a job, and a column a type. The rows' least add up to less than 2^53.

  [[nodiscard]] int num_jobs() const { return static_cast<int>(times.size() / fleet.num_types()); }
  [[nodiscard]] std::int64_t on_type(int job, int type) const {
    return times[(static_cast<std::size_t>(job) * fleet.num_types()) + type];
  }
  [[nodiscard]] std::int64_t on(int job, int machine) const { return on_type(job, fleet.type_of(machine)); }
  [[nodiscard]] std::vector<std::int64_t> loads(const Assignment& schedule) const;
};

struct FirstSchedule {
  Assignment schedule;
  std::int64_t bound = 0;
};

/// At least as good as longest first, each job where it ends earliest.
FirstSchedule first_schedule(const WholeTimes& table);

/// Moves and swaps jobs off the last machine, and shakes the schedule when that fails. Never returns a worse one.
Assignment improve_by_exchanges(const WholeTimes& table, const FirstSchedule& first);

}  // namespace loadstone
