#include "support/oracles.h"

#include <Clp_C_Interface.h>
#include <algorithm>
#include <cmath>
#include <memory>

namespace loadstone::oracle {
namespace {

double random_time(Random& random, int kind) {
  switch (kind) {
    case 0:
      return static_cast<double>(random.between(1, 3));
    case 1:
      return static_cast<double>(random.between(0, 9));
    case 2:
      return static_cast<double>(random.between(1, 999)) / 100;
    case 3:
      return std::pow(10, (15 * random.fraction()) - 6);
    case 4:
      return 1 + random.fraction();
    case 5:
      return static_cast<double>(random.between(1'000'000'000, 1'000'000'020));
    default:
      return static_cast<double>(random.between(1, 100));
  }
}

int random_allowed_machine(const Instance& instance, int job, Random& random) {
  while (true) {
    if (const int machine = random.below(instance.num_machines()); instance.time(job, machine) < kCannotRun)
      return machine;
  }
}

}  // namespace

Case random_case(std::uint64_t seed, int most_jobs, int most_machines) {
  Random random(seed);
  const int jobs = 1 + std::max(random.below(most_jobs), random.below(most_jobs));
  const int machines = 1 + std::max(random.below(most_machines), random.below(most_machines));
  const int types = random.below(3) == 0 ? 1 + random.below(machines) : machines;
  const int kind = random.below(8);
  const double missing = random.below(3) == 0 ? 0.4 : 0;
  const bool has_twins = random.below(6) == 0;
  std::vector<Pair> pairs;
  for (int job = 0; job < jobs; ++job) {
    const int surely_allowed = random.below(types);
    double time = random_time(random, kind);
    for (int type = 0; type < types; ++type) {
      if (!has_twins || type > 1) time = random_time(random, kind);
      if (type == surely_allowed || random.fraction() >= missing) pairs.push_back({job, type, time});
    }
  }
  std::vector<double> matrix(static_cast<std::size_t>(jobs) * types, kCannotRun);
  for (const Pair& pair : pairs) matrix[(pair.job * types) + pair.machine] = pair.time;
  std::vector<int> copies(types, 1);
  for (int extra = types; extra < machines; ++extra) ++copies[random.below(types)];
  std::vector<double> busy(machines);
  if (random.below(3) == 0) std::ranges::generate(busy, [&] { return random.below(2) * random_time(random, kind); });
  const Instance table =
      random.below(2) == 0 ? Instance::from_pairs(jobs, types, pairs) : Instance::from_matrix(jobs, types, matrix);

  Case made{table.with_copies(copies).with_busy(busy), {Assignment(jobs, kNoMachine)}, {Assignment(jobs, kNoMachine)}};
  const double pinned = random.below(4) == 0 ? 0.3 : 0;
  const double predicted = random.fraction() * 1.3;
  for (int job = 0; job < jobs; ++job) {
    if (random.fraction() < pinned) made.pins.machine[job] = random_allowed_machine(made.instance, job, random);
    if (random.fraction() < predicted)
      made.prediction.machine[job] = random_allowed_machine(made.instance, job, random);
  }
  return made;
}

double makespan_of(const Instance& instance, const Assignment& schedule) {
  std::vector<long double> loads(instance.num_machines());
  for (int machine = 0; machine < instance.num_machines(); ++machine) loads[machine] = instance.busy(machine);
  for (int job = 0; job < instance.num_jobs(); ++job) loads.at(schedule.at(job)) += instance.time(job, schedule[job]);
  return static_cast<double>(std::ranges::max(loads));
}

bool obeys(const Instance& instance, const PartialAssignment& partial, const Assignment& schedule, int job) {
  if (partial.machine.empty() || partial.machine[job] == kNoMachine || partial.machine[job] == schedule[job])
    return true;
  return !partial.any_copy.empty() && partial.any_copy[job] &&
         instance.type_of(partial.machine[job]) == instance.type_of(schedule[job]);
}

Assignment brute_force(const Instance& instance, const PartialAssignment& pins,
                       const std::function<bool(const Assignment&)>& admits) {
  Assignment best;
  long double best_makespan = kCannotRun;
  Assignment schedule(instance.num_jobs());
  std::vector<long double> loads(instance.num_machines());
  for (int machine = 0; machine < instance.num_machines(); ++machine) loads[machine] = instance.busy(machine);
  const std::function<void(int)> place = [&](int job) {
    if (std::ranges::max(loads) >= best_makespan) return;
    if (job == instance.num_jobs()) {
      if (admits && !admits(schedule)) return;
      best = schedule;
      best_makespan = std::ranges::max(loads);
      return;
    }
    for (int machine = 0; machine < instance.num_machines(); ++machine) {
      schedule[job] = machine;
      if (!obeys(instance, pins, schedule, job) || instance.time(job, machine) == kCannotRun) continue;
      const long double before = loads[machine];
      loads[machine] += instance.time(job, machine);
      place(job + 1);
      loads[machine] = before;
    }
  };
  place(0);
  return best;
}

double clp_value(const Instance& instance, const Assignment& fixed, double threshold) {
  const int machines = instance.num_machines();
  // Clp's tolerances are absolute, so bring the value near 1000.
  double scale = 1e-300;
  std::vector<double> lower(machines, std::numeric_limits<double>::lowest());
  std::vector<double> upper(machines);
  for (int machine = 0; machine < machines; ++machine) upper[machine] = -instance.busy(machine);
  std::vector<int> starts{0};
  std::vector<int> rows;
  std::vector<double> values;
  for (int job = 0; job < instance.num_jobs(); ++job) {
    if (fixed[job] != kNoMachine) {
      upper[fixed[job]] -= instance.time(job, fixed[job]);
      continue;
    }
    double shortest = kCannotRun;
    for (int machine = 0; machine < machines; ++machine) {
      const double time = instance.time(job, machine);
      if (time > threshold || time == kCannotRun) continue;
      shortest = std::min(shortest, time);
      rows.insert(rows.end(), {machine, static_cast<int>(lower.size())});
      values.insert(values.end(), {time, 1});
      starts.push_back(static_cast<int>(rows.size()));
    }
    if (shortest == kCannotRun) return kCannotRun;
    scale += shortest / machines;
    lower.push_back(1);
    upper.push_back(1);
  }
  scale = std::max(scale, -std::ranges::min(upper)) / 1000;
  for (std::size_t at = 0; at < values.size(); at += 2) values[at] /= scale;
  for (int machine = 0; machine < machines; ++machine) {
    upper[machine] /= scale;
    rows.push_back(machine);
    values.push_back(-1);
  }
  starts.push_back(static_cast<int>(rows.size()));
  std::vector<double> objective(starts.size() - 1);
  objective.back() = 1;
  // The C interface, since Clp may be built with another standard library.
  const std::unique_ptr<Clp_Simplex, decltype(&Clp_deleteModel)> owner(Clp_newModel(), Clp_deleteModel);
  Clp_Simplex* model = owner.get();
  Clp_setLogLevel(model, 0);
  Clp_loadProblem(model, static_cast<int>(objective.size()), static_cast<int>(lower.size()), starts.data(), rows.data(),
                  values.data(), nullptr, nullptr, objective.data(), lower.data(), upper.data());
  Clp_setPrimalTolerance(model, 1e-10);
  Clp_setDualTolerance(model, 1e-10);
  Clp_dual(model, 0);
  Clp_scaling(model, 0);
  Clp_primal(model, 0);
  return Clp_isProvenOptimal(model) != 0 ? Clp_objectiveValue(model) * scale : std::nan("");
}

Assignment heavy_part(const Instance& instance, Assignment assignment, double heavy_threshold) {
  for (int job = 0; job < instance.num_jobs(); ++job) {
    if (assignment[job] != kNoMachine && instance.time(job, assignment[job]) <= heavy_threshold)
      assignment[job] = kNoMachine;
  }
  return assignment;
}

void for_each_neighbour(const Instance& instance, const Assignment& prediction, double heavy_threshold, int budget,
                        bool edits, const std::function<void(const Assignment&)>& visit) {
  Assignment partial = heavy_part(instance, prediction, heavy_threshold);
  const std::function<void(int, int)> change = [&](int first, int left) {
    visit(partial);
    for (int job = first; job < instance.num_jobs() && left > 0; ++job) {
      const int before = partial[job];
      if (before != kNoMachine && !edits) continue;
      for (int machine = kNoMachine; machine < instance.num_machines(); ++machine) {
        const bool is_heavy = machine != kNoMachine && instance.time(job, machine) > heavy_threshold &&
                              instance.time(job, machine) < kCannotRun;
        if (machine == before || (machine != kNoMachine && !is_heavy)) continue;
        partial[job] = machine;
        change(job + 1, left - 1);
      }
      partial[job] = before;
    }
  };
  change(0, budget);
}

Errors errors_of(const Instance& instance, const Assignment& prediction, const Assignment& reference,
                 double heavy_threshold) {
  const Assignment projection = heavy_part(instance, prediction, heavy_threshold);
  Errors errors;
  std::vector<double> overload(instance.num_machines());
  for (int job = 0; job < instance.num_jobs(); ++job) {
    const double time = instance.time(job, reference[job]);
    if (projection[job] == kNoMachine && time > heavy_threshold) errors.missed.push_back(time);
    if (projection[job] != kNoMachine && projection[job] != reference[job])
      overload[projection[job]] += instance.time(job, projection[job]);
  }
  std::ranges::sort(errors.missed, std::greater{});
  errors.false_positive = std::ranges::max(overload);
  return errors;
}

double edit_error(const Instance& instance, const Assignment& prediction, const Assignment& reference,
                  double heavy_threshold, int budget) {
  double least = kCannotRun;
  for_each_neighbour(instance, prediction, heavy_threshold, budget, true, [&](const Assignment& edited) {
    const Errors errors = errors_of(instance, edited, reference, heavy_threshold);
    least = std::min(least, std::max(heavy_threshold, errors.false_negative(0)) + errors.false_positive);
  });
  return least;
}

}  // namespace loadstone::oracle
