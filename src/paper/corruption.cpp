#include <fmt/format.h>
#include <loadstone/error.h>
#include <loadstone/paper.h>

#include <algorithm>
#include <cmath>

#include "base/random.h"
#include "model/evaluate.h"
#include "model/instance_data.h"

namespace loadstone {
namespace {

std::size_t share_of(std::size_t count, double rate, const char* name) {
  if (!(rate >= 0 && rate <= 1))
    throw InputError(fmt::format("the {} rate is {}, but it must be from 0 to 1", name, rate));
  return static_cast<std::size_t>(std::llround(rate * static_cast<double>(count)));
}

}  // namespace

PartialAssignment corrupt_schedule(const Instance& instance, const Assignment& schedule, const Corruption& corruption) {
  if (!(corruption.epsilon > 0 && corruption.epsilon < 1)) {
    throw InputError(fmt::format("epsilon is {}, but it must be above 0 and below 1", corruption.epsilon));
  }
  require_schedule(instance, schedule, "the schedule");
  const double heavy_threshold = corruption.epsilon * evaluate(instance, schedule).makespan();
  const auto is_heavy = [&](int job, int machine) {
    const double time = instance.time(job, machine);
    return time > heavy_threshold && time < kCannotRun;
  };
  std::vector<int> heavy_jobs;
  for (int job = 0; job < instance.num_jobs(); ++job) {
    if (is_heavy(job, schedule[job])) heavy_jobs.push_back(job);
  }
  Random random(corruption.seed);
  random.shuffle(heavy_jobs);
  heavy_jobs.resize(heavy_jobs.size() - share_of(heavy_jobs.size(), corruption.false_negative_rate, "false-negative"));

  PartialAssignment prediction{.machine = Assignment(instance.num_jobs(), kNoMachine)};
  std::vector<Move> mistakes;
  for (const int job : heavy_jobs) {
    prediction.machine[job] = schedule[job];
    std::vector<int> others;
    for (int machine = 0; machine < instance.num_machines(); ++machine) {
      if (machine != schedule[job] && is_heavy(job, machine)) others.push_back(machine);
    }
    if (!others.empty()) mistakes.push_back({job, schedule[job], others[random.below(others.size())]});
  }
  mistakes.resize(share_of(mistakes.size(), corruption.false_positive_rate, "false-positive"));
  for (const Move& mistake : mistakes) prediction.machine[mistake.job] = mistake.to;
  return prediction;
}

}  // namespace loadstone
