#include "options/table.h"

#include "model/size_limits.h"
#include "options/fields.h"

namespace loadstone {
namespace fields {
namespace {

constexpr unsigned kSolving = kSolveCommand | kReplanCommand;
constexpr unsigned kReading = kSolving | kSplitCommand | kCheckCommand | kBoundCommand | kErrorsCommand;

Option required(Option option) {
  option.is_required = true;
  return option;
}

// After a change here, `make reference` rewrites the man page and the table in docs/command.md.
// clang-format off
std::vector<Option> of_commands(Arguments& to) {
  return {
    {"prediction", "FILE", file(to.prediction, true), kSolveCommand,
     "A guess at where some jobs belong, such as the last schedule"},
    {"slack", "S", share(to.options.slack), kReplanCommand,
     "How far the makespan may be above the best found, to save moves [1%]"},
    {"output", "FILE", list<std::filesystem::path>(to.outputs, [](Text path) { return path_of(path); }), kSolving,
     "Write .csv, .json or .html; repeatable", {}, 'o'},
    {"time-limit", "SECONDS", number<double>(to.options.time_limit_seconds), kSolving,
     "Wall time, reading included [10 for auto without --work-limit]",
     {[](double seconds) { return seconds >= 0; }, "0 or more", "the time limit"}},
    {"gap", "G", share(to.options.gap), kSolving, "auto stops once the gap is at most G; 0 asks for the optimum [0.01%]",
     {[](double gap) { return gap >= 0 && gap <= 1; }, "from 0 to 1 (0.01 is 1%)"}},
    {"deadline", "TIME", deadline(to), kSolving,
     "Find the least count, one for all types with no --count, that ends by then; 90m is 5400"},
    {"pin", "FILE", file(to.pins, true), kSolving, "Assignments that must hold, as job and machine columns"},
    {"max-moves", "N", number<std::size_t>(to.options.max_moves), kSolving, "At most N predicted jobs end up elsewhere"},
    {"proof", "FILE", file(to.proof), kSolving, "Write a certificate of a lower bound, which check --proof verifies"},
    {"quiet", "", on(to.quiet), kSolving, "No progress line", {}, 'q'},
    {"verbose", "", on(to.verbose), kSolving, "A log line for each improvement, then a table of the engines", {}, 'v'},
    {"shard", "K/N", shard(to), kSplitCommand, "Shard K of N, from 1"},
    {"machine", "NAME", word(to.machine), kSplitCommand, "Or one machine of a mixed fleet, such as linux#2"},
    {"keep-order", "", on(to.keep_order), kSplitCommand, "Print the names in the list's order, not sorted"},
    {"job-list", "FILE", file(to.reading.job_list), kAuditCommand, "The list that the shards were made from"},
    {"proof", "FILE", file(to.proof), kCheckCommand,
     "A certificate of a lower bound to verify; SCHEDULE may then be left out"},
    {"pin", "FILE", file(to.pins, true), kCheckCommand,
     "Assignments that the schedule must keep, and the certificate may assume"},
    {"deadline", "TIME", deadline(to), kCheckCommand,
     "The schedule must end by then; types with no --count have the copies that it names"},
    required({"prediction", "FILE", file(to.prediction, true), kErrorsCommand, "The prediction to measure"}),
    required({"reference", "FILE", file(to.schedule, true), kErrorsCommand,
              "The schedule to measure it against, at best an optimal one"}),
    required({"jobs", "N", number<std::size_t>(to.recipe.jobs), kGenerateCommand, "How many rows"}),
    required({"machines", "M", number<std::size_t>(to.recipe.machines), kGenerateCommand, "How many columns"}),
    {"seed", "S", number<std::uint64_t>(to.recipe.seed), kGenerateCommand, "Seed of the draw [0]"},
    {"min", "TIME", number<std::int64_t>(to.recipe.min), kGenerateCommand, "The shortest time of uniform [1]"},
    {"max", "TIME", number<std::int64_t>(to.recipe.max), kGenerateCommand, "The longest time of uniform [100]"},
    {"json", "", on(to.json), kReading | kAuditCommand, "Print JSON"},
  };
}

std::vector<Option> of_machines_and_jobs(ReadOptions& to) {
  return {
    {"count", "[NAME=]N", counts(to.fleet.count, to.fleet.counts), kReading,
     "Copies of every machine, or of one; they are named v100#1, v100#2"},
    {"busy", "NAME=TIME", busy_times(to.fleet), kReading, "A machine, or every copy of it, is free only from then"},
    {"speed", "NAME=X", speeds(to), kReading, "Where each job has one time: a machine type NAME that is X times as fast"},
    {"job-list", "FILE", file(to.job_list), kReading,
     "Today's jobs, one a line; others are dropped, and a new one gets a typical time"},
    {"group-by", "file|class|C", word(to.group_by), kReading,
     "Jobs of one test file, test class or value of column C share a machine"},
    {"estimate", "", on(to.estimate), kReading,
     "An empty cell or unlisted pair is not yet measured: estimate it. inf still forbids"},
  };
}

std::vector<Option> of_rules(ReadOptions& to) {
  return {
    {"max-jobs", "[NAME=]N", counts(to.max_jobs, to.max_jobs_by_type), kReading,
     "At most N jobs on each machine, or on each of the type NAME"},
    {"capacity", "[NAME:]R=X", limits(to.capacity), kReading,
     "The demands in column R add up to at most X on a machine, such as mem=40G"},
    {"must-fit", "[NAME:]R=X", limits(to.must_fit), kReading, "Each job's own demand in column R is at most X"},
    {"apart", "C", filled(list(to.apart)), kReading, "Jobs with one value in column C go on different machines"},
    {"setup-by", "file|class|C", filled(word(to.setup_by)), kReading,
     "What a machine must set up once for a job: its test file or class, or the names in column C, as in a;b"},
    {"setup-times", "FILE|TIME", filled(word(to.setup_times)), kReading,
     "A table of times with a row for each setup, or one time for all"},
  };
}

std::vector<Option> of_reading(ReadOptions& to) {
  return {
    {"job-column", "C", list(to.job_column), kReading | kAuditCommand,
     "A heading, a number from 1, or a dotted path in JSON; several are joined"},
    {"machine-column", "C", list(to.machine_column), kReading, "Likewise, for a table with a row a pair"},
    {"time-column", "C", list(to.time_column), kReading | kAuditCommand,
     "Likewise; several are machines, and other columns are ignored"},
    {"repeats", "HOW", word(to.repeats), kReading,
     "latest, mean, median, max or sum of one pair's times [latest in logs and across files]"},
    {"cannot-run", "VALUE", list(to.cannot_run), kReading,
     "A cell, such as 0 or -1, that means that the job cannot run there"},
    {"rates", "", on(to.rates), kReading, "Cells are throughputs: a time is size over rate, and 0 cannot run"},
    {"size-column", "C", word(to.size_column), kReading, "With --rates, each job's size [1]"},
    {"encoding", "NAME", word(to.encoding), kReading | kAuditCommand,
     "For text that is neither Unicode nor Windows-1252, such as shift-jis"},
    {"transpose", "", on(to.transpose), kReading, "Rows are machines"},
    {"shape", "JOBSxMACHINES", shape(to), kReading, "The size of a bare list of times, such as 512x16"},
    {"sheet", "NAME", word(to.sheet), kReading, "The workbook's sheet, by name or number"},
    {"format", "NAME", word(to.format), kReading | kAuditCommand, "[told from the content]"},
    {"decimal", "MARK", decimal_mark(to), kReading, "point or comma, where 1,234 could be either"},
  };
}

std::vector<Option> of_research(Options& to) {
  return {
    {"work-limit", "N", number<std::uint64_t>(to.work_limit), kSolving,
     "A limit on work, in place of time: the same run gives the same schedule"},
    {"seed", "S", number<std::uint64_t>(to.seed), kSolving, "Seed of the search [0]"},
    {"threads", "T", number<int>(to.threads), kSolving | kSplitCommand, "Threads to read and search with [the cores this process may use]",
     {[](double threads) { return threads >= 1 && threads <= kMaxThreads; }, fmt::format("from 1 to {}", kMaxThreads)}},
    {"algorithm", "NAME", {.store = [&to](Text name, Text) { to.algorithm = parse_algorithm(name); }}, kSolving,
     "auto, or the paper's guided, guided-edit, lst, lst-ptas, mordechai [auto]"},
    {"epsilon", "E", number<double>(to.epsilon), kSolving | kErrorsCommand,
     "The paper's epsilon: times above E x makespan are heavy [0.01]",
     {[](double epsilon) { return epsilon > 0 && epsilon < 1; }, "above 0 and below 1"}},
    {"budget", "K", number<int>(to.budget), kSolving | kErrorsCommand,
     "The paper's K: heavy assignments to add or edit [1]", {[](double budget) { return budget >= 0; }, "0 or more"}},
  };
}
// clang-format on

template <typename Number>
void check_range(const Option& option, Number* value) {
  if constexpr (requires { value->has_value(); }) {
    if (*value) check_range(option, &**value);
  } else if (!option.range.holds(static_cast<double>(*value))) {
    const std::string_view subject = option.range.subject.empty() ? option.name : option.range.subject;
    throw InputError(fmt::format("{} is {}, but it must be {}", subject, *value, option.range.rule),
                     {std::string(option.name)});
  }
}

void check_range(const Option& /*option*/, std::monostate /*none*/) {}

}  // namespace
}  // namespace fields

std::vector<OptionGroup> option_table(Arguments& arguments) {
  return {{"Options", fields::of_commands(arguments)},
          {"Machines and jobs", fields::of_machines_and_jobs(arguments.reading), true},
          {"Rules", fields::of_rules(arguments.reading), true},
          {"Reading the times", fields::of_reading(arguments.reading), true},
          {"Repeatable runs and research", fields::of_research(arguments.options)}};
}

void check_ranges(const Options& options) {
  Arguments arguments{.options = options};
  for (const OptionGroup& group : option_table(arguments)) {
    for (const Option& option : group.options) {
      if (option.range.holds != nullptr)
        std::visit([&](auto target) { fields::check_range(option, target); }, option.field.target);
    }
  }
}

}  // namespace loadstone
