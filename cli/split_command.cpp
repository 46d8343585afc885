#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "commands.h"
#include "inputs.h"
#include "internal.h"
#include "terminal.h"

namespace loadstone::cli {
namespace {

std::vector<std::string> jobs_of_machine(const Instance& instance, const std::string& name,
                                         const SplitOptions& options) {
  MachineLookup machines(instance);
  const MachineLookup::Match match = machines.find(name);
  if (match.machine == kNoMachine)
    throw InputError(fmt::format("--machine: there is no machine '{}'{}", name, machines.hint(name)));
  if (match.count > 1) {
    throw InputError(fmt::format("--machine: '{}' has {} copies; name one, such as '{}'", name, match.count,
                                 instance.machine_name(match.machine)));
  }
  return split(instance, options)[match.machine];
}

/// A runner that reads its arguments from lines must get this name back, and as a name.
void check_fits_a_line(const std::string& name) {
  // All that Python's splitlines() breaks at, as pytest does with a file of arguments.
  constexpr std::array<std::string_view, 10> kBreaks{"\n",   "\r",   "\v",       "\f",           "\x1C",
                                                     "\x1D", "\x1E", "\xC2\x85", "\xE2\x80\xA8", "\xE2\x80\xA9"};
  if (std::ranges::any_of(kBreaks, [&](std::string_view mark) { return name.find(mark) != std::string::npos; })) {
    throw InputError(
        fmt::format("the name {} has a line break, so it cannot be printed on a line; give --json",
                    nlohmann::json(name.substr(0, 200)).dump(-1, ' ', true, nlohmann::json::error_handler_t::replace)));
  }
  if (name.starts_with('@') || name.starts_with('-')) {
    throw InputError(fmt::format("a runner would take the name '{}' for {}; give --json", printable(name, 100),
                                 name.starts_with('@') ? "a file of arguments" : "a flag"));
  }
}

}  // namespace

int run_split(const Arguments& arguments) {
  if ((arguments.shards == 0) == arguments.machine.empty())
    throw InputError("give either --shard K/N or --machine NAME");
  if (arguments.times.empty() && arguments.reading.job_list.empty())
    throw InputError("TIMES or --job-list FILE is required");
  check_standard_input(arguments);
  // Busy times may name the copies that --shard makes.
  ReadOptions reading = arguments.reading;
  reading.threads = arguments.options.threads;
  reading.fleet.busy.clear();
  Instance instance = read_history_if_any(arguments.times, reading);
  if (arguments.shards > 0 && instance.num_types() == 1 && !reading.fleet.count && reading.fleet.counts.empty())
    instance = instance.with_copies({arguments.shards});
  instance = with_fleet(instance, {.busy = arguments.reading.fleet.busy});

  const SplitOptions options{.keep_order = arguments.keep_order};
  const std::vector<std::string> jobs = arguments.shards > 0
                                            ? split_shard(instance, arguments.shard, arguments.shards, options)
                                            : jobs_of_machine(instance, arguments.machine, options);
  if (jobs.empty()) warn("this shard is empty; a test runner that is given no names may run every test");
  std::string text;
  for (const std::string& job : jobs) {
    if (!arguments.json) check_fits_a_line(job);
    text += job + '\n';
  }
  print(arguments.json ? nlohmann::json(jobs).dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n"
                       : text);
  return kSuccess;
}

}  // namespace loadstone::cli
