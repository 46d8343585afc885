#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <new>
#include <sstream>

#include "commands.h"
#include "flags.h"
#include "internal.h"
#include "reading_flags.h"
#include "terminal.h"

namespace loadstone::cli {
namespace {

void add_paper_parameters(CLI::App& command, Options& options) {
  add_number<double>(command, "--epsilon", options.epsilon, "E",
                     "The paper's epsilon: times above E x makespan are heavy [0.01]");
  add_number<int>(command, "--budget", options.budget, "K", "The paper's K: heavy assignments to add or edit [1]");
}

void add_threads(CLI::App& command, Options& options) {
  add_number<int>(command, "--threads", options.threads, "T", "[the cores this process may use]");
}

void add_deadline(CLI::App& command, Arguments& arguments, const std::string& help) {
  add_text(command, "--deadline", "TIME", help, [&](const std::string& text) {
    arguments.options.deadline = time_in(text, "--deadline");
    arguments.deadline_has_unit = text.find_first_not_of("0123456789.e") != std::string::npos;
  });
}

/// What solve and replan share, the common ones first.
void add_solving(CLI::App& command, Arguments& arguments, const std::string& more_help) {
  Options& options = arguments.options;
  add_repeatable(command, "-o,--output", "FILE", "Write .csv, .json or .html; repeatable",
                 [&](const std::string& path) { arguments.outputs.push_back(path_of(path)); });
  add_number<double>(command, "--time-limit", options.time_limit_seconds, "SECONDS",
                     "Wall time, reading included [10 for auto without --work-limit]");
  add_share(command, "--gap", options.gap, "G", "auto stops once the gap is at most G; 0 asks for the optimum [0.01%]");
  add_deadline(command, arguments,
               "Find the least count, one for all types with no --count, that ends by then; 90m is 5400");
  add_optional_file(command, "--pin", arguments.pins, "Assignments that must hold, as job and machine columns");
  add_number<std::size_t>(command, "--max-moves", options.max_moves, "N", "At most N predicted jobs end up elsewhere");
  add_file(command, "--proof", arguments.proof, "Write a certificate of a lower bound, which check --proof verifies");
  command.add_flag("-q,--quiet", arguments.quiet, "No progress line");
  command.add_flag("-v,--verbose", arguments.verbose, "A log line for each improvement, then a table of the engines");
  add_times(command, arguments, more_help);
  command.option_defaults()->group("Repeatable runs and research");
  add_number<std::uint64_t>(command, "--work-limit", options.work_limit, "N",
                            "A limit on work, in place of time: the same run gives the same schedule");
  add_number<std::uint64_t>(command, "--seed", options.seed, "S", "Seed of the search [0]");
  add_threads(command, options);
  add_text(command, "--algorithm", "NAME", "auto, or the paper's guided, guided-edit, lst, lst-ptas, mordechai [auto]",
           [&](const std::string& name) { options.algorithm = parse_algorithm(name); });
  add_paper_parameters(command, options);
}

CLI::App* add_solve(CLI::App& app, Arguments& arguments) {
  CLI::App& command = *app.add_subcommand("solve", "Find a schedule, and a lower bound that says how good it is");
  add_optional_file(command, "--prediction", arguments.prediction,
                    "A guess at where some jobs belong, such as the last schedule");
  add_solving(command, arguments, "");
  command.footer(
      "Examples:\n  loadstone solve times.csv -o schedule.csv -o report.html\n"
      "  loadstone solve gpus.xlsx --count v100=8 --count k80=4 --estimate\n"
      "  loadstone solve linux=reports/linux mac=reports/mac --count linux=4\n"
      "  loadstone solve reports --deadline 10m");
  return &command;
}

CLI::App* add_replan(CLI::App& app, Arguments& arguments) {
  CLI::App& command = *app.add_subcommand("replan", "Update a plan for new times, moving as few jobs as will do");
  add_share(command, "--slack", arguments.options.slack, "S",
            "How far the makespan may be above the best found, to save moves [1%]");
  add_solving(command, arguments, ". Last comes PLAN: a table with job and machine columns, or a result JSON");
  command.footer("Example:\n  loadstone replan today.csv plan.csv --count 8 -o plan.csv");
  return &command;
}

CLI::App* add_split(CLI::App& app, Arguments& arguments) {
  CLI::App& command = *app.add_subcommand("split", "Print the jobs of one shard; every runner gets the same split");
  add_text(command, "--shard", "K/N", "Shard K of N, from 1", [&](std::string_view text) {
    const std::size_t slash = text.find('/');
    if (slash == std::string::npos) throw InputError(fmt::format("--shard: '{}' is not K/N, such as 2/4", text));
    arguments.shard = number_in<int>(text.substr(0, slash), "--shard");
    arguments.shards = number_in<int>(text.substr(slash + 1), "--shard");
    if (arguments.shard < 1 || arguments.shard > arguments.shards)
      throw InputError(fmt::format("--shard: in '{}', K must be from 1 to N", text));
  });
  command.add_option("--machine", arguments.machine, "Or one machine of a mixed fleet, such as linux#2")
      ->type_name("NAME");
  command.add_flag("--keep-order", arguments.keep_order, "Print the names in the list's order, not sorted");
  add_times(command, arguments, ". With --job-list, it may be missing")->required(false);
  add_threads(command, arguments.options);
  command.footer(
      "Examples:\n  loadstone split reports --shard 2/4 --job-list tests.txt\n"
      "  loadstone split linux=reports/linux mac=reports/mac --count linux=3 --machine 'linux#2'");
  return &command;
}

CLI::App* add_audit(CLI::App& app, Arguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("audit", "Fail unless each listed job is in the shards' reports exactly once");
  ReadOptions& reading = arguments.reading;
  command.add_option("REPORTS", arguments.times, "This run's reports, or a folder of them")->required()->type_name("");
  add_file(command, "--job-list", reading.job_list, "The list that the shards were made from");
  command.add_flag("--json", arguments.json, "Print JSON");
  command.option_defaults()->group("Reading the reports, as in solve");
  add_repeatable(command, "--job-column", "C", "A heading, a number from 1, or a dotted path in JSON",
                 [&](const std::string& column) { reading.job_column.push_back(column); });
  add_repeatable(command, "--time-column", "C", "Likewise",
                 [&](const std::string& column) { reading.time_column.push_back(column); });
  command.add_option("--format", reading.format, "[told from the content]")->type_name("NAME");
  command.add_option("--encoding", reading.encoding, "Such as shift-jis")->type_name("NAME");
  command.footer("Example:\n  loadstone audit reports --job-list tests.txt");
  return &command;
}

CLI::App* add_check(CLI::App& app, Arguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("check", "Recompute a schedule's loads and name its faults, or verify a certificate");
  add_file(command, "--proof", arguments.proof,
           "A certificate of a lower bound to verify; SCHEDULE may then be left out");
  add_optional_file(command, "--pin", arguments.pins,
                    "Assignments that the schedule must keep, and the certificate may assume");
  add_deadline(command, arguments,
               "The schedule must end by then; types with no --count have the copies that it names");
  add_times(command, arguments, ". Last comes SCHEDULE: a table with job and machine columns, or a result JSON");
  return &command;
}

/// The last of several arguments, unless a certificate is to be checked and that one can only be times.
void take_schedule(Arguments& arguments) {
  if (arguments.times.size() < 2) return;
  const InputPath last = split_machine_name(arguments.times.back());
  std::error_code unknown;
  if (!arguments.proof.empty() && (!last.machine.empty() || std::filesystem::is_directory(last.path, unknown))) return;
  arguments.schedule = path_of(arguments.times.back());
  arguments.times.pop_back();
}

CLI::App* add_errors(CLI::App& app, Arguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("errors", "Measure a prediction as the paper does, and give the bounds that follow");
  add_optional_file(command, "--prediction", arguments.prediction, "The prediction to measure")->required();
  add_optional_file(command, "--reference", arguments.schedule,
                    "The schedule to measure it against, at best an optimal one")
      ->required();
  add_paper_parameters(command, arguments.options);
  add_times(command, arguments);
  return &command;
}

CLI::App* add_generate(CLI::App& app, Recipe& recipe) {
  CLI::App& command = *app.add_subcommand("generate", "Print a random instance as a wide CSV");
  add_text(command, "FAMILY", "", "uniform, job-correlated or machine-correlated", [&](const std::string& name) {
    recipe.family = parse_family(name);
  })->required();
  add_number<std::size_t>(command, "--jobs", recipe.jobs, "N", "Rows")->required();
  add_number<std::size_t>(command, "--machines", recipe.machines, "M", "Columns")->required();
  add_number<std::uint64_t>(command, "--seed", recipe.seed, "S", "[0]");
  add_number<std::int64_t>(command, "--min", recipe.min, "TIME", "The shortest time of uniform [1]");
  add_number<std::int64_t>(command, "--max", recipe.max, "TIME", "The longest time of uniform [100]");
  return &command;
}

int parse_and_run(const std::vector<std::string>& words) {
  Arguments arguments;
  arguments.options.started = std::chrono::steady_clock::now();
  arguments.reading.on_warning = warn;
  CLI::App app("Loadstone spreads jobs over unlike machines so that the last one finishes as early as possible.",
               "loadstone");
  app.set_version_flag("--version", "loadstone " LOADSTONE_VERSION);
  app.require_subcommand(0, 1);
  app.footer(
      "Start with: loadstone solve times.csv\nEach command has its own --help.\n\n"
      "Exit status: 0 done; 1 check or audit found a fault, or check could not decide;\n"
      "2 bad input; 3 could not write or allocate; 130 interrupted.");
  const CLI::App* solve = add_solve(app, arguments);
  const CLI::App* replan = add_replan(app, arguments);
  const CLI::App* split = add_split(app, arguments);
  const CLI::App* audit = add_audit(app, arguments);
  const CLI::App* check = add_check(app, arguments);
  CLI::App* bound = app.add_subcommand("bound", "Give the LP relaxation's value and the best quick lower bound");
  add_times(*bound, arguments);
  const CLI::App* errors = add_errors(app, arguments);
  const CLI::App* generate = add_generate(app, arguments.recipe);
  for (CLI::App* command :
       app.get_subcommands([](const CLI::App* one) { return one->get_footer().starts_with("Start"); }))
    command->footer("");
  try {
    app.parse(std::vector(words.rbegin(), words.rend() - (words.empty() ? 0 : 1)));  // CLI11 takes them last first.
  } catch (const CLI::ParseError& error) {
    std::ostringstream help;
    if (app.exit(error, help) != 0) return kBadInput;
    print(help.str());
    return kSuccess;
  }
  if (solve->parsed()) return run_solve(arguments);
  if (replan->parsed()) {
    if (arguments.times.size() < 2) throw InputError("replan needs TIMES, and then PLAN");
    arguments.prediction = path_of(arguments.times.back());
    arguments.times.pop_back();
    return run_replan(arguments);
  }
  if (split->parsed()) return run_split(arguments);
  if (audit->parsed()) return run_audit(arguments);
  if (check->parsed()) {
    take_schedule(arguments);
    return run_check(arguments);
  }
  if (bound->parsed()) return run_bound(arguments);
  if (errors->parsed()) return run_errors(arguments);
  if (generate->parsed()) {
    if (arguments.recipe.family != Family::kUniform && generate->count("--min") + generate->count("--max") > 0) {
      throw InputError("--min and --max are for the family uniform only");
    }
    return run_generate(arguments);
  }
  std::fputs(app.help().c_str(), stderr);
  return kBadInput;
}

}  // namespace

int run(int argc, char** argv) {
  install_signal_handlers();
  try {
    return parse_and_run(start_command(argc, argv));
  } catch (const InputError& error) {
    report_error(error.what());
    return kBadInput;
  } catch (const std::bad_alloc&) {
    report_error("out of memory; a long table (job, machine, time) takes less where most pairs cannot run");
  } catch (const std::exception& error) {
    report_error(error.what());
  }
  return kSystemFailure;
}

}  // namespace loadstone::cli
