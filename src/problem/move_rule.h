#pragma once

#include <loadstone/instance.h>

#include <cstddef>
#include <span>
#include <vector>

namespace loadstone {

/// Tells, in a problem's terms, whether a job on a machine counts as moved from the prediction.
struct MoveRule {
  Assignment home;                 // By job; kNoMachine is free to go anywhere.
  std::vector<bool> any_copy;      // By job.
  std::vector<int> declared_type;  // By machine. The problem's own types may merge machines that the user tells apart.

  [[nodiscard]] bool is_move(int job, int machine) const {
    if (home[job] == kNoMachine || home[job] == machine) return false;
    return !any_copy[job] || declared_type[home[job]] != declared_type[machine];
  }

  [[nodiscard]] std::size_t count(std::span<const int> schedule) const {
    std::size_t moves = 0;
    for (std::size_t job = 0; job < schedule.size(); ++job)
      moves += is_move(static_cast<int>(job), schedule[job]) ? 1 : 0;
    return moves;
  }
};

}  // namespace loadstone
