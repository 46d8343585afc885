#pragma once

#include <filesystem>
#include <optional>

namespace loadstone {

/// The tightest CPU quota, in cores, of this process's control group and those above it, under cgroup v1 or v2.
/// /proc and /sys are looked for under `root`.
std::optional<double> cpu_quota(const std::filesystem::path& root = "/");

}  // namespace loadstone
