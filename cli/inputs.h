#pragma once

#include <string>

#include "commands.h"

namespace loadstone::cli {

/// The instance, and a line that says how its files were understood.
struct Times {
  Instance instance;
  std::string understood;
};

/// Throws InputError if several files are to come from standard input.
void check_standard_input(const Arguments& arguments);

Times read_times(const Arguments& arguments, ReadOptions reading);

}  // namespace loadstone::cli
