#pragma once

#include <loadstone/read.h>

#include <filesystem>
#include <string>
#include <vector>

namespace loadstone {

struct InputPath {
  std::filesystem::path path;
  std::string machine{};           // From NAME=PATH.
  std::filesystem::path folder{};  // The one that was given, if this was found in it.
};

/// Splits NAME=PATH, unless a file has that very name.
InputPath split_machine_name(const std::string& argument);

/// Replaces each folder by its files, at any depth, and warns of those that it leaves out.
std::vector<InputPath> expand_folders(const std::vector<InputPath>& paths, const WarningHandler& on_warning);

/// Whether it is missing, an empty file, or a folder with no file that could hold times.
bool holds_nothing(const std::filesystem::path& path);

/// As read_instance_files(), but with a job list such a path is only warned of, as on a first run in CI.
Instance read_history_if_any(const std::vector<std::string>& arguments, const ReadOptions& options);

}  // namespace loadstone
