#include "commands.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>
#include <nlohmann/json.hpp>

#include "internal.h"
#include "terminal.h"

namespace loadstone::cli {
namespace {

using Json = nlohmann::ordered_json;

void print_json(const Json& json) { print(json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"); }

/// The instance, and a line that says how its files were understood.
struct Times {
  Instance instance;
  std::string understood;
};

Times read_times(const Arguments& arguments) {
  std::vector inputs{arguments.prediction, arguments.pins, arguments.schedule, arguments.proof};
  for (const std::string& argument : arguments.times) inputs.push_back(split_machine_name(argument).path.string());
  if (std::ranges::count(inputs, "-") > 1) throw InputError("only one file can come from standard input");
  std::string understood;
  ReadOptions reading = arguments.reading;
  reading.threads = arguments.options.threads;
  reading.on_understood = [&](const std::string& line) { understood = fmt::format("From {}\n", line); };
  Instance instance = read_instance_files(arguments.times, reading);
  return {std::move(instance), std::move(understood)};
}

void check_outputs(const Arguments& arguments) {
  if (arguments.outputs.empty() && arguments.proof.empty()) return;
  const std::vector<std::filesystem::path> times = list_instance_files(arguments.times);
  const auto check_inputs_are_kept = [&](const std::string& output) {
    for (const std::filesystem::path& file : times) check_not_overwritten(file, "times", output);
    check_not_overwritten(arguments.pins, "pins", output);
  };
  for (const std::string& output : arguments.outputs) {
    check_output_path(output);
    check_inputs_are_kept(output);
  }
  if (arguments.proof.empty()) return;
  check_proof_path(arguments.proof, {arguments.outputs.begin(), arguments.outputs.end()});
  check_inputs_are_kept(arguments.proof);
  check_not_overwritten(arguments.prediction, "prediction", arguments.proof);
}

PartialAssignment read_pins(const Instance& instance, const Arguments& arguments) {
  return arguments.pins.empty() ? PartialAssignment{} : to_pins(instance, read_entries(arguments.pins, warn));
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
        text += fmt::format("  {:<16} {:>18.15g} {:>13}\n", instance.machine_name(machine), verdict.loads[machine],
                            counted(verdict.jobs[machine], "job"));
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

Watcher::Display display_for(const Arguments& arguments) {
  if (arguments.verbose) return Watcher::Display::kLog;
  return !arguments.quiet && isatty(STDERR_FILENO) != 0 ? Watcher::Display::kLiveLine : Watcher::Display::kNothing;
}

/// One output's failure must not cost the others.
template <typename Write>
bool attempt(const Write& write) {
  try {
    write();
    return true;
  } catch (const OutputError& error) {
    report_error(error.what());
    return false;
  }
}

}  // namespace

int run_solve(const Arguments& arguments) {
  check_outputs(arguments);
  const Times times = read_times(arguments);
  const Instance& instance = times.instance;
  if (instance.num_machines() == 1 && instance.num_jobs() > 1 && !arguments.reading.fleet.count)
    warn("there is only one machine; give --count N to spread the jobs over N of them");
  Options options = arguments.options;
  if (!arguments.prediction.empty())
    options.prediction = to_prediction(instance, read_entries(arguments.prediction, warn), warn);
  options.pins = read_pins(instance, arguments);
  options.proof = !arguments.proof.empty();
  const Result result = [&] {
    const Watcher watcher(options, display_for(arguments));
    return solve(instance, options);
  }();
  if (arguments.verbose) std::fputs(("\n" + engine_table(result)).c_str(), stderr);
  if (!result.internal_fault.empty()) warn(fault_notice(result));

  bool written = true;
  for (const std::string& output : arguments.outputs)
    written = attempt([&] { write_result(output, instance, result); }) && written;
  std::string text =
      arguments.json ? to_json(instance, result) : summary_with_input(instance, result, times.understood);
  // The summary alone would lose the schedule.
  if (!written && !arguments.json) text += "\n" + to_csv(instance, result);
  const auto write_certificate = [&] {
    if (!result.proof)
      throw OutputError(fmt::format("{}: not written: the solve made no certificate", arguments.proof));
    write_proof(arguments.proof, instance, *result.proof);
  };
  if (options.proof) written = attempt(write_certificate) && written;
  written = attempt([&] { print(text); }) && written;
  if (!written) return kSystemFailure;
  return Watcher::was_interrupted() ? kInterrupted : kSuccess;
}

int run_check(const Arguments& arguments) {
  if (arguments.schedule.empty() && arguments.proof.empty()) throw InputError("SCHEDULE or --proof FILE is required");
  const Times times = read_times(arguments);
  const Instance& instance = times.instance;
  const PartialAssignment pins = read_pins(instance, arguments);
  CheckReport report{.text = size_line(instance) + times.understood};
  if (!arguments.schedule.empty())
    report.add_schedule(instance, check_pinned(instance, read_entries(arguments.schedule, warn), pins));
  if (!arguments.proof.empty()) {
    const Proof proof = read_proof(instance, arguments.proof);
    report.add_proof(proof, check_proof(instance, proof, pins));
  }
  if (arguments.json) {
    print_json(report.json);
  } else {
    print(report.text);
  }
  return report.json["valid"].get<bool>() ? kSuccess : kFaultFound;
}

int run_bound(const Arguments& arguments) {
  const Times times = read_times(arguments);
  const Instance& instance = times.instance;
  const Bound result = bound(instance);
  if (arguments.json) {
    print_json({{"lp", result.lp}, {"lp_seconds", result.lp_seconds}, {"lower_bound", result.lower_bound}});
  } else {
    print(fmt::format("{}\nLP relaxation  {:.10g} (in {:.4f} s)\nLower bound    {:.10g}\n",
                      size_line(instance) + times.understood, result.lp, result.lp_seconds, result.lower_bound));
  }
  return kSuccess;
}

int run_errors(const Arguments& arguments) {
  const Times times = read_times(arguments);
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
  if (arguments.json) {
    print_json(json);
  } else {
    print(text);
  }
  return kSuccess;
}

int run_generate(const Arguments& arguments) {
  print(to_csv(generate(arguments.recipe)));
  return kSuccess;
}

}  // namespace loadstone::cli
