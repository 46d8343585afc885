// The commands that need no search: check, bound, errors and generate.
#include "commands.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "inputs.h"
#include "internal.h"
#include "terminal.h"

namespace loadstone::cli {
namespace {

using Json = nlohmann::ordered_json;

void print_report(const Arguments& arguments, const Instance& instance, Json json, const std::string& text) {
  const std::string caveat = estimate_caveat(instance);
  if (!caveat.empty()) json["estimate_note"] = caveat;
  show(arguments.json ? json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"
                      : text + caveat + (caveat.empty() ? "" : "\n"));
}

/// The fleet that `solve --deadline` chose: each type that is not fixed has the most copies that the schedule names.
Instance with_copies_named(const Instance& instance, const FleetOptions& fleet, const Entries& schedule) {
  const OpenFleet open = open_fleet(instance, fleet, {schedule});
  std::vector<int> copies = copies_of(open.instance);
  const auto is_free = [&](int type) { return std::ranges::count(open.fixed_types, type) == 0; };
  int count = 1;
  for (int type = 0; type < instance.num_types(); ++type) count = std::max(count, is_free(type) ? copies[type] - 1 : 1);
  for (int type = 0; type < instance.num_types(); ++type) copies[type] = is_free(type) ? count : copies[type];
  return with_copies_as_busy(open.instance, copies);
}

/// What `check` prints, in both forms.
struct CheckReport {
  std::string text;
  Json json = {{"valid", true}};

  void add_schedule(const Instance& instance, const Verdict& verdict) {
    const bool valid = verdict.faults.empty();
    Json machines = Json::array();
    text += valid ? fmt::format("The schedule is valid. Makespan {:.15g}\n", verdict.makespan)
                  : "The schedule is not valid:\n";
    for (const std::string& fault : verdict.faults) text += "  " + fault + "\n";
    for (int machine = 0; machine < instance.num_machines(); ++machine) {
      machines.push_back({{"name", instance.machine_name(machine)},
                          {"load", verdict.loads[machine]},
                          {"jobs", verdict.jobs[machine]}});
      if (valid)
        text += fmt::format("  {:<16} {:>18.15g} {:>13}\n", printable(instance.machine_name(machine), 200),
                            verdict.loads[machine], counted(verdict.jobs[machine], "job"));
    }
    json = {{"valid", valid},
            {"makespan", valid ? Json(verdict.makespan) : Json()},
            {"faults", verdict.faults},
            {"machines", machines}};
  }

  void add_proof(const Proof& proof, const ProofVerdict& verdict) {
    const bool holds = verdict.status == ProofStatus::kHolds;
    text += verdict.message + "\n";
    if (!holds) json["valid"] = false;
    json["certified_bound"] = holds ? Json(proof.bound) : Json();
    json["proof"] = {{"status", to_string(verdict.status)}, {"bound", proof.bound}, {"message", verdict.message}};
  }
};

}  // namespace

int run_check(const Arguments& arguments) {
  if (arguments.schedule.empty() && arguments.proof.empty()) throw InputError("SCHEDULE or --proof FILE is required");
  const std::optional<double> deadline = arguments.options.deadline;
  ReadOptions reading = arguments.reading;
  reading.expected_makespan = deadline;
  if (deadline) reading.fleet.busy.clear();  // They may name copies that are yet to be made.
  const Times times = read_times(arguments, reading);
  const Entries schedule = arguments.schedule.empty() ? Entries{} : read_entries(arguments.schedule, warn);
  const Instance instance =
      deadline ? with_copies_named(times.instance, arguments.reading.fleet, schedule) : times.instance;
  const PartialAssignment pins =
      arguments.pins.empty() ? PartialAssignment{} : to_pins(instance, read_entries(arguments.pins, warn));
  CheckReport report{.text = size_line(instance) + times.understood};
  if (!arguments.schedule.empty()) {
    Verdict verdict = check_pinned(instance, schedule, pins);
    // The checker's sums of decimals are not rounded to the times' step.
    if (deadline && verdict.makespan > *deadline * (1 + 1e-15))
      verdict.faults.push_back(
          fmt::format("it ends at {:.15g}, past the deadline of {:.15g}", verdict.makespan, *deadline));
    report.add_schedule(instance, verdict);
  }
  if (!arguments.proof.empty()) {
    const Proof proof = read_proof(instance, arguments.proof);
    report.add_proof(proof, check_proof(instance, proof, pins));
  }
  print_report(arguments, instance, report.json, report.text);
  return report.json["valid"].get<bool>() ? kSuccess : kFaultFound;
}

int run_bound(const Arguments& arguments) {
  const Times times = read_times(arguments, arguments.reading);
  const Instance& instance = times.instance;
  const Bound result = bound(instance);
  print_report(arguments, instance,
               {{"lp", result.lp}, {"lp_seconds", result.lp_seconds}, {"lower_bound", result.lower_bound}},
               fmt::format("{}\nLP relaxation  {:.10g} (in {:.4f} s)\nLower bound    {:.10g}\n",
                           size_line(instance) + times.understood, result.lp, result.lp_seconds, result.lower_bound));
  return kSuccess;
}

int run_errors(const Arguments& arguments) {
  const Times times = read_times(arguments, arguments.reading);
  const Instance& instance = times.instance;
  const PredictionErrors errors =
      measure_errors(instance, to_prediction(instance, read_entries(arguments.prediction, warn), warn),
                     to_schedule(instance, read_entries(arguments.schedule, warn)), arguments.options.epsilon,
                     arguments.options.budget);
  Json json;
  std::string text = size_line(instance) + times.understood + "\n";
  const auto add = [&](const char* key, auto value, const char* meaning) {
    json[key] = value;
    text += fmt::format("{:<28} {:<14.10g} {}\n", key, static_cast<double>(value), meaning);
  };
  add("target", errors.target, "T, the reference's makespan");
  add("missed", errors.missed, "heavy jobs that the prediction leaves out");
  add("false_negative", errors.false_negative, "R-, the longest of them");
  add("false_negative_after_budget", errors.false_negative_after_budget, "R- once the K longest are recovered");
  add("false_positive", errors.false_positive, "R+, the most wrong time on one machine");
  add("edit_error", errors.edit_error, "Delta, the least error within K edits");
  add("edit_false_negative", errors.edit_false_negative, "its R-");
  add("edit_false_positive", errors.edit_false_positive, "its R+");
  add("edit_distance", errors.edit_distance, "heavy jobs that differ");
  add("bound", errors.bound, "on guided's makespan, if the reference is optimal");
  add("edit_bound", errors.edit_bound, "on guided-edit's");
  print_report(arguments, instance, json, text);
  return kSuccess;
}

int run_generate(const Arguments& arguments) {
  print(to_csv(generate(arguments.recipe)));
  return kSuccess;
}

}  // namespace loadstone::cli
