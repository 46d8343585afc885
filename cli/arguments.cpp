#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <array>
#include <new>
#include <sstream>

#include "commands.h"
#include "internal.h"
#include "terminal.h"

namespace loadstone::cli {
namespace {

std::string help_of(const Option& option) {
  if (option.name != "format") return std::string(option.help);
  return fmt::format("{} {}", fmt::join(format_names(), ", "), option.help);
}

void add_option(CLI::App& command, const Option& option) {
  using Kind = OptionField::Kind;
  const std::string flag = fmt::format("--{}", option.name);
  const std::string names = option.letter == 0 ? flag : fmt::format("-{},{}", option.letter, flag);
  const std::string help = help_of(option);
  if (option.field.kind == Kind::kSwitch) {
    command.add_flag(names, *std::get<bool*>(option.field.target), help);
    return;
  }
  // Values are taken as text: CLI11 would read "-1" into an unsigned type, and "010" as octal.
  const auto store = [flag, parse = option.field.store](const std::string& text) { parse(text, flag); };
  const auto store_all = [store](const std::vector<std::string>& texts) { std::ranges::for_each(texts, store); };
  CLI::Option* added = option.field.kind >= Kind::kList
                           ? command.add_option_function<std::vector<std::string>>(names, store_all, help)
                           : command.add_option_function<std::string>(names, store, help);
  added->type_name(std::string(option.value_name))->allow_extra_args(false)->required(option.is_required);
}

void take_plan(Arguments& arguments) {
  if (arguments.times.size() < 2) throw InputError("replan needs TIMES, and then PLAN");
  arguments.prediction = path_of(arguments.times.back());
  arguments.times.pop_back();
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

struct Subcommand {
  Command id;
  const char* name;
  int (*run)(const Arguments&);
  const char* summary;
  const char* more_on_times = "";
  const char* examples = "";
};

constexpr std::array kSubcommands{
    Subcommand{kSolveCommand, "solve", run_solve, "Find a schedule, and a lower bound that says how good it is", "",
               "Examples:\n  loadstone solve times.csv -o schedule.csv -o report.html\n"
               "  loadstone solve gpus.xlsx --count v100=8 --count k80=4 --estimate\n"
               "  loadstone solve linux=reports/linux mac=reports/mac --count linux=4\n"
               "  loadstone solve reports --deadline 10m"},
    Subcommand{kReplanCommand, "replan", run_replan, "Update a plan for new times, moving as few jobs as will do",
               ". Last comes PLAN: a table with job and machine columns, or a result JSON",
               "Example:\n  loadstone replan today.csv plan.csv --count 8 -o plan.csv"},
    Subcommand{kSplitCommand, "split", run_split, "Print the jobs of one shard; every runner gets the same split",
               ". With --job-list, it may be missing",
               "Examples:\n  loadstone split reports --shard 2/4 --job-list tests.txt\n"
               "  loadstone split linux=reports/linux mac=reports/mac --count linux=3 --machine 'linux#2'"},
    Subcommand{kAuditCommand, "audit", run_audit,
               "Fail unless each test is in the shards' records or reports exactly once", "",
               "Examples:\n  loadstone audit records\n  loadstone audit reports --job-list tests.txt"},
    Subcommand{kCheckCommand, "check", run_check,
               "Recompute a schedule's loads and name its faults, or verify a certificate",
               ". Last comes SCHEDULE: a table with job and machine columns, or a result JSON"},
    Subcommand{kBoundCommand, "bound", run_bound, "Give the LP relaxation's value and the best quick lower bound"},
    Subcommand{kErrorsCommand, "errors", run_errors,
               "Measure a prediction as the paper does, and give the bounds that follow"},
    Subcommand{kGenerateCommand, "generate", run_generate, "Print a random instance as a wide CSV"}};

void add_subcommand(CLI::App& app, const Subcommand& about, Arguments& arguments) {
  CLI::App& command = *app.add_subcommand(about.name, about.summary)->footer(about.examples);
  CLI::Option* operand = nullptr;
  if (about.id == kGenerateCommand) {
    operand = command.add_option_function<std::string>(
        "FAMILY", [&](const std::string& name) { arguments.recipe.family = parse_family(name); },
        "uniform, job-correlated or machine-correlated");
  } else if (about.id == kAuditCommand) {
    operand =
        command.add_option("REPORTS", arguments.times, "This run's reports or pytest records, or a folder of them");
  } else {
    operand = command.add_option(
        "TIMES", arguments.times,
        fmt::format("Tables, reports or logs, or a folder of them; NAME=PATH for those of one machine; - for standard "
                    "input{}",
                    about.more_on_times));
  }
  operand->required(about.id != kSplitCommand)->type_name("");
  for (const OptionGroup& group : option_table(arguments)) {
    command.option_defaults()->group(std::string(group.title));
    for (const Option& option : group.options) {
      if ((option.commands & about.id) != 0) add_option(command, option);
    }
  }
}

/// For scripts/write-reference, since the layout of --help depends on CLI11's release. A line has fields between tabs.
std::string list_options() {
  std::string text;
  for (const Subcommand& about : kSubcommands) text += fmt::format("command\t{}\t{}\n", about.name, about.summary);
  Arguments unused;
  for (const OptionGroup& group : option_table(unused)) {
    for (const Option& option : group.options) {
      std::vector<std::string_view> commands;
      for (const Subcommand& about : kSubcommands) {
        if ((option.commands & about.id) != 0) commands.emplace_back(about.name);
      }
      const char* dots = option.field.kind >= OptionField::Kind::kList ? "..." : "";
      text += fmt::format("option\t{}\t{}\t{}\t{}{}\t{}\t{}\n", group.title, option.name,
                          std::string(option.letter == 0 ? 0 : 1, option.letter), option.value_name, dots,
                          fmt::join(commands, " "), help_of(option));
    }
  }
  return text;
}

int parse_and_run(const std::vector<std::string>& words) {
  Arguments arguments;
  arguments.options.started = std::chrono::steady_clock::now();
  arguments.reading.on_warning = warn;
  CLI::App app("Loadstone spreads jobs over unlike machines so that the last one finishes as early as possible.",
               "loadstone");
  app.set_version_flag("--version", "loadstone " LOADSTONE_VERSION);
  const CLI::Option* listing = app.add_flag("--internal-list-options")->group("");  // Hidden, and no promise.
  app.require_subcommand(0, 1);
  app.footer(
      "Start with: loadstone solve times.csv\nEach command has its own --help.\n\n"
      "Exit status: 0 done; 1 check or audit found a fault, or check could not decide;\n"
      "2 bad input; 3 could not write or allocate; 4 no schedule can keep the rules;\n"
      "5 none that keeps them was found in time; 130 interrupted.");
  for (const Subcommand& about : kSubcommands) add_subcommand(app, about, arguments);
  try {
    app.parse(std::vector(words.rbegin(), words.rend() - (words.empty() ? 0 : 1)));  // CLI11 takes them last first.
  } catch (const CLI::ParseError& error) {
    std::ostringstream help;
    if (app.exit(error, help) != 0) return kBadInput;
    print(help.str());
    return kSuccess;
  }
  if (listing->count() > 0) {
    print(list_options());
    return kSuccess;
  }
  for (const Subcommand& about : kSubcommands) {
    const CLI::App& command = *app.get_subcommand(about.name);
    if (!command.parsed()) continue;
    if (about.id == kReplanCommand) take_plan(arguments);
    if (about.id == kCheckCommand) take_schedule(arguments);
    if (about.id == kGenerateCommand && arguments.recipe.family != Family::kUniform &&
        command.count("--min") + command.count("--max") > 0)
      throw InputError("--min and --max are for the family uniform only");
    return about.run(arguments);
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
  } catch (const Infeasible& error) {
    report_error(error.what());
    return kInfeasible;
  } catch (const NoScheduleFound& error) {
    report_error(error.what());
    return Watcher::was_interrupted() ? kInterrupted : kNoScheduleFound;
  } catch (const std::bad_alloc&) {
    report_error("out of memory; a long table (job, machine, time) takes less where most pairs cannot run");
  } catch (const std::exception& error) {
    report_error(error.what());
  }
  return kSystemFailure;
}

}  // namespace loadstone::cli
