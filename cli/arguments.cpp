#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <charconv>
#include <new>

#include "commands.h"
#include "internal.h"
#include "terminal.h"

namespace loadstone::cli {
namespace {

template <typename Number>
Number number_in(std::string_view text, std::string_view flag) {
  Number value{};
  const char* end = text.data() + text.size();
  const auto [stop, error] =
      std::from_chars(text.data(), end, value);  // NOLINT(bugprone-suspicious-stringview-data-usage)
  if (stop == end && error == std::errc()) return value;
  const char* kind = std::is_signed_v<Number> ? "a whole number" : "a whole number, 0 or more";
  throw InputError(fmt::format("{}: '{}' is not {}", flag, text, std::is_integral_v<Number> ? kind : "a number"));
}

/// CLI11 would read "-1" into an unsigned type, and "010" as octal.
template <typename Number, typename Target>
CLI::Option* add_number(CLI::App& command, const std::string& flag, Target& target, const std::string& name,
                        const std::string& help) {
  const auto store = [&target, flag](const std::string& text) { target = number_in<Number>(text, flag); };
  return command.add_option_function<std::string>(flag, store, help)->type_name(name);
}

CLI::Option* add_text(CLI::App& command, const std::string& flag, const std::string& name, const std::string& help,
                      const std::function<void(const std::string&)>& store) {
  return command.add_option_function<std::string>(flag, store, help)->type_name(name);
}

CLI::Option* add_repeatable(CLI::App& command, const std::string& flag, const std::string& name,
                            const std::string& help, const std::function<void(const std::string&)>& store) {
  const auto store_all = [store](const std::vector<std::string>& values) { std::ranges::for_each(values, store); };
  return command.add_option_function<std::vector<std::string>>(flag, store_all, help)
      ->type_name(name)
      ->allow_extra_args(false);
}

/// An empty name, as from an unset shell variable, must not pass for no certificate.
void add_proof(CLI::App& command, Arguments& arguments, const std::string& help) {
  add_text(command, "--proof", "FILE", help, [&](const std::string& path) {
    if (path.empty()) throw InputError("--proof needs the name of a file");
    arguments.proof = path;
  });
}

void add_columns(CLI::App& command, ReadOptions& reading) {
  const auto add_list = [&](const std::string& flag, const std::string& name, std::vector<std::string>& list,
                            const std::string& help) {
    add_repeatable(command, flag, name, help, [&list](const std::string& value) { list.push_back(value); });
  };
  add_list("--job-column", "C", reading.job_column,
           "A heading, a number from 1, or a dotted path in JSON; several are joined");
  add_list("--machine-column", "C", reading.machine_column, "Likewise, for a table with a row a pair");
  add_list("--time-column", "C", reading.time_column, "Likewise; several are machines, and other columns are ignored");
  command
      .add_option("--repeats", reading.repeats,
                  "latest, mean, median, max or sum of one pair's times [latest in logs and across files]")
      ->type_name("HOW");
  add_list("--cannot-run", "VALUE", reading.cannot_run,
           "A cell, such as 0 or -1, that means that the job cannot run there");
  command.add_flag("--rates", reading.rates, "Cells are throughputs: a time is size over rate, and 0 cannot run");
  command.add_option("--size-column", reading.size_column, "With --rates, each job's size [1]")->type_name("C");
  command
      .add_option("--encoding", reading.encoding,
                  "For text that is neither Unicode nor Windows-1252, such as shift-jis")
      ->type_name("NAME");
}

void add_times(CLI::App& command, Arguments& arguments, const std::string& more_help = "") {
  ReadOptions& reading = arguments.reading;
  command
      .add_option(
          "TIMES", arguments.times,
          "Tables, reports or logs, or a folder of them; NAME=PATH for those of one machine; - for standard input" +
              more_help)
      ->required()
      ->type_name("");
  command.add_flag("--json", arguments.json, "Print JSON in place of the summary");
  command.option_defaults()->group("Reading the times");
  add_repeatable(command, "--count", "[NAME=]N", "Copies of every machine, or of one; they are named v100#1, v100#2",
                 [&](const std::string& text) {
                   const std::size_t equals = text.rfind('=');
                   const int count = number_in<int>(std::string_view(text).substr(equals + 1), "--count");
                   if (equals == std::string::npos) {
                     reading.fleet.count = count;
                   } else {
                     reading.fleet.counts.emplace_back(text.substr(0, equals), count);
                   }
                 });
  add_repeatable(command, "--busy", "NAME=TIME", "A machine, or every copy of it, is free only from then",
                 [&](const std::string& text) {
                   const std::size_t equals = text.rfind('=');
                   if (equals == std::string::npos)
                     throw InputError(fmt::format("--busy: '{}' is not NAME=TIME", text));
                   try {
                     reading.fleet.busy.emplace_back(text.substr(0, equals), parse_time(text.substr(equals + 1)));
                   } catch (const InputError& error) {
                     throw InputError(fmt::format("--busy {}: {}", text, error.what()));
                   }
                 });
  add_columns(command, reading);
  command.add_flag("--transpose", reading.transpose, "Rows are machines");
  add_text(command, "--shape", "JOBSxMACHINES", "The size of a bare list of times, such as 512x16",
           [&](std::string_view text) {
             const std::size_t cross = text.find_first_of("xX");
             if (cross == std::string::npos) throw InputError(fmt::format("--shape: '{}' is not JOBSxMACHINES", text));
             reading.shape = {number_in<std::size_t>(text.substr(0, cross), "--shape"),
                              number_in<std::size_t>(text.substr(cross + 1), "--shape")};
           });
  command.add_option("--sheet", reading.sheet, "The workbook's sheet, by name or number")->type_name("NAME");
  command
      .add_option("--format", reading.format,
                  fmt::format("{} [told from the content]", fmt::join(format_names(), ", ")))
      ->type_name("NAME");
  add_text(command, "--decimal", "MARK", "point or comma, where 1,234 could be either", [&](const std::string& mark) {
    if (mark != "point" && mark != "comma")
      throw InputError(fmt::format("--decimal: '{}' is neither point nor comma", mark));
    reading.decimal = mark == "point" ? '.' : ',';
  });
  command.option_defaults()->group("Options");
}

void add_paper_parameters(CLI::App& command, Options& options) {
  add_number<double>(command, "--epsilon", options.epsilon, "E",
                     "The paper's epsilon: times above E x makespan are heavy [0.01]");
  add_number<int>(command, "--budget", options.budget, "K", "The paper's K: heavy assignments to add or edit [1]");
}

CLI::App* add_solve(CLI::App& app, Arguments& arguments) {
  Options& options = arguments.options;
  CLI::App& command = *app.add_subcommand("solve", "Find a schedule, and a lower bound that says how good it is");
  command
      .add_option("--prediction", arguments.prediction, "A guess at where some jobs belong, such as the last schedule")
      ->type_name("FILE");
  command.add_option("--pin", arguments.pins, "Assignments that must hold, as job and machine columns")
      ->type_name("FILE");
  add_number<std::size_t>(command, "--max-moves", options.max_moves, "N", "At most N predicted jobs end up elsewhere");
  add_repeatable(command, "-o,--output", "FILE", "Write .csv, .json or .html; repeatable",
                 [&](const std::string& path) { arguments.outputs.push_back(path); });
  add_proof(command, arguments, "Write a certificate of a lower bound, which check --proof verifies");
  add_number<double>(command, "--time-limit", options.time_limit_seconds, "SECONDS",
                     "Wall time, reading included [10 for auto without --work-limit]");
  add_number<double>(command, "--gap", options.gap, "G",
                     "auto stops once the gap is at most G; 0 asks for a proof [0.0001]");
  add_number<std::uint64_t>(command, "--work-limit", options.work_limit, "N",
                            "A repeatable limit; a second is some hundreds of millions");
  add_number<std::uint64_t>(command, "--seed", options.seed, "S", "Seed of the search [0]");
  add_number<int>(command, "--threads", options.threads, "T", "[the cores this process may use]");
  add_text(command, "--algorithm", "NAME", "auto, or the paper's guided, guided-edit, lst, lst-ptas, mordechai [auto]",
           [&](const std::string& name) { options.algorithm = parse_algorithm(name); });
  add_paper_parameters(command, options);
  command.add_flag("-q,--quiet", arguments.quiet, "No progress line");
  command.add_flag("-v,--verbose", arguments.verbose, "A log line for each improvement, then a table of the engines");
  add_times(command, arguments);
  command.footer(
      "Examples:\n  loadstone solve times.csv -o schedule.csv -o report.html\n"
      "  loadstone solve gpus.xlsx --count v100=8 --count k80=4 --time-limit 2\n"
      "  loadstone solve linux=reports/linux mac=reports/mac --count linux=4\n"
      "  loadstone solve today.csv --prediction yesterday.csv --gap 0.01 --max-moves 20");
  return &command;
}

CLI::App* add_check(CLI::App& app, Arguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("check", "Recompute a schedule's loads and name its faults, or verify a certificate");
  add_proof(command, arguments, "A certificate of a lower bound to verify; SCHEDULE may then be left out");
  command
      .add_option("--pin", arguments.pins, "Assignments that the schedule must keep, and the certificate may assume")
      ->type_name("FILE");
  add_times(command, arguments, ". Last comes SCHEDULE: a table with job and machine columns, or a result JSON");
  return &command;
}

/// The last of several arguments, unless a certificate is to be checked and that one can only be times.
void take_schedule(Arguments& arguments) {
  if (arguments.times.size() < 2) return;
  const InputPath last = split_machine_name(arguments.times.back());
  std::error_code unknown;
  if (!arguments.proof.empty() && (!last.machine.empty() || std::filesystem::is_directory(last.path, unknown))) return;
  arguments.schedule = arguments.times.back();
  arguments.times.pop_back();
}

CLI::App* add_errors(CLI::App& app, Arguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("errors", "Measure a prediction as the paper does, and give the bounds that follow");
  command.add_option("--prediction", arguments.prediction, "The prediction to measure")->required()->type_name("FILE");
  command.add_option("--reference", arguments.schedule, "The schedule to measure it against, at best an optimal one")
      ->required()
      ->type_name("FILE");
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

int parse_and_run(int argc, char** argv) {
  Arguments arguments;
  arguments.options.started = std::chrono::steady_clock::now();
  arguments.reading.on_warning = warn;
  CLI::App app("Loadstone spreads jobs over unlike machines so that the last one finishes as early as possible.",
               "loadstone");
  app.set_version_flag("--version", "loadstone " LOADSTONE_VERSION);
  app.require_subcommand(0, 1);
  app.footer(
      "Start with: loadstone solve times.csv\nEach command has its own --help.\n\n"
      "Exit status: 0 done; 1 check found a fault or could not decide; 2 bad input;\n"
      "3 could not write or allocate; 130 interrupted.");
  const CLI::App* solve = add_solve(app, arguments);
  const CLI::App* check = add_check(app, arguments);
  CLI::App* bound = app.add_subcommand("bound", "Give the LP relaxation's value and the best quick lower bound");
  add_times(*bound, arguments);
  const CLI::App* errors = add_errors(app, arguments);
  const CLI::App* generate = add_generate(app, arguments.recipe);
  for (CLI::App* command : app.get_subcommands([](const CLI::App* one) { return one->get_name() != "solve"; }))
    command->footer("");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? kSuccess : kBadInput;
  }
  if (solve->parsed()) return run_solve(arguments);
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
    return parse_and_run(argc, argv);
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
