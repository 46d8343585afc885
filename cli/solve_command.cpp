// solve and replan.
#include <fmt/format.h>

#include <cstdio>

#include "commands.h"
#include "inputs.h"
#include "internal.h"
#include "terminal.h"

namespace loadstone::cli {
namespace {

void check_outputs(const Arguments& arguments) {
  if (arguments.outputs.empty() && arguments.proof.empty()) return;
  const std::vector<std::filesystem::path> times = list_instance_files(arguments.times);
  const auto check_inputs_are_kept = [&](const std::filesystem::path& output) {
    for (const std::filesystem::path& file : times) check_not_overwritten(file, "times", output);
    check_not_overwritten(arguments.pins, "pins", output);
    check_not_overwritten(arguments.reading.job_list, "job list", output);
    check_not_overwritten(setup_times_file(arguments.reading), "setup times", output);
  };
  for (const std::filesystem::path& output : arguments.outputs) {
    check_output_path(output);
    check_inputs_are_kept(output);
  }
  if (arguments.proof.empty()) return;
  check_proof_path(arguments.proof, arguments.outputs);
  check_inputs_are_kept(arguments.proof);
  check_not_overwritten(arguments.prediction, "prediction", arguments.proof);
}

Watcher::Display display_for(const Arguments& arguments) {
  if (arguments.verbose) return Watcher::Display::kLog;
  return !arguments.quiet && standard_error_is_terminal() ? Watcher::Display::kLiveLine : Watcher::Display::kNothing;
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

/// Reads the times, and puts the prediction and the pins into the options.
Times read_inputs(const Arguments& arguments, Options& options) {
  ReadOptions reading = arguments.reading;
  reading.expected_makespan = options.deadline;
  reading.estimate_until = end_of_estimating(options);
  if (options.deadline) reading.fleet.busy.clear();  // They may name copies that are yet to be made.
  Times times = read_times(arguments, reading);
  const auto entries_in = [](const std::filesystem::path& path) {
    return path.empty() ? Entries{} : read_entries(path, warn);
  };
  const std::vector entries{entries_in(arguments.prediction), entries_in(arguments.pins)};
  const double unit = data_of(times.instance).seconds_per_unit;
  if (options.deadline && arguments.deadline_has_unit && unit > 0 && unit != 1) {
    warn(fmt::format(
        "a deadline with a unit becomes seconds, but the times are in another unit; give --deadline {:.12g}",
        *options.deadline / unit));
  }
  if (options.deadline) {
    OpenFleet open = open_fleet(times.instance, arguments.reading.fleet, entries);
    times.instance = std::move(open.instance);
    options.fixed_types = std::move(open.fixed_types);
  } else if (times.instance.num_machines() == 1 && times.instance.num_jobs() > 1 && !reading.fleet.count) {
    warn("there is only one machine; give --count N to spread the jobs over N of them");
  }
  if (!arguments.prediction.empty()) options.prediction = to_prediction(times.instance, entries.front(), warn);
  if (!arguments.pins.empty()) options.pins = to_pins(times.instance, entries.back());
  return times;
}

int run_solver(const Arguments& arguments, Result (*solver)(const Instance&, const Options&)) {
  check_outputs(arguments);
  Options options = arguments.options;
  options.proof = !arguments.proof.empty();
  const Times times = read_inputs(arguments, options);
  const Instance& instance = times.instance;
  const Result result = [&] {
    const Watcher watcher(options, display_for(arguments));
    return solver(instance, options);
  }();
  if (arguments.verbose) std::fputs(("\n" + engine_table(result)).c_str(), stderr);
  if (!result.internal_fault.empty()) warn(fault_notice(result));

  bool written = true;
  for (const std::filesystem::path& output : arguments.outputs)
    written = attempt([&] { write_result(output, instance, result); }) && written;
  std::string text = escape_controls(arguments.json ? to_json(instance, result)
                                                    : summary_with_input(instance, result, times.understood));
  // The summary alone would lose the schedule.
  if (!written && !arguments.json) text += "\n" + to_csv(instance, result);
  const auto write_certificate = [&] {
    if (!result.proof)
      throw OutputError(fmt::format("{}: not written: the solve made no certificate", arguments.proof.string()));
    write_proof(arguments.proof, instance, *result.proof);
  };
  if (options.proof) written = attempt(write_certificate) && written;
  written = attempt([&] { print(text); }) && written;
  if (!written) return kSystemFailure;
  return Watcher::was_interrupted() ? kInterrupted : kSuccess;
}

}  // namespace

int run_solve(const Arguments& arguments) { return run_solver(arguments, solve); }

int run_replan(const Arguments& arguments) { return run_solver(arguments, replan); }

}  // namespace loadstone::cli
