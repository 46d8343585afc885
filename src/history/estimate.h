#pragma once

#include <optional>
#include <string>
#include <vector>

#include "history/history.h"
#include "history/patience.h"

namespace loadstone {

/// What the times are wanted for.
struct Occasion {
  std::vector<bool> is_due;  // By job. The others only teach the model.
  std::vector<int> copies;   // By type.
  std::optional<double> makespan;
  Patience patience{};
};

struct Estimation {
  std::optional<EstimateFit> fit{};
  /// Two types that no chain of jobs timed on both relates, so that a job timed on one gets no time on the other.
  std::optional<std::pair<int, int>> unrelated{};
  bool was_cut_short = false;
};

/// Predicts the unlisted times of the jobs that are due and have a measurement. Each gets a margin that grows with its
/// uncertainty and its share of the makespan, unless the pair is worth a trial. The order of jobs and types does not
/// matter.
Estimation estimate_times(History& history, const Occasion& occasion);

}  // namespace loadstone
