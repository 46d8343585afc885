#include "reading_flags.h"

#include <fmt/ranges.h>

#include "flags.h"
#include "internal.h"

namespace loadstone::cli {
namespace {

std::pair<std::string, std::string> name_and_value(const std::string& text, const char* flag, const char* form) {
  const std::size_t equals = text.rfind('=');
  if (equals == std::string::npos) throw InputError(fmt::format("{}: '{}' is not {}", flag, text, form));
  return {text.substr(0, equals), text.substr(equals + 1)};
}

void add_fleet(CLI::App& command, ReadOptions& reading) {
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
                   const auto [name, time] = name_and_value(text, "--busy", "NAME=TIME");
                   reading.fleet.busy.emplace_back(name, time_in(time, "--busy " + text));
                 });
  add_repeatable(command, "--speed", "NAME=X",
                 "Where each job has one time: a machine type NAME that is X times as fast",
                 [&](const std::string& text) {
                   const auto [name, speed] = name_and_value(text, "--speed", "NAME=X");
                   reading.speed.emplace_back(name, number_in<double>(speed, "--speed"));
                 });
}

void add_history(CLI::App& command, ReadOptions& reading) {
  add_file(command, "--job-list", reading.job_list,
           "Today's jobs, one a line; others are dropped, and a new one gets a typical time");
  command
      .add_option("--group-by", reading.group_by,
                  "Jobs of one test file, test class or value of column C share a machine")
      ->type_name("file|class|C");
  command.add_flag("--estimate", reading.estimate,
                   "An empty cell or unlisted pair is not yet measured: estimate it. inf still forbids");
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

void add_layout(CLI::App& command, ReadOptions& reading) {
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
}

}  // namespace

CLI::Option* add_times(CLI::App& command, Arguments& arguments, const std::string& more_help) {
  CLI::Option* times = command.add_option(
      "TIMES", arguments.times,
      "Tables, reports or logs, or a folder of them; NAME=PATH for those of one machine; - for standard input" +
          more_help);
  command.add_flag("--json", arguments.json, "Print JSON");
  command.option_defaults()->group("Machines and jobs");
  add_fleet(command, arguments.reading);
  add_history(command, arguments.reading);
  command.option_defaults()->group("Reading the times");
  add_columns(command, arguments.reading);
  add_layout(command, arguments.reading);
  return times->required()->type_name("");
}

}  // namespace loadstone::cli
