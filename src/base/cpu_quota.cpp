#include "base/cpu_quota.h"

#include <fstream>
#include <string>

namespace loadstone {
namespace {

/// No quota is written "max" in v2, and -1 in v1.
std::optional<double> quota_of_group(const std::filesystem::path& folder) {
  double quota = 0;
  double period = 0;
  if (std::ifstream both(folder / "cpu.max"); both) {
    both >> quota >> period;
  } else if (std::ifstream(folder / "cpu.cfs_quota_us") >> quota) {
    std::ifstream(folder / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? std::optional(quota / period) : std::nullopt;
}

}  // namespace

std::optional<double> cpu_quota(const std::filesystem::path& root) {
  const std::filesystem::path mounts = root / "sys/fs/cgroup";
  std::optional<double> least;
  // A container sees its own group at the top of the mount, whatever path /proc gives it.
  const auto descend = [&](std::filesystem::path folder, const std::filesystem::path& group) {
    for (auto step = group.begin();; folder /= *step++) {
      if (const auto quota = quota_of_group(folder); quota && (!least || *quota < *least)) least = quota;
      if (step == group.end() || *step == "..") return;
    }
  };
  descend(mounts, {});
  descend(mounts / "cpu", {});
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string number, controllers, path;
       std::getline(groups, number, ':') && std::getline(groups, controllers, ':') && std::getline(groups, path);) {
    const std::filesystem::path group = std::filesystem::path(path).relative_path();
    if (controllers.empty()) {
      descend(mounts, group);
    } else if (("," + controllers + ",").find(",cpu,") != std::string::npos) {
      descend(mounts / controllers, group);
      descend(mounts / "cpu", group);
    }
  }
  return least;
}

}  // namespace loadstone
