#pragma once

#include <loadstone/instance.h>

#include <array>
#include <string_view>
#include <vector>

namespace loadstone {

/// What the learned predictor sees of each job's few cheapest machines. No feature depends on the unit of time or
/// grows with the instance. A trained model relies on their meaning: add new ones at the end, and change none.
struct PairFeatures {
  static constexpr std::array<std::string_view, 14> kNames{
      "heaviness",        // The time, over the LP's value.
      "job_heaviness",    // The job's least weighted time, over a mean machine's weighted share.
      "slowdown",         // The time, over the job's shortest.
      "reduced_cost",     // Over a mean machine's weighted share.
      "cost_ratio",       // The weighted time, over the job's least.
      "rank",             // Of the machine's type among the job's, by weighted time.
      "regret",           // The reduced cost of the job's second type.
      "weight",           // The LP's, over the mean.
      "copies",           // Of the machine's type.
      "lp_share",         // Of the job, on the machine's type.
      "in_rounding",      // 1 if the LP's rounding puts the job on this machine.
      "rounded_load",     // The machine's load in that rounding without the job, over the LP's value.
      "in_quick_search",  // 1 if a short, repeatable chain search from the rounding leaves the job here.
      "quick_gap",        // That search's makespan over the LP's value, less 1.
  };

  std::vector<int> job;
  std::vector<int> machine;
  std::vector<float> values;  // A row of kNames for each pair.
};

/// Pairs come job by job. A job that takes no time somewhere has none. `also` names, for some jobs, a machine to
/// list even if it is not among the cheapest.
PairFeatures pair_features(const Instance& instance, const Assignment& also);

}  // namespace loadstone
