#pragma once

#include <loadstone/loadstone.h>

#include "internal.h"

namespace loadstone::cli {

enum ExitStatus {
  kSuccess = 0,
  kFaultFound = 1,
  kBadInput = 2,
  kSystemFailure = 3,
  kInfeasible = 4,
  kNoScheduleFound = 5,
  kInterrupted = 130
};

int run_solve(const Arguments& arguments);
int run_replan(const Arguments& arguments);
int run_split(const Arguments& arguments);
int run_audit(const Arguments& arguments);
int run_check(const Arguments& arguments);
int run_bound(const Arguments& arguments);
int run_errors(const Arguments& arguments);
int run_generate(const Arguments& arguments);

/// Parses the command line, runs the command, and turns every failure into a message and an exit status.
int run(int argc, char** argv);

}  // namespace loadstone::cli
