#pragma once

#include <CLI/CLI.hpp>
#include <string>

#include "commands.h"

namespace loadstone::cli {

/// Adds TIMES, which it returns, and every flag that says how it is read.
CLI::Option* add_times(CLI::App& command, Arguments& arguments, const std::string& more_help = "");

}  // namespace loadstone::cli
