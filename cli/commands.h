#pragma once

#include <loadstone/loadstone.h>

#include <filesystem>
#include <string>
#include <vector>

namespace loadstone::cli {

enum ExitStatus { kSuccess = 0, kFaultFound = 1, kBadInput = 2, kSystemFailure = 3, kInterrupted = 130 };

/// The command line, parsed. Each command reads its own part.
struct Arguments {
  std::vector<std::string> times;
  ReadOptions reading;
  Options options;
  std::filesystem::path prediction;
  std::filesystem::path pins;
  std::filesystem::path schedule;
  std::filesystem::path proof;
  std::vector<std::filesystem::path> outputs;
  Recipe recipe;
  int shard = 0;  // Of `shards`; 0 if not given.
  int shards = 0;
  std::string machine;
  bool deadline_has_unit = false;
  bool keep_order = false;
  bool json = false;
  bool quiet = false;
  bool verbose = false;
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
