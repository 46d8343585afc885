#include "inputs.h"

#include <fmt/format.h>

#include <algorithm>

#include "internal.h"

namespace loadstone::cli {

void check_standard_input(const Arguments& arguments) {
  std::vector<std::filesystem::path> inputs{arguments.prediction,       arguments.pins,
                                            arguments.schedule,         arguments.proof,
                                            arguments.reading.job_list, setup_times_file(arguments.reading)};
  for (const std::string& argument : arguments.times) inputs.push_back(split_machine_name(argument).path);
  if (std::ranges::count(inputs, std::filesystem::path("-")) > 1)
    throw InputError("only one file can come from standard input");
}

Times read_times(const Arguments& arguments, ReadOptions reading) {
  check_standard_input(arguments);
  std::string understood;
  reading.threads = arguments.options.threads;
  reading.on_understood = [&](const std::string& line) { understood = fmt::format("From {}\n", line); };
  Instance instance = read_instance_files(arguments.times, reading);
  return {std::move(instance), std::move(understood)};
}

}  // namespace loadstone::cli
